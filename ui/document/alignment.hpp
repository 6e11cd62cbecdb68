#pragma once

#include "ui/document/edit.hpp"

namespace islet::ui {

enum class Alignment { in_a_row, in_a_column, evenly_across, evenly_down, on_the_grid };

/// Moves the buses, road nodes and annotations among these, each with its equipment. A row or a column
/// forms on the first. `grid_step` is in the project's units. Throws an InputError if there are too few.
void align(Edit& edit, std::vector<ElementRef> const& elements, Alignment how, double grid_step);

} // namespace islet::ui
