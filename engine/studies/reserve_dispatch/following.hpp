#pragma once

#include "studies/reserve_dispatch/real_time.hpp"

namespace islet {

/// Where the units' simple paths would shed load even on the forecast, gives them paths that do not: they
/// ramp earlier, and start if they must. It needs nothing but the forecast, so it is still part of the day
/// ahead.
void follow_forecast(RealTime& layer, RunControl const& control);

} // namespace islet
