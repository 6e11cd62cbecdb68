#pragma once

#include "devices/generator/data.hpp"

#include <algorithm>

namespace islet {

/// What a running unit burns in an hour.
inline double fuel_l_per_h(Generator const& unit, double p_kw) {
    return unit.fuel_l_per_h + unit.fuel_l_per_kwh * p_kw;
}

/// The most that it can give for `hours` on this fuel; negative if it could not even idle.
inline double most_kw_on(Generator const& unit, double fuel_l, double hours) {
    double const spare_l_per_h = fuel_l / hours - unit.fuel_l_per_h;
    if (unit.fuel_l_per_kwh == 0)
        return spare_l_per_h < 0 ? -1 : unit.p_max_kw;
    return std::min(unit.p_max_kw, spare_l_per_h / unit.fuel_l_per_kwh);
}

/// What a kWh costs at full output, for studies that commit no units.
inline double full_output_cost(ProjectInfo const& prices, Generator const& unit) {
    return unit.energy_cost + unit.maintenance_cost + emission_cost(prices, unit) +
           unit.quadratic_cost * unit.p_max_kw + (unit.p_max_kw > 0 ? unit.no_load_cost / unit.p_max_kw : 0);
}

} // namespace islet
