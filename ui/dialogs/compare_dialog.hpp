#pragma once

#include "io/store.hpp"

class QWidget;

namespace islet::ui {

/// The runs that the user ticks, oldest first. None if they back out.
std::vector<Run> ask_for_runs(std::vector<Run> const& runs, QWidget* parent);

} // namespace islet::ui
