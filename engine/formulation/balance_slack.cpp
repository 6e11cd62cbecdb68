#include "formulation/balance_slack.hpp"

#include "model/text.hpp"

namespace islet {

Expr balance_slack(Operation& operation, std::string const& place, PowerKind kind, int period) {
    if (operation.purpose == Purpose::plan)
        return {};
    ElementRef const element = place.empty() ? ElementRef{} : ElementRef{"buses", place};
    std::string const where = place.empty() ? "" : " in the network around bus " + in_quotes(place);
    auto const slack = [&](char const* meaning, std::string const& what, char const* remedy) {
        auto& all = operation.shortfalls;
        auto found = std::ranges::find(all, what + where, &Shortfall::what);
        if (found == all.end())
            found = all.insert(all.end(),
                               {element, what + where, kind == PowerKind::active ? "kW" : "kvar", remedy});
        Expr amount = operation.slack(operation.scope(element), meaning, period, operation.step_h);
        found->amounts[period] += amount;
        return amount;
    };
    if (kind == PowerKind::reactive) {
        Expr const missing =
            slack("missing_kvar", "Reactive power falls short",
                  "Add a capacitor, give a battery an inverter rating, or lower a generator's power factor.");
        return missing - slack("surplus_kvar", "Reactive power cannot be absorbed",
                               "Remove capacitors, add a reactor, or give a battery an inverter rating.");
    }
    Expr const missing = slack("missing_kw", "Supply falls short of demand",
                               "Add generation or storage, ease an import or ramp limit, or give a load an "
                               "interruption cost so that it may be shed.");
    return missing - slack("surplus_kw", "More power is produced than can be used",
                           "Lower a minimum output or run time, raise an export limit, or add storage.");
}

} // namespace islet
