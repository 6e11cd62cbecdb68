#pragma once

#include "devices/battery/data.hpp"
#include "model/ratings.hpp"

#include <limits>

namespace islet {

/// The active power that its inverter lets through in a plan.
inline double inverter_kw(Storage const& store) {
    return octagon_share * store.inverter_kva.value_or(std::numeric_limits<double>::infinity());
}

/// How a store's power at the bus, which is positive when it discharges, moves its energy in one step.
struct StorageStep {
    double charge_kw, discharge_kw;
    /// What a kW stores or draws, and their inverses: searches take millions of steps.
    double stored_kwh_per_kw, drawn_kwh_per_kw, kw_per_stored_kwh, kw_per_drawn_kwh;

    StorageStep(Storage const& store, double step_h)
        : charge_kw{std::min(store.charge_kw, inverter_kw(store))},
          discharge_kw{std::min(store.discharge_kw, inverter_kw(store))},
          stored_kwh_per_kw{step_h * store.charge_efficiency},
          drawn_kwh_per_kw{step_h / store.discharge_efficiency}, kw_per_stored_kwh{1 / stored_kwh_per_kw},
          kw_per_drawn_kwh{1 / drawn_kwh_per_kw} {}

    /// Negative while it charges.
    double drawn_kwh(double p_kw) const { return p_kw * (p_kw > 0 ? drawn_kwh_per_kw : stored_kwh_per_kw); }
    /// The power that draws this energy, whatever its ratings.
    double kw_drawing(double kwh) const { return kwh * (kwh > 0 ? kw_per_drawn_kwh : kw_per_stored_kwh); }
    double most_discharge_kw(double held_kwh) const {
        return std::min(discharge_kw, held_kwh * kw_per_drawn_kwh);
    }
    double most_charge_kw(double room_kwh) const { return std::min(charge_kw, room_kwh * kw_per_stored_kwh); }
};

/// Between its lowest and its highest state of charge.
inline double band_kwh(Storage const& store) {
    return (store.soc_max - store.soc_min) * store.capacity_kwh;
}

/// Above its lowest state of charge.
inline double held_kwh(Storage const& store, double soc) {
    return (soc - store.soc_min) * store.capacity_kwh;
}

/// At the end of each period in which it gives this power, whatever its limits.
std::vector<double> states_of_charge(Storage const& store, std::vector<double> p_kw, double step_h);

} // namespace islet
