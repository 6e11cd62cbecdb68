#pragma once

#include "results/page.hpp"
#include "ui/report/pages.hpp"

namespace islet::ui {

/// Sets a table under its title. A long one repeats its headings on each page. A wide one is set in parts,
/// each of which repeats the first column.
void set_table(PageFlow& flow, Table const& table);

/// The room that a table's beginning needs, so that a heading is not left behind.
inline constexpr double table_start_height = 130;

} // namespace islet::ui
