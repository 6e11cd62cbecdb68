#include "io/series/options.hpp"

#include "model/field_table.hpp"

namespace islet {
namespace {

Fields make_fields() {
    using namespace tables;
    using O = SeriesOptions;
    Table table;
    table.group("Values");
    table.optional("the only one", &O::sheet, "sheet", "Sheet", "", "The sheet of a workbook.");
    table.optional("the only one", &O::column, "column", "Column", "",
                   "Its heading, a part of that, or its number. A+B adds two.");
    table.optional("all rows", &O::where, "where", "Only rows with", "",
                   "Keeps the rows with one value in a column, such as PriceArea=SE3. The beginning of "
                   "several adds them.");
    table.optional("as the file says", &O::unit, "unit", "Unit", "",
                   "Of the file's values, such as kW, MWh (in one step), EUR/MWh or share.");
    table.add(&O::cumulative, "cumulative", "Meter readings", "",
              "The values are a running total, and a step's energy is their rise.");
    table.add(&O::per_step, "per_step", "Not meter readings", "",
              "Each value is that of its own step, though they keep rising.");
    table.optional(
        "as the file says", &O::rated_kw, "rated_kw", "Plant's rating", "kW",
        "The rating of the PV array or turbine that gave these values, if the project's is another.",
        above_zero);
    table.group("Change");
    table.optional("as it is", &O::peak_kw, "peak_kw", "Scale to a peak", "kW",
                   "Scales the values so that the highest is this power.", above_zero);
    table.optional("as it is", &O::yearly_kwh, "yearly_kwh", "or to a year's", "kWh",
                   "Scales the values so that a year of them has this energy.", {0, 1e13, true});
    table.optional("the file's", &O::step_min, "step_min", "New step", "min",
                   "Resamples to this step, and keeps the energy.", {1, 1440});
    table.whole();
    table.add(&O::fill, "fill", "Gaps", "", "How missing steps are filled. Each filling is noted.", any,
              {{"short", "Fill up to a day"},
               {"none", "Refuse any"},
               {"linear", "Straight line"},
               {"previous-day", "As the day before"},
               {"zero", "Zero"}});
    table.group("Time");
    table.add(&O::align, "align", "In the project", "",
              "Whether the series keeps its dates, or begins on the project's first day.", any,
              {{"dates", "By its dates"}, {"first-day", "From the first day"}});
    table.optional("as the stamps show", &O::zone, "zone", "Site's time zone", "",
                   "Such as Europe/Berlin, or UTC+1 for a clock with no summer time.");
    table.add(&O::utc, "utc", "Stamps are UTC", "", "The stamps are UTC, though the file does not say so.");
    table.optional("as found", &O::dates, "dates", "Order of dates", "", "Settles what 01/02/24 means.", any,
                   {{"dmy", "Day, month, year"}, {"mdy", "Month, day, year"}, {"ymd", "Year, month, day"}});
    table.optional("as found", &O::stamps, "stamps", "Stamps mark", "",
                   "Whether a stamp is the start or the end of its step.", any,
                   {{"start", "The start"}, {"end", "The end"}});
    table.optional("as found", &O::time_column, "time_column", "Time column", "",
                   "The column of stamps, or none to take the rows as they come.");
    table.optional("as found", &O::file_step_min, "file_step_min", "File's step", "min",
                   "How long each value lasts, in a file with no stamps.", {1, 1440});
    table.whole();
    Fields fields = table.unnamed();
    fields.insert(fields.end(), table_format_fields().begin(), table_format_fields().end());
    return fields;
}

} // namespace

Fields const& series_fields() {
    static Fields const fields = make_fields();
    return fields;
}

} // namespace islet
