#include "devices/battery/rows.hpp"

#include "devices/battery/step.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// Below the price of missing power, so that a store's own rules are blamed first where they are the cause.
constexpr double missed_kwh_price = 0.5;

void require_final_energy(Operation& operation, ElementRef const& element, Storage const& store,
                          Expr const& energy_kwh) {
    Scope const scope = operation.scope(element);
    int const last = operation.periods - 1;
    double const soc = store.soc_final.value_or(store.soc_initial);
    Expr const under = operation.slack(scope, "ends_under_kwh", last, missed_kwh_price);
    Expr const over = operation.slack(scope, "ends_over_kwh", last, missed_kwh_price);
    scope.require("final_energy", -1, energy_kwh + under - over == soc * store.capacity_kwh);
    auto const what = [&](char const* side) {
        return fmt::format("{} ends {} its final state of charge ({})", describe(element), side,
                           percent(soc));
    };
    operation.shortfalls.push_back(
        {element,
         what("below"),
         "kWh",
         "Lower its final state of charge, or give it more power or energy to charge with.",
         {{last, under}}});
    operation.shortfalls.push_back(
        {element,
         what("above"),
         "kWh",
         "Raise its final state of charge, or give it more power or load to discharge into.",
         {{last, over}}});
}

/// A store that starts outside its band may be unable to get back within the first period.
Expr first_energy(Operation& operation, ElementRef const& element, Storage const& store) {
    if (auto const given = operation.initial_energy_kwh.find(element.id);
        given != operation.initial_energy_kwh.end())
        return given->second;
    if (store.soc_initial >= store.soc_min && store.soc_initial <= store.soc_max)
        return store.soc_initial * store.capacity_kwh;
    Expr const outside =
        operation.slack(operation.scope(element), "outside_band_kwh", 0, 2 * missed_kwh_price);
    operation.shortfalls.push_back({element,
                                    describe(element) + " is still outside its state-of-charge band",
                                    "kWh",
                                    "Move its initial state of charge into the band.",
                                    {{0, outside}}});
    return store.soc_initial * store.capacity_kwh + (store.soc_initial < store.soc_min ? 1 : -1) * outside;
}

StoragePort total_of(Scope const& scope, int period, std::vector<StoragePort> const& ports) {
    if (ports.size() == 1)
        return ports.front();
    auto const sum = [&](char const* meaning, Var StoragePort::*flow) {
        Expr parts;
        for (auto const& port : ports)
            parts += port.*flow;
        // Only one port is ever open, so the total is no more than any one allows.
        Var const total = scope.variable(
            meaning, period, {0, ports.empty() ? 0 : scope.model().range_of(ports.front().*flow).upper});
        scope.require(meaning, period, total == parts);
        return total;
    };
    return {sum("total_charge_kw", &StoragePort::charge_kw),
            sum("total_discharge_kw", &StoragePort::discharge_kw)};
}

void limit_ramps(Operation const& operation, Scope const& scope, Battery const& battery,
                 std::vector<Expr> const& p_kw) {
    double const ramp_kw = battery.ramp_kw_per_min.value_or(infinity) * 60 * operation.step_h;
    for (int t = 1; t < operation.periods && ramp_kw < battery.charge_kw + battery.discharge_kw; ++t)
        if (operation.outage.works(battery.id, t))
            scope.require("ramp", t, between(-ramp_kw, p_kw[t] - p_kw[t - 1], ramp_kw));
}

} // namespace

Expr StoragePort::gain_kwh(Storage const& store, double step_h) const {
    return step_h * (store.charge_efficiency * charge_kw - 1 / store.discharge_efficiency * discharge_kw);
}

StoragePort add_port(Operation& operation, Scope const& scope, Storage const& store, int period,
                     std::vector<Expr> const& gates) {
    double const most_kva = inverter_kw(store);
    double const most_charge = std::min(store.charge_kw, most_kva),
                 most_discharge = std::min(store.discharge_kw, most_kva);
    StoragePort port{scope.variable("charge_kw", period, {0, most_charge}),
                     scope.variable("discharge_kw", period, {0, most_discharge})};
    port.open = gates.front();
    bool const has_reactive = store.inverter_kva && operation.has_reactive_power();
    if (has_reactive) {
        port.q_kvar = scope.variable("q_kvar", period, {-most_kva, most_kva});
        scope.prefer_zero("idle_kvar", period, port.q_kvar, 0.1);
    }
    // At most one of the two flows is positive, so their sum is the size of the active power.
    Expr const size_kw = port.charge_kw + port.discharge_kw;
    double const full_kw = std::max({most_charge, most_discharge, 1.0});
    for (auto const& gate : gates) {
        if (!gate.is_constant())
            scope.require("connected", period,
                          full_kw / std::max(most_charge, negligible_kw) * port.charge_kw +
                                  full_kw / std::max(most_discharge, negligible_kw) * port.discharge_kw <=
                              full_kw * gate);
        for (double const sign : {1, -1}) {
            if (has_reactive && !gate.is_constant())
                scope.require("reactive_rating", period, sign * port.q_kvar <= most_kva * gate);
            if (has_reactive && &gate == &gates.front())
                scope.require("rating", period,
                              size_kw + sign * port.q_kvar <= std::numbers::sqrt2 * most_kva * gate);
        }
    }
    return port;
}

void follow_energy(Operation& operation, ElementRef const& element, Storage const& store,
                   std::vector<std::vector<StoragePort>> const& ports) {
    Scope const scope = operation.scope(element);
    std::vector<Expr> soc(operation.periods);
    Expr energy_kwh = first_energy(operation, element, store);
    for (int t = 0; t < operation.periods; ++t) {
        StoragePort const total = total_of(scope, t, ports[t]);
        Var const stored =
            operation.sized_scope(element, &SizeVariables::kwh)
                .variable("energy_kwh", t,
                          {store.soc_min * store.capacity_kwh, store.soc_max * store.capacity_kwh});
        scope.require("storage", t, stored == energy_kwh + total.gain_kwh(store, operation.step_h));
        if (operation.purpose != Purpose::relaxation)
            scope.either_or("charging", t, total.charge_kw, total.discharge_kw);
        operation.pay("storage", t,
                      operation.step_h *
                          (store.charge_cost * total.charge_kw + store.discharge_cost * total.discharge_kw));
        operation.model.tie_break += total.charge_kw + total.discharge_kw;
        energy_kwh = stored;
        StoreState& state = operation.stores[element.id].emplace_back(
            StoreState{total.charge_kw, total.discharge_kw, {}, stored});
        for (auto const& port : ports[t])
            state.connected += port.open;
        soc[t] = store.capacity_kwh > 0 ? 1 / store.capacity_kwh * stored : Expr{store.soc_initial};
    }
    if (operation.binds_final_soc)
        require_final_energy(operation, element, store, energy_kwh);
    operation.pay_hourly("om", store.om_per_kwh_h * store.capacity_kwh);
    operation.outputs.push_back({key_of(element, "soc"), std::move(soc)});
}

void formulate(Operation& operation, Battery const& battery) {
    ElementRef const element = ref_of(battery);
    Scope const scope = operation.sized_scope(element, &SizeVariables::kw);
    int const bus = operation.circuit.bus(battery.bus);
    std::vector<std::vector<StoragePort>> ports(operation.periods);
    std::vector<Expr> p(operation.periods), q(operation.periods);
    for (int t = 0; t < operation.periods; ++t) {
        Expr const gate = operation.gate(battery.id, bus, t);
        if (gate.is_zero())
            continue;
        Injection const power =
            ports[t].emplace_back(add_port(operation, scope, battery, t, {gate})).injection();
        p[t] = power.p_kw;
        q[t] = power.q_kvar;
        if (battery.grid_forming && battery.discharge_kw > 0)
            operation.forming_units[t].push_back({element, bus, 1});
    }
    limit_ramps(operation, scope, battery, p);
    operation.connect(element, bus, std::move(p), std::move(q));
    follow_energy(operation, element, battery, ports);
}

} // namespace islet
