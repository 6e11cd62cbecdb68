#include "formulation/lumped_balance.hpp"

#include <set>

namespace islet {

NetworkUptake NetworkUptake::lossless(Circuit const& circuit) {
    double const shunt_kva = circuit.largest_shunt_kva();
    return {{-shunt_kva, shunt_kva}, {-shunt_kva, shunt_kva}};
}

NetworkUptake NetworkUptake::with_losses(Circuit const& circuit) {
    NetworkUptake uptake{{0, infinity}, {-circuit.largest_shunt_kva(), infinity}};
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        if (circuit.shunt_kva(bus).real() < 0)
            uptake.kw.lower = -circuit.largest_shunt_kva();
    for (auto const& branch : circuit.branches())
        if (branch.impedance.imag() < 0)
            uptake.kvar.lower = -infinity;
    return uptake;
}

void formulate_lumped_balance(Operation& operation, Switching const& switching, NetworkUptake const& uptake) {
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
            operation.scope({}).require("active_balance", t,
                                        between(uptake.kw.lower, power.p_kw, uptake.kw.upper));
            if (!with_grid.contains(part) && std::isfinite(uptake.kvar.lower))
                operation.scope({}).require("reactive_balance", t,
                                            between(uptake.kvar.lower, power.q_kvar, uptake.kvar.upper));
        }
    }
}

} // namespace islet
