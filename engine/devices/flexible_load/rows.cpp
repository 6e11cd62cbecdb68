#include "devices/flexible_load/step.hpp"
#include "devices/operation.hpp"
#include "model/text.hpp"

namespace islet {
namespace {

/// For a kWh, against 1 for one of missing power: a window that is too short is blamed before the supply is.
constexpr double missed_window_price = 0.9;

/// A study may hand a backlog over. Otherwise whole days repeat, so that the last window goes on in the
/// first. In a restoration that ends with its bus live, what can still be made up may wait. Any other study
/// keeps pace with what falls due.
Handover backlog_of(Operation& operation, FlexibleLoad const& load, DailyWindows const& windows) {
    if (auto const given = operation.backlogs_kwh.find(load.id); given != operation.backlogs_kwh.end())
        return given->second;
    if (windows.open_after_h == 0)
        return {};
    int const last = operation.periods - 1;
    if (!operation.binds_final_soc)
        return {0, Operation::gated(operation.scope(load), "put_off_kwh", last, windows.spare_after_kwh(),
                                    operation.gate(load.id, operation.circuit.bus(load.bus), last))};
    if (std::int64_t{operation.periods} * operation.sampler.horizon().step_min % minutes_a_day != 0)
        return {};
    Var const backlog = operation.scope(load).variable(
        "backlog_kwh", last,
        {-windows.due_kwh(windows.spans.front()), windows.due_kwh(windows.spans.back())});
    return {backlog, backlog};
}

/// Spreads what a window misses over its periods. An outage's costs weigh differently from the rest, so each
/// of the two parts misses no more than it could have served.
std::vector<Expr> missed_kw_of(Operation& operation, FlexibleLoad const& load, DailyWindows const& windows,
                               DailyWindows::Span span, std::vector<Expr> const& p_kw) {
    Scope const scope = operation.scope(load);
    double const most_kw = std::max(load.p_max_kw, windows.due_kwh(span) / windows.open_h(span));
    std::map<bool, std::vector<int>> parts;
    for (int t = span.first; t < span.end; ++t)
        parts[operation.outage.covers(t)].push_back(t);
    std::vector<Expr> missed_kw(span.end - span.first);
    for (auto const& [is_outage, periods] : parts) {
        double const open_periods = sum_of(periods, [&](int t) { return windows.open_share[t]; });
        Var const missed_kwh = scope.variable("missed_kwh", periods.back(), {});
        Expr wanted_kwh = missed_kwh;
        for (int const t : periods) {
            missed_kw[t - span.first] =
                windows.open_share[t] / (open_periods * operation.step_h) * missed_kwh;
            wanted_kwh.add(p_kw[t], operation.step_h);
        }
        if (parts.size() > 1)
            scope.require("could_serve", periods.back(),
                          wanted_kwh <= most_kw * open_periods * operation.step_h);
    }
    return missed_kw;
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
                   fmt::format("Flexible load {} at bus {} is still behind with its window's energy",
                               in_quotes(load.id), in_quotes(load.bus)),
                   "kWh", "Widen its window, raise its power, add supply, or give it a cost if missed."};
    for (auto const& span : windows.spans) {
        int const last = span.end - 1;
        for (int t = span.first; t < span.end; ++t)
            p[t] = Operation::gated(scope, "p_kw", t, load.p_max_kw * windows.open_share[t],
                                    operation.gate(load.id, bus, t));
        Expr owed_kwh = windows.due_kwh(span);
        std::vector<Expr> missed_kw(span.end - span.first);
        if (load.interruption_cost)
            missed_kw = missed_kw_of(operation, load, windows, span, p);
        else
            missed_kw.back() =
                1 / operation.step_h *
                (late.amounts[last] = operation.slack(scope, "missed_kwh", last, missed_window_price));
        if (&span == &windows.spans.front() && windows.open_before_h > 0)
            owed_kwh += backlog.before + operation.slack(scope, "too_far_ahead_kwh", span.first, 2);
        if (&span == &windows.spans.back() && windows.open_after_h > 0)
            owed_kwh -= backlog.after;
        for (int t = span.first; t < span.end; ++t) {
            q[t] = tan_phi(load.power_factor) * p[t];
            demand[t] = p[t] + missed_kw[t - span.first];
            owed_kwh.add(demand[t], -operation.step_h);
            operation.pay("interruption", t,
                          operation.step_h * load.interruption_cost.value_or(0) * missed_kw[t - span.first]);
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
