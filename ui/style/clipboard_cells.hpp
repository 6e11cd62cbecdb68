#pragma once

#include <QStringList>

namespace islet::ui {

/// Rows of cells as a spreadsheet copies them, less the apostrophes that keep text from being a formula.
std::vector<QStringList> clipboard_cells();

} // namespace islet::ui
