#include "devices/battery/step.hpp"

#include "devices/step.hpp"

namespace islet {

std::vector<double> states_of_charge(Storage const& store, std::vector<double> p_kw, double step_h) {
    StorageStep const step{store, step_h};
    double level = store.soc_initial;
    for (double& value : p_kw)
        value = level -= store.capacity_kwh > 0 ? step.drawn_kwh(value) / store.capacity_kwh : 0;
    return p_kw;
}

void hold_set_points(SetPoints& flow, Battery const& battery) {
    flow.set_power(battery, battery.p_set_kw, battery.q_set_kvar);
}

void review(SetPoints& flow, Battery const& battery) {
    flow.keep(battery, "p_kw", -battery.charge_kw, battery.discharge_kw);
    flow.keep(battery, "q_kvar", -battery.inverter_kva.value_or(0), battery.inverter_kva.value_or(0));
    auto const& soc = flow.result.series.set(
        key_of(battery, "soc"),
        states_of_charge(battery, flow.result.series.at(battery, "p_kw"), flow.result.horizon.step_h()));
    flow.warn(battery, soc, {battery.soc_min, battery.soc_max}, "reaches a state of charge of", "");
}

void add_costs(CostTally& tally, Battery const& battery) {
    auto const& p_kw = tally.result.series.at(battery, "p_kw");
    tally.costs["storage"] +=
        tally.result.horizon.step_h() * (battery.discharge_cost * sum_of(positive_part(p_kw)) +
                                         battery.charge_cost * sum_of(positive_part(p_kw, -1)));
    tally.costs["om"] += tally.result.horizon.hours() * battery.om_per_kwh_h * battery.capacity_kwh;
}

} // namespace islet
