#include "devices/operation.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

void formulate(Operation& operation, Load const& load) {
    ElementRef const element = ref_of(load);
    Scope const scope = operation.scope(element);
    int const bus = operation.circuit.bus(load.bus);
    auto const scale = operation.sampler.values(load.profile);
    std::vector<Expr> served_kw(operation.periods), served_kvar(operation.periods), demand(operation.periods);
    Shortfall unserved{
        element,
        fmt::format("Load {} at bus {} {}", in_quotes(load.id), in_quotes(load.bus),
                    operation.blames_firm_loads ? "may not be shed, but whatever is done it goes short"
                                                : "is cut off from every source"),
        "kW",
        operation.blames_firm_loads ? "Add generation or storage within its reach, or give it an "
                                      "interruption cost so that it may be shed."
                                    : "Connect it, or give it an interruption cost so that it may be shed.",
        {},
        true};
    bool const may_fall_short =
        load.interruption_cost || (operation.purpose == Purpose::diagnosis && operation.blames_firm_loads);

    for (int t = 0; t < operation.periods; ++t) {
        double const share = operation.outage.works(load.id, t) ? scale[t] : 0;
        double const demand_kw = load.p_kw * share;
        Expr const live = operation.live(bus, t);
        demand[t] = demand_kw;
        if (demand_kw > 0 && may_fall_short) {
            served_kw[t] = Operation::gated(scope, "served_kw", t, demand_kw, live);
            served_kvar[t] = load.q_kvar / load.p_kw * served_kw[t];
            operation.pay("interruption", t,
                          operation.step_h * load.interruption_cost.value_or(0) * (demand_kw - served_kw[t]));
        } else {
            served_kw[t] = demand_kw * live;
            served_kvar[t] = load.q_kvar * share * live;
        }
        if (demand_kw > 0 && !load.interruption_cost &&
            (!served_kw[t].is_constant() || served_kw[t].constant != demand_kw)) {
            unserved.amounts[t] = operation.slack(scope, "unserved_kw", t, operation.step_h);
            scope.require("supplied", t, served_kw[t] + unserved.amounts[t] >= demand_kw);
        }
        operation.pay("tariff", t, -operation.step_h * load.tariff * served_kw[t]);
    }
    operation.connect(element, bus, std::move(served_kw), std::move(served_kvar), -1);
    operation.outputs.push_back({key_of(element, "demand_kw"), std::move(demand)});
    if (!unserved.amounts.empty())
        operation.shortfalls.push_back(std::move(unserved));
}

} // namespace islet
