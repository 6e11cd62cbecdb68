#pragma once

#include "io/series/table_series.hpp"
#include "io/weather/weather_file.hpp"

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

    Notes notes_;
    std::vector<Sheet> sheets_;
    std::optional<WeatherLayout> weather_;
};

} // namespace islet
