#pragma once

#include "io/notes.hpp"
#include "io/series/preamble.hpp"
#include "io/series/stamp.hpp"
#include "io/series/units.hpp"
#include "io/table/sheet.hpp"

namespace islet {

enum class CellKind { stamp, number, text, missing };

CellKind kind_of(std::string_view cell);

/// "4.2" and "kW" from "4.2 kW". The unit is empty unless Islet knows it.
std::pair<std::string_view, std::string_view> number_and_unit(std::string_view cell);

struct SheetColumn {
    /// Its heading, or else its number.
    std::string name;
    bool has_heading = false;
    /// What most of its first cells are.
    CellKind kind = CellKind::missing;
    /// One of those.
    std::string_view example;
    /// What the heading or the cells say, or a line about this column.
    std::optional<SeriesUnit> unit;
    /// Its first cells count the rows.
    bool is_counter = false;
};

/// Where a sheet's table begins, and what its columns hold.
struct Layout {
    std::vector<SheetColumn> columns;
    std::size_t first_row = 0;
    std::optional<std::size_t> heading_row;
    Preamble preamble;
    Notes notes;

    /// Throws an InputError if there are no rows of values.
    static Layout of(Sheet const& sheet);
};

/// By the whole name, then by the name without its unit, then by number, then by a part that only one has.
/// Throws a AmbiguousInput about the setting `key`.
std::size_t find_column(std::vector<std::string> const& names, std::string_view wanted, char const* key);

std::vector<std::string> names_of(std::vector<SheetColumn> const& columns);

} // namespace islet
