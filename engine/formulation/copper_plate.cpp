#include "formulation/copper_plate.hpp"

#include "formulation/balance_slack.hpp"

namespace islet {

std::vector<RowId> formulate_copper_plate(Operation& operation) {
    std::vector<RowId> balances;
    for (int t = 0; t < operation.periods; ++t) {
        Expr injected = balance_slack(operation, "", PowerKind::active, t);
        for (int bus = 0; bus < operation.circuit.bus_count(); ++bus)
            injected += operation.injection(bus, t).p_kw;
        balances.push_back(operation.scope({}).require("balance", t, injected == 0));
    }
    return balances;
}

} // namespace islet
