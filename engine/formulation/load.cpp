#include "formulation/devices.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

void formulate(Operation& operation, Load const& load) {
    ElementRef const element{"loads", load.id};
    Scope const scope = operation.scope(element);
    int const bus = operation.circuit.bus(load.bus);
    auto const scale = operation.sampler.values(load.profile);
    std::vector<Expr> served_kw(operation.periods), served_kvar(operation.periods), demand(operation.periods);
    Shortfall cut_off{element,
                      fmt::format("Load {} at bus {} is cut off from every source", in_quotes(load.id),
                                  in_quotes(load.bus)),
                      "kW", "Connect it, or give it an interruption cost so that it may be shed."};

    for (int t = 0; t < operation.periods; ++t) {
        double const demand_kw = load.p_kw * scale[t];
        Expr const live = operation.live(bus, t);
        demand[t] = demand_kw;
        if (demand_kw > 0 && load.interruption_cost) {
            served_kw[t] = Operation::gated(scope, "served_kw", t, demand_kw, live);
            served_kvar[t] = load.q_kvar / load.p_kw * served_kw[t];
            scope.pay("interruption",
                      operation.step_h * *load.interruption_cost * (demand_kw - served_kw[t]));
        } else {
            served_kw[t] = demand_kw * live;
            served_kvar[t] = load.q_kvar * scale[t] * live;
            if (demand_kw > 0 && !(live.is_constant() && live.constant == 1)) {
                cut_off.amounts[t] = operation.slack(scope, "cut_off_kw", t, operation.step_h);
                scope.require("supplied", t, served_kw[t] + cut_off.amounts[t] >= demand_kw);
            }
        }
        scope.pay("tariff", -operation.step_h * load.tariff * served_kw[t]);
    }
    operation.connect(element, bus, std::move(served_kw), std::move(served_kvar), -1);
    operation.outputs.push_back({{element.list, element.id, "demand_kw"}, std::move(demand)});
    if (!cut_off.amounts.empty())
        operation.shortfalls.push_back(std::move(cut_off));
}

} // namespace islet
