#include "formulation/balance_slack.hpp"

#include "model/text.hpp"
#include "network/disjoint_sets.hpp"

namespace islet {
namespace {

/// Of the network around a bus with its switches as they normally are, or with no bus of the whole project.
std::string firm_loads_sentence(Operation const& operation, std::string const& place) {
    constexpr std::size_t most_named = 5;
    if (operation.purpose != Purpose::diagnosis)
        return "";
    Circuit const& circuit = operation.circuit;
    DisjointSets joined{circuit.bus_count()};
    for (auto const& branch : circuit.branches())
        if (branch.switch_state != Switch::open)
            joined.join(branch.from, branch.to);
    std::vector<Load const*> loads;
    for (auto const& load : operation.project.loads)
        if (!load.interruption_cost && load.p_kw > 0 &&
            (place.empty() || joined.find(circuit.bus(load.bus)) == joined.find(circuit.bus(place))))
            loads.push_back(&load);
    std::ranges::stable_sort(loads, std::greater{}, &Load::p_kw);
    auto names = mapped<std::string>(loads, [&](auto const* load) { return in_quotes(load->id); });
    return names.empty()
               ? ""
               : (names.size() == 1 ? "Load " : "Loads ") + listed(names, most_named) + " may not be shed. ";
}

} // namespace

Expr balance_slack(Operation& operation, std::string const& place, PowerKind kind, int period) {
    if (operation.purpose == Purpose::plan)
        return {};
    ElementRef const element = place.empty() ? ElementRef{} : ElementRef{"buses", place};
    std::string const where = place.empty() ? "" : " in the network around bus " + in_quotes(place);
    auto const slack = [&](char const* meaning, std::string const& what, char const* remedy,
                           bool is_unserved = false) {
        auto& all = operation.shortfalls;
        auto found = std::ranges::find(all, what + where, &Shortfall::what);
        if (found == all.end())
            found =
                all.insert(all.end(), {element,
                                       what + where,
                                       kind == PowerKind::active ? "kW" : "kvar",
                                       (is_unserved ? firm_loads_sentence(operation, place) : "") + remedy,
                                       {},
                                       is_unserved});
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
                               "interruption cost so that it may be shed.",
                               true);
    return missing -
           slack("surplus_kw", "More power is produced than can be used",
                 "Lower a minimum output or run time, raise an export limit, or add storage or a dump load.");
}

} // namespace islet
