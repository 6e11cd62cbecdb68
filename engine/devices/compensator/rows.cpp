#include "devices/operation.hpp"

namespace islet {

void formulate(Operation& operation, Compensator const& unit) {
    ElementRef const element = ref_of(unit);
    Scope const scope = operation.scope(element);
    int const bus = operation.circuit.bus(unit.bus);
    std::vector<Expr> q(operation.periods);
    for (int t = 0; t < operation.periods && operation.has_reactive_power(); ++t) {
        Expr const gate = operation.gate(unit.id, bus, t);
        q[t] = Operation::gated(scope, "above_lowest_kvar", t, unit.q_max_kvar - unit.q_min_kvar, gate) +
               unit.q_min_kvar * gate;
        scope.prefer_zero("idle_kvar", t, q[t], 0.1);
    }
    operation.connect(element, bus, std::vector<Expr>(operation.periods), std::move(q));
}

} // namespace islet
