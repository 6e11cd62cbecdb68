#pragma once

#include "io/series/options.hpp"
#include "io/series/series.hpp"
#include "io/weather/weather_layout.hpp"

namespace islet {

TimeSeries read_weather(Sheet const& sheet, WeatherLayout const& layout, SeriesOptions const& options);

} // namespace islet
