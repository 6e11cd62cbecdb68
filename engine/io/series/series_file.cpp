#include "io/series/series_file.hpp"

#include "io/ambiguous_input.hpp"
#include "io/series/day_rows.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::vector<std::string> names_of(std::vector<Sheet> const& sheets) {
    return mapped<std::string>(sheets, [&](auto const& sheet) { return sheet.name(); });
}

bool has_numbers(Sheet const& sheet) {
    try {
        return sheet.size() > Layout::of(sheet).first_row + 1;
    } catch (InputError const&) {
        return false;
    }
}

} // namespace

SeriesFile::SeriesFile(std::string bytes, TableFormat const& format)
    : sheets_{read_sheets(std::move(bytes), format, notes_)}, weather_{WeatherLayout::of(sheets_.front())} {
    for (auto& each : sheets_) {
        if (auto unfolded = weather_ ? std::nullopt : with_a_row_a_step(each)) {
            each = std::move(*unfolded);
            notes_.emplace_back(
                "The table has a row for each day and a column for each time. Line numbers count its steps.");
        }
    }
}

Sheet const& SeriesFile::sheet(SeriesOptions const& options) const {
    if (!options.sheet.empty() && !sheets_.front().name().empty())
        return sheets_[find_column(names_of(sheets_), options.sheet, "sheet")];
    if (sheets_.size() == 1)
        return sheets_.front();
    if (std::ranges::count_if(sheets_, has_numbers) == 1)
        return *std::ranges::find_if(sheets_, has_numbers);
    throw AmbiguousInput{"sheet", names_of(sheets_), "The workbook has {} sheets.", sheets_.size()};
}

SeriesChoices SeriesFile::choices(SeriesOptions const& options) const {
    if (weather_)
        return {.columns = weather_->names()};
    SeriesChoices found;
    try {
        found = choices_in(sheet(options), options);
    } catch (InputError const&) {
        found = {}; // `read` reports it.
    }
    if (sheets_.size() > 1)
        found.sheets = names_of(sheets_);
    return found;
}

TimeSeries SeriesFile::read(SeriesOptions const& options, RunControl const& control) const {
    TimeSeries series = weather_ ? read_weather(sheets_.front(), *weather_, options)
                                 : read_column(sheet(options), options, control);
    series.notes.insert(series.notes.begin(), notes_.begin(), notes_.end());
    if (!weather_ && sheets_.size() > 1)
        series.notes.insert(series.notes.begin(),
                            fmt::format("Read from the sheet {}.", in_quotes(sheet(options).name())));
    if (options.step_min)
        resample(series, static_cast<int>(*options.step_min));
    scale(series, options.peak_kw, options.yearly_kwh);
    return series;
}

} // namespace islet
