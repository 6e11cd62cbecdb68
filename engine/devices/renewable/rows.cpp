#include "devices/operation.hpp"

namespace islet {

void formulate(Operation& operation, Renewable const& unit) {
    ElementRef const element = ref_of(unit);
    Scope const scope = operation.sized_scope(element, &SizeVariables::kw);
    int const bus = operation.circuit.bus(unit.bus);
    auto available_kw = operation.sampler.available_kw(unit);
    double const kvar_per_kw = operation.has_reactive_power() ? tan_phi(unit.power_factor) : 0;
    std::vector<Expr> p(operation.periods), q(operation.periods);

    for (int t = 0; t < operation.periods; ++t) {
        if (!operation.outage.works(unit.id, t))
            available_kw[t] = 0;
        if (available_kw[t] == 0)
            continue;
        if (unit.grid_forming)
            operation.forming_units[t].push_back({element, bus, 1});
        Var const output = Operation::gated(scope, "p_kw", t, available_kw[t], operation.live(bus, t));
        p[t] = output;
        operation.pay("renewables", t, operation.step_h * unit.energy_cost * output);
        operation.pay("curtailment", t,
                      operation.step_h * unit.curtailment_cost * (available_kw[t] - output));
        operation.model.tie_break -= 0.1 * output; // Curtail only for a reason.
        if (kvar_per_kw > 0) {
            q[t] =
                scope.variable("q_kvar", t, {-kvar_per_kw * available_kw[t], kvar_per_kw * available_kw[t]});
            scope.require("lagging_limit", t, q[t] <= kvar_per_kw * output);
            scope.require("leading_limit", t, q[t] >= -kvar_per_kw * output);
            scope.prefer_zero("idle_kvar", t, q[t], 0.1);
        }
    }
    operation.pay_hourly("om", unit.om_per_kw_h * unit.rating_kw);
    operation.connect(element, bus, std::move(p), std::move(q));
    operation.outputs.push_back(
        {key_of(element, "available_kw"), {available_kw.begin(), available_kw.end()}});
}

} // namespace islet
