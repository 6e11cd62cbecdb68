
#include "devices/quadratic_cost.hpp"

namespace islet {
namespace {

struct Commitment {
    std::vector<Expr> on, start, stop;
};

/// A unit that can idle at no cost and with no effect may as well always run, and needs no binaries.
bool is_worth_stopping(Generator const& unit) {
    return unit.p_min_kw > 0 || unit.no_load_cost != 0 || unit.start_cost != 0 || unit.v_set_pu ||
           lowest_kvar(unit) > 0 || highest_kvar(unit) < 0;
}

/// The changes within the last `hours`, this period's included.
Expr recent(std::vector<Expr> const& changes, int t, double hours, double step_h, int since = 0) {
    int const span = std::max(1, static_cast<int>(std::ceil(hours / step_h - roundoff)));
    Expr sum;
    for (int earlier = std::max(since, t - span + 1); earlier <= t; ++earlier)
        sum += changes[earlier];
    return sum;
}

Commitment commit(Operation& operation, Scope const& scope, Generator const& unit,
                  std::vector<Expr> const& live) {
    Commitment state{live, std::vector<Expr>(operation.periods), std::vector<Expr>(operation.periods)};
    bool const steadily_live = std::ranges::all_of(
        live, [&](Expr const& each) { return each.is_constant() && each.constant == live[0].constant; });
    bool const idles_on_a_tank = operation.limits_fuel && unit.tank_l && unit.fuel_l_per_h > 0;
    if (steadily_live && !is_worth_stopping(unit) && !idles_on_a_tank)
        return state;
    for (int t = 0; t < operation.periods; ++t) {
        Var const on = Operation::gated(scope, "on", t, 1, live[t]);
        operation.model.columns[on.column].integer = true;
        state.on[t] = on;
        state.start[t] = scope.variable("start", t, {0, 1});
        state.stop[t] = scope.variable("stop", t, {0, 1});
        Expr const before = t > 0 ? state.on[t - 1] : Expr{unit.initially_on ? 1.0 : 0.0};
        scope.require("switching", t, on - before == state.start[t] - state.stop[t]);
        // A unit that fails is excused the rest of its minimum run.
        int const failure = operation.outage.first_period();
        int const since = t >= failure && operation.outage.has_failed(unit.id, failure) ? failure : 0;
        scope.require("minimum_run", t, recent(state.start, t, unit.min_up_h, operation.step_h, since) <= on);
        scope.require("minimum_rest", t, recent(state.stop, t, unit.min_down_h, operation.step_h) <= 1 - on);
        operation.pay("start", t, unit.start_cost * state.start[t]);
    }
    return state;
}

void limit_ramps(Operation const& operation, Scope const& scope, Generator const& unit,
                 Commitment const& state, std::vector<Expr> const& p) {
    double const ramp_kw = unit.ramp_kw_per_min.value_or(infinity) * 60 * operation.step_h;
    if (ramp_kw >= unit.p_max_kw)
        return;
    double const step_kw = std::max(ramp_kw, unit.p_min_kw);
    for (int t = unit.p_initial_kw ? 0 : 1; t < operation.periods; ++t) {
        if (operation.outage.has_failed(unit.id, t))
            continue; // A unit trips from any output.
        Expr const before = t > 0 ? p[t - 1] : Expr{unit.p_initial_kw.value_or(0)};
        Expr const running_on = state.on[t] - state.start[t];
        scope.require("ramp_up", t,
                      p[t] - before <=
                          ramp_kw * running_on + step_kw * state.start[t] - unit.p_min_kw * state.stop[t]);
        scope.require("ramp_down", t,
                      before - p[t] <=
                          ramp_kw * running_on + step_kw * state.stop[t] - unit.p_min_kw * state.start[t]);
        // Implied for whole decisions, but they tighten the relaxation.
        scope.require("first_output", t, p[t] <= unit.p_max_kw * running_on + step_kw * state.start[t]);
        scope.require("last_output", t, before <= unit.p_max_kw * running_on + step_kw * state.stop[t]);
    }
}

void limit_fuel(Operation& operation, Generator const& unit, std::vector<Expr> const& on,
                std::vector<Expr> const& p) {
    Expr burnt_l;
    for (int t = 0; t < operation.periods; ++t)
        if (operation.outage.covers(t))
            burnt_l.add(unit.fuel_l_per_kwh * p[t] + unit.fuel_l_per_h * on[t], operation.step_h);
    // A tank does not grow with the unit's size.
    operation.scope(ref_of(unit)).require("tank", -1, burnt_l <= *unit.tank_l);
}

/// A variable that is zero when off and from `low` to `high` when on.
Var while_on(Scope const& scope, char const* meaning, int t, Bounds range, Expr const& on) {
    if (on.is_constant())
        return scope.variable(meaning, t, {range.lower * on.constant, range.upper * on.constant});
    Var const variable = scope.variable(meaning, t, {std::min(range.lower, 0.0), std::max(range.upper, 0.0)});
    scope.require("highest", t, variable <= range.upper * on);
    if (range.lower != 0)
        scope.require("lowest", t, variable >= range.lower * on);
    return variable;
}

} // namespace

void formulate(Operation& operation, Generator const& unit) {
    ElementRef const element = ref_of(unit);
    Scope const scope = operation.sized_scope(element, &SizeVariables::kw);
    int const bus = operation.circuit.bus(unit.bus);
    std::vector<Expr> live(operation.periods), p(operation.periods), q(operation.periods);
    for (int t = 0; t < operation.periods; ++t)
        live[t] = operation.gate(unit.id, bus, t);
    Commitment const state = commit(operation, scope, unit, live);

    for (int t = 0; t < operation.periods; ++t) {
        p[t] = while_on(scope, "p_kw", t, {unit.p_min_kw, unit.p_max_kw}, state.on[t]);
        operation.pay("fuel", t,
                      operation.step_h * (unit.no_load_cost * state.on[t] + unit.energy_cost * p[t]));
        operation.pay("maintenance", t, operation.step_h * unit.maintenance_cost * p[t]);
        operation.pay("emissions", t, operation.step_h * emission_cost(operation.project.info, unit) * p[t]);
        if (unit.grid_forming && unit.p_max_kw > 0)
            operation.forming_units[t].push_back({element, bus, state.on[t]});
        if (operation.has_reactive_power()) {
            q[t] = while_on(scope, "q_kvar", t, {lowest_kvar(unit), highest_kvar(unit)}, state.on[t]);
            scope.prefer_zero("idle_kvar", t, q[t], 0.1);
        }
    }
    limit_ramps(operation, scope, unit, state, p);
    if (operation.limits_fuel && unit.tank_l)
        limit_fuel(operation, unit, state.on, p);
    add_quadratic_cost(operation, scope, operation.step_h * unit.quadratic_cost,
                       {unit.p_min_kw, unit.p_max_kw}, p, state.on);

    operation.pay_hourly("om", unit.om_per_kw_h * unit.p_max_kw);
    operation.connect(element, bus, std::move(p), std::move(q));
    operation.outputs.push_back({key_of(element, "on"), state.on, SeriesKind::flag});
    if (unit.v_set_pu && operation.has_reactive_power())
        operation.holds.push_back({element, bus, *unit.v_set_pu, state.on});
}

} // namespace islet
