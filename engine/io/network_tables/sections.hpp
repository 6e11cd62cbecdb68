#pragma once

#include "io/network_tables/headings.hpp"
#include "io/table/sheet.hpp"

namespace islet {

/// The rows of a sheet that hold one list.
struct Section {
    Sheet const* sheet;
    ElementList const* list;
    std::size_t heading_row, first_row, end_row;
    std::vector<ColumnHeading> headings;
};

/// Each begins at a row of headings. Its list is named by a row above it or by the sheet, or else told from
/// the headings.
std::vector<Section> sections_of(Sheet const& sheet);

} // namespace islet
