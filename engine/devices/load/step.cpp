#include "devices/step.hpp"

namespace islet {

void hold_set_points(SetPoints& flow, Load const& load) {
    flow.set_power(load, load.profile, load.profile, load.p_kw, load.q_kvar);
    flow.set(load, "demand_kw", load.profile, load.p_kw);
}

void add_costs(CostTally& tally, Load const& load) {
    tally.add_demand(load);
}

} // namespace islet
