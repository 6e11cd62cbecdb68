#include "devices/step.hpp"

namespace islet {

void hold_set_points(SetPoints& flow, Renewable const& unit) {
    flow.set_power(unit, {}, {});
    auto const& available_kw = flow.result.series.set(unit, "available_kw", flow.sampler.available_kw(unit));
    if (flow.is_live(unit.bus))
        flow.result.series.at(unit, "p_kw") = available_kw;
}

void review(SetPoints& flow, Renewable const& unit) {
    std::vector<double> beyond_kw = flow.result.series.at(unit, "p_kw");
    add_to(beyond_kw, flow.result.series.at(unit, "available_kw"), -1);
    flow.warn(unit, beyond_kw, {-infinity, 0}, "must exceed what is available by", " kW");
}

void add_costs(CostTally& tally, Renewable const& unit) {
    tally.costs["renewables"] += unit.energy_cost * tally.kwh(unit, "p_kw");
    tally.costs["curtailment"] +=
        unit.curtailment_cost * (tally.kwh(unit, "available_kw") - tally.kwh(unit, "p_kw"));
    tally.costs["om"] += tally.result.horizon.hours() * unit.om_per_kw_h * unit.rating_kw;
}

} // namespace islet
