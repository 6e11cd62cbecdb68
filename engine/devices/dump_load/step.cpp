#include "devices/step.hpp"

namespace islet {

void hold_set_points(SetPoints& flow, DumpLoad const& unit) {
    flow.set_power(unit, unit.p_set_kw, {});
}

void review(SetPoints& flow, DumpLoad const& unit) {
    flow.keep(unit, "p_kw", 0, unit.rating_kw);
}

void add_costs(CostTally& tally, DumpLoad const& unit) {
    tally.costs["dump"] += unit.energy_cost * tally.kwh(unit, "p_kw");
}

Adjustment adjustment_of(DumpLoad const& unit) {
    return {-1, 0, unit.rating_kw, unit.energy_cost};
}

} // namespace islet
