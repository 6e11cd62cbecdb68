#pragma once

#include "model/project.hpp"

namespace islet::ui {

inline constexpr double column_pitch = 80;
inline constexpr double row_pitch = 150;

/// Gives every bus without a position one, beneath those that have. Feeders run left to right along their
/// longest path, with laterals packed above and below so that no lines cross. Works on any project, valid or
/// not.
void lay_out(Project& project);

} // namespace islet::ui
