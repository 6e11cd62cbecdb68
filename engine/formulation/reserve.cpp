#include "formulation/reserve.hpp"

#include "model/ratings.hpp"

namespace islet {
namespace {

Var generator_reserve(Operation& operation, Generator const& unit, int t, int sign, double most_kw) {
    Expr const &on = operation.output(unit, "on")[t], &p = operation.output(unit, "p_kw")[t];
    Scope const scope = operation.scope(unit);
    char const* meaning = sign > 0 ? "reserve_kw" : "reserve_down_kw";
    double const range_kw = unit.p_max_kw - unit.p_min_kw;
    Var const held = most_kw < range_kw ? Operation::gated(scope, meaning, t, most_kw, on)
                                        : scope.variable(meaning, t, {0, range_kw});
    if (sign > 0)
        scope.require("headroom", t, p + held <= unit.p_max_kw * on);
    else
        scope.require("footroom", t, p - held >= unit.p_min_kw * on);
    return held;
}

Var lasting_reserve(Operation& operation, ElementRef const& element, Storage const& store, int t) {
    StoreState const& state = operation.stores.at(element.id)[t];
    Scope const scope = operation.scope(element);
    double const most_kw = std::min(store.discharge_kw, store.inverter_kva.value_or(infinity));
    Var const held = scope.variable("reserve_kw", t, {0, most_kw});
    scope.require("headroom", t, held + state.discharge_kw <= most_kw * state.connected);
    scope.require("reserve_energy", t,
                  held <= store.discharge_efficiency / operation.step_h *
                              (state.energy_kwh - store.soc_min * store.capacity_kwh));
    return held;
}

Var battery_response(Operation& operation, Battery const& battery, int t, int sign, double response_min) {
    auto const& states = operation.stores.at(battery.id);
    Scope const scope = operation.scope(battery);
    double const most_kw = std::min(sign > 0 ? battery.discharge_kw : battery.charge_kw,
                                    octagon_share * battery.inverter_kva.value_or(infinity));
    Var const held = scope.variable(sign > 0 ? "reserve_kw" : "reserve_down_kw", t,
                                    {0, std::min(battery.charge_kw + battery.discharge_kw,
                                                 battery.ramp_kw_per_min.value_or(infinity) * response_min)});
    Expr const &along = sign > 0 ? states[t].discharge_kw : states[t].charge_kw,
               &against = sign > 0 ? states[t].charge_kw : states[t].discharge_kw;
    scope.require(sign > 0 ? "headroom" : "footroom", t,
                  held + along - against <= most_kw * states[t].connected);
    // Giving up a flow in the other direction takes no energy. The rest must last one response.
    double const per_kwh =
        60 / response_min * (sign > 0 ? battery.discharge_efficiency : -1 / battery.charge_efficiency);
    double const limit_kwh = (sign > 0 ? battery.soc_min : battery.soc_max) * battery.capacity_kwh;
    Expr const first_kwh =
        std::clamp(battery.soc_initial, battery.soc_min, battery.soc_max) * battery.capacity_kwh;
    for (Expr const& energy_kwh : {t > 0 ? states[t - 1].energy_kwh : first_kwh, states[t].energy_kwh})
        scope.require(sign > 0 ? "reserve_energy" : "reserve_room", t,
                      held <= against + per_kwh * (energy_kwh - limit_kwh));
    return held;
}

} // namespace

Var spare_capacity(Operation& operation, Generator const& unit, int period) {
    return generator_reserve(operation, unit, period, 1, infinity);
}

Var spare_capacity(Operation& operation, Battery const& battery, int period) {
    return lasting_reserve(operation, ref_of(battery), battery, period);
}

std::vector<Expr> hold_spinning_reserve(Operation& operation) {
    std::vector<Expr> total(operation.periods);
    auto const hold = [&](ElementRef const& element, double price, auto const& reserve_in) {
        std::vector<Expr> held(operation.periods);
        for (int t = 0; t < operation.periods; ++t) {
            total[t] += held[t] = reserve_in(t);
            operation.pay("reserve", t, operation.step_h * price * held[t]);
            operation.model.tie_break += 0.5 * held[t];
        }
        operation.outputs.push_back({key_of(element, "reserve_kw"), std::move(held)});
    };
    for (auto const& unit : operation.project.generators)
        hold(ref_of(unit), unit.reserve_cost, [&](int t) { return spare_capacity(operation, unit, t); });
    for (auto const& unit : operation.project.batteries)
        hold(ref_of(unit), unit.reserve_cost, [&](int t) { return spare_capacity(operation, unit, t); });
    for (auto const& unit : operation.project.trucks)
        hold(ref_of(unit), 0, [&](int t) { return lasting_reserve(operation, ref_of(unit), unit, t); });
    return total;
}

std::vector<Expr> responsive_reserve(Operation& operation, int sign, double response_min, bool expected) {
    std::vector<Expr> total(operation.periods);
    for (int t = 0; t < operation.periods; ++t) {
        for (auto const& unit : operation.project.generators)
            total[t].add(generator_reserve(operation, unit, t, sign,
                                           unit.ramp_kw_per_min.value_or(infinity) * response_min),
                         expected ? 1 - unit.forced_outage_rate : 1);
        for (auto const& battery : operation.project.batteries)
            total[t] += battery_response(operation, battery, t, sign, response_min);
    }
    return total;
}

} // namespace islet
