#include "io/series/series_file.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"

#include <fmt/format.h>

#include <utility>

namespace islet {
namespace {

std::vector<std::string> names_of(std::vector<Sheet> const& sheets) {
    return mapped<std::string>(sheets, [&](auto const& sheet) { return sheet.name(); });
}

bool has_numbers(Sheet const& sheet) {
    try {
        return !sheet.is_hidden() && sheet.size() > Layout::of(sheet).first_row + 1;
    } catch (InputError const&) {
        return false;
    }
}

} // namespace

SeriesFile::SeriesFile(std::string bytes, TableFormat const& format) {
    auto const take = [&](PlainTable table, Sheet& place) {
        table.sheet.set_hidden(place.is_hidden());
        place = std::move(table.sheet);
        channels_[place.name()] = std::move(table.channels);
    };
    if (is_green_button(without_wide_encoding(bytes.substr(0, 65'536)))) {
        take(from_green_button(bytes, notes_), sheets_.emplace_back("", Sheet::private_separator));
        return;
    }
    sheets_ = read_sheets(std::move(bytes), format, notes_, HiddenSheets::kept);
    weather_ = WeatherLayout::of(sheets_.front());
    for (auto& each : sheets_) {
        for (auto const recognise : {from_nem12, from_day_rows, from_blocks}) {
            if (auto table = weather_ ? std::nullopt : recognise(each, notes_)) {
                take(std::move(*table), each);
                break;
            }
        }
    }
}

SeriesOptions SeriesFile::with_channel(SeriesOptions options) const {
    auto const found = channels_.find(sheet(options).name());
    if (found == channels_.end() || !options.where.empty())
        return options;
    Channels const& channels = found->second;
    if (channels.column == "Channel" && !options.column.empty() && folded(options.column) != "value")
        options.where = "Channel=" + std::exchange(options.column, {});
    else if (channels.names.size() > 1)
        throw AmbiguousInput{
            "where",
            mapped<std::string>(channels.names,
                                [&](std::string const& name) { return channels.column + "=" + name; }),
            "The file has {} {}.", channels.names.size(),
            channels.column == "Channel" ? "channels" : "kinds of block"};
    return options;
}

Sheet const& SeriesFile::sheet(SeriesOptions const& options) const {
    if (!options.sheet.empty() && !sheets_.front().name().empty())
        return sheets_[find_column(names_of(sheets_), options.sheet, "sheet")];
    if (std::ranges::count(sheets_, false, &Sheet::is_hidden) == 1)
        return *std::ranges::find(sheets_, false, &Sheet::is_hidden);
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
                                 : read_column(sheet(options), with_channel(options), control);
    if (options.rated_kw)
        series.ratings_kw = {*options.rated_kw};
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
