#pragma once

#include "weather/sun.hpp"

// From irradiance to power: transposition by Hay and Davies, the cells' temperature, and the inverter.
namespace islet {

/// A fixed array. `pv_fields` says what each figure means.
struct PvArray : Element, PvFigures {
    std::optional<double> tilt_deg, azimuth_deg;
    double albedo = 0.2;

    /// As given, or else tilted at the latitude toward the equator.
    double tilt_at(GeoPoint place) const;
    double azimuth_at(GeoPoint place) const;
};

Fields const& pv_fields();

/// In W/m².
struct Irradiance {
    double global_horizontal = 0, direct_normal = 0, diffuse_horizontal = 0;
};

/// The direct and the diffuse part of global light, by Erbs, Klein and Duffie, "Estimation of the diffuse
/// radiation fraction for hourly, daily and monthly-average global radiation".
Irradiance split_global(double global_w_m2, SunPosition const& sun);

/// From the global light on a level plane and its diffuse part.
Irradiance with_direct_normal(double global_w_m2, double diffuse_w_m2, SunPosition const& sun);

/// What reaches the cells: beam less reflection at the glass, sky diffuse by Hay and Davies, and ground
/// light.
double absorbed_w_m2(PvArray const& array, GeoPoint place, SunPosition const& sun, Irradiance const& light);

/// The modules' output over their rating, before losses.
double dc_share(PvFigures const& array, double irradiance_w_m2, double air_c);

/// After losses and the inverter, still over the modules' rating.
double ac_share(PvFigures const& array, double dc_share);

/// The sun for a period's mean irradiance: at the middle of the part in which it is up.
SunPosition sun_during(GeoPoint place, double utc_start_min, double step_min);

} // namespace islet
