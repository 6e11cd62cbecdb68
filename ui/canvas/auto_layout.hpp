#pragma once

#include "model/project.hpp"
#include "ui/document/edit.hpp"

namespace islet::ui {

inline constexpr double column_pitch = 80;
inline constexpr double row_pitch = 190;

/// From a bus to its station.
inline constexpr double station_dx = -40, station_dy = 70;

/// Gives every bus and road node without a position one, beneath those that have. Feeders run left to right
/// along their longest path, with laterals packed above and below so that no lines cross. Works on any
/// project, valid or not.
void lay_out(Project& project);

/// Likewise, as part of an edit.
void place_new_nodes(Edit& edit);

} // namespace islet::ui
