#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace islet {

/// A cell's place in a worksheet, counted from 1; 0 where the reference has none.
struct CellPlace {
    std::size_t row = 0, column = 0;

    /// From "D12".
    static CellPlace of(std::string_view reference);
};

struct MergedRange {
    CellPlace first, last;
};

/// Gives each row of a merged range the range's value, in the text of a workbook's `Sheet`. A number also
/// reaches each column, while a title stays in its first. Returns how many ranges reached further cells.
std::size_t spread_merged_cells(std::string& text, std::vector<MergedRange> const& ranges);

} // namespace islet
