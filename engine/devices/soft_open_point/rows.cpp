#include "devices/operation.hpp"

namespace islet {

void formulate(Operation& operation, SoftOpenPoint const& point) {
    ElementRef const element = ref_of(point);
    Scope const scope = operation.scope(element);
    double const most = octagon_share * point.rating_kva;
    std::vector<Expr> p(operation.periods), q_from(operation.periods), q_to(operation.periods);
    int const from = operation.circuit.bus(point.from), to = operation.circuit.bus(point.to);

    // On a copper plate it would carry power from a place to itself.
    for (int t = 0; t < operation.periods && operation.has_reactive_power(); ++t) {
        if (!operation.gate(point.id, from, t).is_zero() && !operation.gate(point.id, to, t).is_zero()) {
            p[t] = scope.variable("p_kw", t, {-most, most});
            scope.prefer_zero("idle_kw", t, p[t], 0.1);
        }
        auto const add_end = [&](int bus, char const* meaning, double sign) -> Expr {
            Expr const gate = operation.gate(point.id, bus, t);
            if (gate.is_zero())
                return {};
            Injection const power{sign * p[t], scope.variable(meaning, t, {-most, most})};
            limit_apparent_power(scope, t, power, point.rating_kva, gate);
            scope.prefer_zero("idle_kvar", t, power.q_kvar, 0.1);
            operation.injection(bus, t) += power;
            return power.q_kvar;
        };
        q_from[t] = add_end(from, "q_from_kvar", -1);
        q_to[t] = add_end(to, "q_to_kvar", 1);
    }
    operation.outputs.push_back({key_of(element, "p_kw"), std::move(p)});
    operation.outputs.push_back({key_of(element, "q_from_kvar"), std::move(q_from)});
    operation.outputs.push_back({key_of(element, "q_to_kvar"), std::move(q_to)});
}

} // namespace islet
