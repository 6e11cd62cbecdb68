#pragma once

#include "io/series/stamp.hpp"
#include "io/table/table_file.hpp"
#include "weather/pv.hpp"
#include "weather/wind.hpp"

namespace islet {

enum class StampMeaning { start, end };
enum class GapFill { short_gaps, none, linear, previous_day, zero };
enum class Alignment { dates, first_day };

/// How to read a series. What is left empty is inferred, or asked for. `series_fields` explains each.
struct SeriesOptions : TableFormat {
    std::string sheet, column, where, unit;
    std::optional<double> rated_kw, peak_kw, yearly_kwh, step_min;

    std::string time_column;
    std::optional<DateOrder> dates;
    std::optional<StampMeaning> stamps;
    std::string zone;
    bool utc = false;
    std::optional<double> file_step_min;
    GapFill fill = GapFill::short_gaps;
    bool cumulative = false, per_step = false;
    Alignment align = Alignment::dates;

    PvArray pv;
    Turbine turbine;
};

/// Those of `TableFormat` too. The array and the turbine have their own.
Fields const& series_fields();

} // namespace islet
