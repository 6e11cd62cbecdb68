#pragma once

#include "model/elements.hpp"

namespace islet {

/// At the end of each period in which it gives this power, whatever its limits.
inline std::vector<double> states_of_charge(Storage const& store, std::vector<double> p_kw, double step_h) {
    double level = store.soc_initial;
    for (double& value : p_kw) {
        double const drawn_kwh =
            step_h * (value > 0 ? value / store.discharge_efficiency : value * store.charge_efficiency);
        value = level -= store.capacity_kwh > 0 ? drawn_kwh / store.capacity_kwh : 0;
    }
    return p_kw;
}

} // namespace islet
