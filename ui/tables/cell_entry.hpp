#pragma once

#include "ui/tables/element_model.hpp"

// Text into the cells of an element table. Each function throws an InputError that names the cell.
namespace islet::ui {

/// A cell that already shows this text is left alone, with all its digits.
void enter_cell(Edit& edit, ElementList const& list, std::size_t index, Field const& field,
                QString const& text);

/// Cells from a spreadsheet. Under a row of headings that has the name, each row goes to the element of that
/// name. Otherwise they go from `corner` on. A new name adds an element.
void paste_cells(Edit& edit, ElementModel const& model, std::vector<QStringList> const& rows, QPoint corner);

} // namespace islet::ui
