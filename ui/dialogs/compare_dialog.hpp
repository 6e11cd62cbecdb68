#pragma once

#include "io/store/store.hpp"

class QWidget;

namespace islet::ui {

/// The runs that the user ticks, oldest first. None if they back out.
std::vector<Run> ask_for_runs(RunList const& runs, QWidget* parent);

} // namespace islet::ui
