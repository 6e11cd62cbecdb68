#pragma once

#include "io/series/layouts/layouts.hpp"
#include "io/series/table_series.hpp"
#include "io/weather/weather_file.hpp"

#include <map>

namespace islet {

/// A table or a weather file, opened so that its series can be read in any way. The one reader behind the
/// command line, the import dialog and the clipboard.
class SeriesFile {
public:
    /// Throws an InputError, or a AmbiguousInput about the format.
    SeriesFile(std::string bytes, TableFormat const& format);

    std::optional<WeatherLayout> const& weather() const { return weather_; }

    /// As much as can be told with these options; it throws nothing about the content.
    SeriesChoices choices(SeriesOptions const& options) const;

    /// In the file's unit and at its step, unless the options scale or resample it.
    TimeSeries read(SeriesOptions const& options, RunControl const& control = {}) const;

private:
    Sheet const& sheet(SeriesOptions const& options) const;
    /// A meter's channel may be named as if it were a column.
    SeriesOptions with_channel(SeriesOptions options) const;

    /// By the name of the sheet.
    std::map<std::string, Channels> channels_;
    Notes notes_;
    std::vector<Sheet> sheets_;
    std::optional<WeatherLayout> weather_;
};

} // namespace islet
