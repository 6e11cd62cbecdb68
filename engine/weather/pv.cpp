#include "weather/pv.hpp"

#include "model/pv_figure_fields.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace islet {
namespace {

constexpr double radian = std::numbers::pi / 180;

Fields make_fields() {
    using namespace tables;
    using A = PvArray;
    Table table;
    table.group("Array");
    table.optional("the latitude", &A::tilt_deg, "tilt_deg", "Tilt", "°", "From the horizontal.", {0, 90});
    table.optional("the equator", &A::azimuth_deg, "azimuth_deg", "Azimuth", "°",
                   "The way it faces: 0 north, 90 east, 180 south.", {0, 360});
    table.add(&A::albedo, "albedo", "Albedo", "", "The share of light that the ground reflects.", share);
    add_pv_figures<A>(table);
    return table.unnamed();
}

} // namespace

Fields const& pv_fields() {
    static Fields const fields = make_fields();
    return fields;
}

double PvArray::tilt_at(GeoPoint place) const {
    return tilt_deg.value_or(std::round(std::abs(place.lat)));
}

double PvArray::azimuth_at(GeoPoint place) const {
    return azimuth_deg.value_or(place.lat < 0 ? 0 : 180);
}

Irradiance with_direct_normal(double global_w_m2, double diffuse_w_m2, SunPosition const& sun) {
    // Within 3° of the horizon a small error would give a beam of any strength, so all light counts as
    // diffuse.
    if (sun.up < std::sin(3 * radian))
        return {global_w_m2, 0, global_w_m2};
    double const direct = std::clamp((global_w_m2 - diffuse_w_m2) / sun.up, 0.0, sun.extraterrestrial_w_m2);
    return {global_w_m2, direct, global_w_m2 - direct * sun.up};
}

Irradiance split_global(double global_w_m2, SunPosition const& sun) {
    double const clearness = sun.up > 0 ? global_w_m2 / (sun.extraterrestrial_w_m2 * sun.up) : 0;
    double diffuse_share = 0.165;
    if (clearness <= 0.22)
        diffuse_share = 1 - 0.09 * clearness;
    else if (clearness <= 0.8)
        diffuse_share =
            0.9511 + clearness * (-0.1604 + clearness * (4.388 + clearness * (-16.638 + clearness * 12.336)));
    return with_direct_normal(global_w_m2, diffuse_share * global_w_m2, sun);
}

double absorbed_w_m2(PvArray const& array, GeoPoint place, SunPosition const& sun, Irradiance const& light) {
    double const tilt = array.tilt_at(place) * radian, azimuth = array.azimuth_at(place) * radian;
    double const facing = sun.up * std::cos(tilt) +
                          std::sin(tilt) * (sun.east * std::sin(azimuth) + sun.north * std::cos(azimuth));
    double const incidence = sun.up > 0 ? std::max(facing, 0.0) : 0;
    // ASHRAE's reflection loss, 1 - b(1/cos - 1), already multiplied by the cosine.
    constexpr double glass = 0.05;
    double const through_glass = std::max(0.0, incidence - glass * (1 - incidence));
    // Near the horizon the ratio of cosines has no bound, so the sun counts as 5° high at least.
    double const circumsolar =
        sun.up > 0 ? std::min(1.0, light.direct_normal / sun.extraterrestrial_w_m2) : 0;
    double const sky = circumsolar * through_glass / std::max(sun.up, std::sin(5 * radian)) +
                       (1 - circumsolar) * (1 + std::cos(tilt)) / 2;
    return light.direct_normal * through_glass + light.diffuse_horizontal * sky +
           light.global_horizontal * array.albedo * (1 - std::cos(tilt)) / 2;
}

double dc_share(PvFigures const& array, double irradiance_w_m2, double air_c) {
    double const suns = irradiance_w_m2 / 1000;
    double const above_25 = air_c + suns * (array.noct_c - 20) / 0.8 - 25;
    if (array.model == PvModel::rated)
        return std::max(0.0, suns * (1 + array.power_per_k * above_25));
    double const fill_factor = array.mpp_v * array.mpp_a / (array.open_circuit_v * array.short_circuit_a);
    double const volts = array.open_circuit_v - array.voltage_mv_per_k / 1000 * above_25;
    double const amperes = suns * (array.short_circuit_a + array.current_ma_per_k / 1000 * above_25);
    return fill_factor * std::max(0.0, volts) * std::max(0.0, amperes) / (array.mpp_v * array.mpp_a);
}

double ac_share(PvFigures const& array, double dc_share) {
    return std::min(dc_share * (1 - array.losses) * array.inverter_efficiency, 1 / array.dc_ac_ratio);
}

SunPosition sun_during(GeoPoint place, double utc_start_min, double step_min) {
    double const first = sun_at(place, utc_start_min).up, last = sun_at(place, utc_start_min + step_min).up;
    double share = 0.5;
    if (first * last < 0) {
        double const crossing = first / (first - last);
        share = first < 0 ? (crossing + 1) / 2 : crossing / 2;
    }
    return sun_at(place, utc_start_min + share * step_min);
}

} // namespace islet
