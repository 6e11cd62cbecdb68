#include "formulation/lumped_balance.hpp"

#include <set>

namespace islet {

void formulate_lumped_balance(Operation& operation, Switching const& switching) {
    double const shunt_kva = operation.circuit.largest_shunt_kva();
    for (int t = 0; t < operation.periods; ++t) {
        SwitchingStage const& stage = switching.at(t);
        std::map<int, Injection> surplus;
        std::set<int> with_grid;
        for (int bus = 0; bus < operation.circuit.bus_count(); ++bus) {
            int const part = stage.part_of[stage.zone_of[bus]];
            surplus[part] += operation.injection(bus, t);
            if (stage.has_grid[stage.zone_of[bus]])
                with_grid.insert(part);
        }
        for (auto const& [part, power] : surplus) {
            operation.scope({}).require("active_balance", t, between(-shunt_kva, power.p_kw, shunt_kva));
            if (!with_grid.contains(part))
                operation.scope({}).require("reactive_balance", t,
                                            between(-shunt_kva, power.q_kvar, shunt_kva));
        }
    }
}

} // namespace islet
