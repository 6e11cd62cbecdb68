#pragma once

#include "ui/document/edit.hpp"

#include <QPointF>

namespace islet::ui {

/// Moves buses, road nodes and annotations, each with the equipment on it. Lengths are in the project's
/// units.
void shift_nodes(Edit& edit, std::map<ElementRef, QPointF> const& shifts);

enum class Alignment { in_a_row, in_a_column, evenly_across, evenly_down, on_the_grid };

/// Shifts the nodes among these. A row or a column forms on the first. Throws an InputError if there are too
/// few.
void align(Edit& edit, std::vector<ElementRef> const& elements, Alignment how, double grid_step);

} // namespace islet::ui
