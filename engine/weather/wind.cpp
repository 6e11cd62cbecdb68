#include "weather/wind.hpp"

#include "model/field_table.hpp"
#include "model/problem.hpp"

#include <cmath>

namespace islet {
namespace {

Fields make_turbine_fields() {
    using namespace tables;
    using T = Turbine;
    Table table;
    table.group("Turbine");
    table.add(&T::hub_height_m, "hub_height_m", "Hub height", "m", "Above the ground.", {1, 300});
    table.add(&T::shear, "shear", "Shear exponent", "",
              "Speed grows with height to this power: 0.1 over water, 0.25 among trees.", {0, 0.6});
    table.optional("as the format has it", &T::measured_at_m, "measured_at_m", "Wind measured at", "m",
                   "The height of the file's wind speed.", {0.5, 300});
    table.optional(
        "the three speeds", &T::power_curve, "power_curve", "Power curve", "",
        "Speed in m/s and output in kW, in turn: 3, 0, 8, 40, 12, 100, 25, 100. Outside it the turbine "
        "stands.",
        from_zero);
    table.group("Turbine",
                [](Element const& turbine) { return static_cast<T const&>(turbine).power_curve.empty(); });
    table.add(&T::cut_in_ms, "cut_in_ms", "Cut-in speed", "m/s",
              "Output rises in a straight line from this speed.", speed_ms);
    table.add(&T::rated_ms, "rated_ms", "Rated speed", "m/s", "Output reaches the rating at this speed.",
              speed_ms);
    table.add(&T::cut_out_ms, "cut_out_ms", "Cut-out speed", "m/s", "The turbine stops from this speed.",
              speed_ms);
    return table.unnamed();
}

double highest_kw(std::vector<double> const& curve) {
    double highest = 0;
    for (std::size_t at = 1; at < curve.size(); at += 2)
        highest = std::max(highest, curve[at]);
    return highest;
}

} // namespace

Fields const& turbine_fields() {
    static Fields const fields = make_turbine_fields();
    return fields;
}

void require_valid(Turbine const& turbine) {
    auto const& curve = turbine.power_curve;
    if (curve.empty() && (turbine.cut_in_ms >= turbine.rated_ms || turbine.rated_ms > turbine.cut_out_ms))
        throw InputError{"The rated speed must lie above the cut-in speed and not above the cut-out speed."};
    bool is_valid = curve.size() >= 4 && curve.size() % 2 == 0 && highest_kw(curve) > 0;
    for (std::size_t at = 2; at < curve.size(); at += 2)
        is_valid = is_valid && curve[at] > curve[at - 2];
    if (!curve.empty() && !is_valid)
        throw InputError{"A power curve is two or more pairs of speed and output, at rising speeds, such as "
                         "3, 0, 12, 100, 25, 100."};
}

double hub_speed_ms(Turbine const& turbine, double speed_ms, double measured_at_m) {
    return speed_ms * std::pow(turbine.hub_height_m / measured_at_m, turbine.shear);
}

double turbine_share(Turbine const& turbine, double hub_speed_ms) {
    auto const& curve = turbine.power_curve;
    if (curve.empty()) {
        double const along_ramp = (hub_speed_ms - turbine.cut_in_ms) / (turbine.rated_ms - turbine.cut_in_ms);
        return hub_speed_ms >= turbine.cut_out_ms ? 0 : std::clamp(along_ramp, 0.0, 1.0);
    }
    for (std::size_t at = 0; at + 3 < curve.size(); at += 2)
        if (hub_speed_ms >= curve[at] && hub_speed_ms <= curve[at + 2])
            return std::lerp(curve[at + 1], curve[at + 3],
                             (hub_speed_ms - curve[at]) / (curve[at + 2] - curve[at])) /
                   highest_kw(curve);
    return 0;
}

} // namespace islet
