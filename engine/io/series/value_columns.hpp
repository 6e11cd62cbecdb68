#pragma once

#include "io/series/row_filter.hpp"
#include "io/series/stamp_columns.hpp"

namespace islet {

/// The columns that hold numbers and no stamps.
std::vector<std::size_t> value_columns(Layout const& layout, StampColumns const& stamps, bool with_empty);

/// The one that is asked for or plainly meant, or the several that are to be added.
std::vector<std::size_t> choose_columns(Layout const& layout, StampColumns const& stamps,
                                        RowFilter const& filter, std::string const& wanted, Notes& notes);

struct FoundUnit {
    std::optional<SeriesUnit> unit;
    /// The column that states it, if one does.
    std::optional<std::size_t> column;
    char const* source = "the file says";
};

/// From the column itself, from a column of units near it, or from the lines above the table.
FoundUnit find_unit(Sheet const& sheet, Layout const& layout, RowFilter const& filter, std::size_t column);

/// Asks for the unit where the heading has a factor in it, and warns of a column of multipliers.
void doubt_factors(Layout const& layout, std::size_t column, Notes& notes);

/// The unit that the user names, which may have a factor: "0.1 kW". Throws an AmbiguousInput if it is not
/// known.
SeriesUnit unit_named(std::string const& text);

} // namespace islet
