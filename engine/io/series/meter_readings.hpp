#pragma once

#include "io/series/series.hpp"

namespace islet {

/// Whether the values are a meter's running total, as the options say or the values show. Throws an
/// AmbiguousInput where they may be.
bool are_meter_readings(TimeSeries const& series, SeriesOptions const& options);

/// Replaces readings, taken at the start of each step, by each step's rise.
void take_rises(TimeSeries& series, GapFill fill);

} // namespace islet
