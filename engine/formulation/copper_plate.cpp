#include "formulation/copper_plate.hpp"

#include "formulation/balance_slack.hpp"
#include "model/areas.hpp"

namespace islet {

std::vector<std::vector<RowId>> formulate_copper_plate(Operation& operation) {
    auto const plates = plates_of(operation.project);
    std::vector<std::vector<RowId>> balances(std::ranges::max(plates) + 1);
    for (int plate = 0; plate < std::ssize(balances); ++plate) {
        std::string const place =
            balances.size() > 1
                ? operation.project.buses[std::ranges::find(plates, plate) - plates.begin()].id
                : "";
        Scope const scope = operation.scope(place.empty() ? ElementRef{} : ElementRef{"buses", place});
        std::vector<int> buses;
        for (int bus = 0; bus < operation.circuit.bus_count(); ++bus)
            if (plates[bus] == plate)
                buses.push_back(bus);
        for (int t = 0; t < operation.periods; ++t) {
            Expr injected = balance_slack(operation, place, PowerKind::active, t);
            for (int const bus : buses)
                injected += operation.injected(bus, t).p_kw;
            injected -= operation.pooled.weighted(buses, t, [](int, double kw, double) { return kw; });
            balances[plate].push_back(scope.require("balance", t, injected == 0));
        }
    }
    return balances;
}

} // namespace islet
