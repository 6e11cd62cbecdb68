#include "devices/flexible_load/step.hpp"
#include "devices/operation.hpp"
#include "model/text.hpp"

namespace islet {
namespace {

/// For a kWh, against 1 for one of missing power: a window that is too short is blamed before the supply is.
constexpr double missed_window_price = 0.9;

/// A study may hand a backlog over. Otherwise whole days repeat, so that the last window goes on in the
/// first. In a restoration, what can still be made up afterwards may wait. Any other study keeps pace with
/// what falls due.
Handover backlog_of(Operation& operation, FlexibleLoad const& load, DailyWindows const& windows) {
    if (auto const given = operation.backlogs_kwh.find(load.id); given != operation.backlogs_kwh.end())
        return given->second;
    if (windows.open_after_h == 0)
        return {};
    int const last = operation.periods - 1;
    if (!operation.binds_final_soc)
        return {0, operation.scope(load).variable("put_off_kwh", last, {0, windows.spare_after_kwh()})};
    if (operation.periods * operation.sampler.horizon().step_min % minutes_a_day != 0)
        return {};
    Var const backlog = operation.scope(load).variable(
        "backlog_kwh", last,
        {-windows.due_kwh(windows.spans.front()), windows.due_kwh(windows.spans.back())});
    return {backlog, backlog};
}

} // namespace

void formulate(Operation& operation, FlexibleLoad const& load) {
    ElementRef const element = ref_of(load);
    Scope const scope = operation.scope(element);
    int const bus = operation.circuit.bus(load.bus);
    DailyWindows windows{load, operation.sampler};
    for (int t = 0; t < operation.periods; ++t)
        windows.due_kw[t] = operation.outage.works(load.id, t) ? windows.due_kw[t] : 0;
    Handover const backlog = backlog_of(operation, load, windows);
    std::vector<Expr> p(operation.periods), q(operation.periods), demand(operation.periods);
    Shortfall late{element,
                   fmt::format("Flexible load {} at bus {} ends a window short of energy", in_quotes(load.id),
                               in_quotes(load.bus)),
                   "kWh", "Widen its window, raise its power, add supply, or give it a cost if missed."};
    for (auto const& span : windows.spans) {
        int const last = span.end - 1;
        Expr const missed_kwh = load.interruption_cost
                                    ? scope.variable("missed_kwh", last, {})
                                    : late.amounts[last] =
                                          operation.slack(scope, "missed_kwh", last, missed_window_price);
        Expr owed_kwh = windows.due_kwh(span) - missed_kwh;
        if (&span == &windows.spans.front() && windows.open_before_h > 0)
            owed_kwh += backlog.before + operation.slack(scope, "too_far_ahead_kwh", span.first, 2);
        if (&span == &windows.spans.back() && windows.open_after_h > 0)
            owed_kwh -= backlog.after;
        for (int t = span.first; t < span.end; ++t) {
            p[t] = Operation::gated(scope, "p_kw", t, load.p_max_kw * windows.open_share[t],
                                    operation.gate(load.id, bus, t));
            q[t] = tan_phi(load.power_factor) * p[t];
            // What is missed counts as demand all through its window.
            demand[t] = p[t] + windows.open_share[t] / windows.open_h(span) * missed_kwh;
            owed_kwh.add(p[t], -operation.step_h);
            operation.pay("interruption", t,
                          operation.step_h * load.interruption_cost.value_or(0) * windows.open_share[t] /
                              windows.open_h(span) * missed_kwh);
            operation.pay("tariff", t, -operation.step_h * load.tariff * p[t]);
            // At equal cost it is served, and sooner rather than later.
            operation.model.tie_break += 0.1 * (t - span.end) / (span.end - span.first) * p[t];
        }
        scope.require("window", last, owed_kwh == 0);
    }
    operation.connect(element, bus, std::move(p), std::move(q), -1);
    operation.outputs.push_back({key_of(load, "demand_kw"), std::move(demand)});
    operation.outputs.push_back({key_of(load, "due_kw"), {windows.due_kw.begin(), windows.due_kw.end()}});
    if (!late.amounts.empty())
        operation.shortfalls.push_back(std::move(late));
}

} // namespace islet
