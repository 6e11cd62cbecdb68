#pragma once

#include "model/map_frame.hpp"

// The Astronomical Almanac's short formulae, without refraction.
namespace islet {

struct SunPosition {
    /// A unit vector toward the sun.
    double east = 0, north = 0, up = 0;
    /// On a surface that faces the sun above the atmosphere.
    double extraterrestrial_w_m2 = 0;
};

SunPosition sun_at(GeoPoint place, double utc_minutes_since_1970);

} // namespace islet
