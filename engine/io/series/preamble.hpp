#pragma once

#include "io/series/units.hpp"
#include "io/table/sheet.hpp"

namespace islet {

/// What the lines above a table, and any legend below it, say of its values.
struct Preamble {
    /// Of the stamps.
    std::optional<int> utc_offset_min;
    /// Such as Africa/Nairobi.
    std::string zone;
    /// What the size of the plant may be, whose output the table holds.
    std::vector<double> ratings_kw;
    /// Whether the stamps end their steps.
    std::optional<bool> stamps_are_ends;

    /// Of the sheet's first `title_rows` rows.
    static Preamble of(Sheet const& sheet, std::size_t title_rows);

    /// From a line about this column, such as "electricity in kW" or "P: power (W)".
    std::optional<SeriesUnit> unit_of(std::string const& heading) const;
    /// From a line about all of them, such as "Unit: kWh".
    std::optional<SeriesUnit> common_unit() const;

    /// Each a label and what follows it, in its row or in the row below.
    std::vector<std::pair<std::string, std::string>> statements;
};

/// As "Unit" and "Einheit" do.
bool names_units(std::string const& heading);

/// From the likes of "PV 4 kWp". "1,200 kWp" gives both 1.2 and 1,200.
std::vector<double> peak_kw_in(std::string const& text);

} // namespace islet
