#include "devices/operation.hpp"

namespace islet {

void formulate(Operation& operation, DumpLoad const& unit) {
    Scope const scope = operation.scope(unit);
    int const bus = operation.circuit.bus(unit.bus);
    std::vector<Expr> p(operation.periods);
    for (int t = 0; t < operation.periods; ++t) {
        p[t] = Operation::gated(scope, "p_kw", t, unit.rating_kw, operation.gate(unit.id, bus, t));
        operation.pay("dump", t, operation.step_h * unit.energy_cost * p[t]);
        // At equal cost, a surplus is curtailed or stored before it is burnt.
        operation.model.tie_break += 3 * p[t];
    }
    operation.connect(ref_of(unit), bus, std::move(p), std::vector<Expr>(operation.periods), -1);
}

} // namespace islet
