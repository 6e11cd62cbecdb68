#include "formulation/devices.hpp"

#include "model/ratings.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// Below the price of missing power, so that a battery's own rules are blamed first where they are the cause.
constexpr double missed_kwh_price = 0.5;

void require_final_energy(Operation& operation, Scope const& scope, Battery const& battery,
                          Expr const& energy_kwh) {
    ElementRef const element{"batteries", battery.id};
    int const last = operation.periods - 1;
    double const soc = battery.soc_final.value_or(battery.soc_initial);
    Expr const under = operation.slack(scope, "ends_under_kwh", last, missed_kwh_price);
    Expr const over = operation.slack(scope, "ends_over_kwh", last, missed_kwh_price);
    scope.require("final_energy", -1, energy_kwh + under - over == soc * battery.capacity_kwh);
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

/// A battery that starts outside its band may be unable to get back within the first period.
Expr first_energy(Operation& operation, Scope const& scope, Battery const& battery) {
    if (battery.soc_initial >= battery.soc_min && battery.soc_initial <= battery.soc_max)
        return battery.soc_initial * battery.capacity_kwh;
    ElementRef const element{"batteries", battery.id};
    Expr const outside = operation.slack(scope, "outside_band_kwh", 0, 2 * missed_kwh_price);
    operation.shortfalls.push_back({element,
                                    describe(element) + " is still outside its state-of-charge band",
                                    "kWh",
                                    "Move its initial state of charge into the band.",
                                    {{0, outside}}});
    return battery.soc_initial * battery.capacity_kwh +
           (battery.soc_initial < battery.soc_min ? 1 : -1) * outside;
}

} // namespace

void formulate(Operation& operation, Battery const& battery) {
    ElementRef const element{"batteries", battery.id};
    Scope const scope = operation.scope(element);
    int const bus = operation.circuit.bus(battery.bus);
    double const dt = operation.step_h;
    double const inverter_kw = octagon_share * battery.inverter_kva.value_or(infinity);
    Bounds const band_kwh{battery.soc_min * battery.capacity_kwh, battery.soc_max * battery.capacity_kwh};
    std::vector<Expr> p(operation.periods), q(operation.periods), soc(operation.periods);

    Expr energy_kwh = first_energy(operation, scope, battery);
    for (int t = 0; t < operation.periods; ++t) {
        Expr const live = operation.live(bus, t);
        Var const charge =
            Operation::gated(scope, "charge_kw", t, std::min(battery.charge_kw, inverter_kw), live);
        Var const discharge =
            Operation::gated(scope, "discharge_kw", t, std::min(battery.discharge_kw, inverter_kw), live);
        Var const stored = scope.variable("energy_kwh", t, band_kwh);
        scope.require("storage", t,
                      stored == energy_kwh + dt * (battery.charge_efficiency * charge -
                                                   1 / battery.discharge_efficiency * discharge));
        scope.either_or("charging", t, charge, discharge);
        scope.pay("storage", dt * (battery.charge_cost * charge + battery.discharge_cost * discharge));
        operation.model.tie_break += charge + discharge;

        energy_kwh = stored;
        p[t] = discharge - charge;
        soc[t] = battery.capacity_kwh > 0 ? 1 / battery.capacity_kwh * stored : Expr{battery.soc_initial};
        if (battery.inverter_kva && operation.has_reactive_power()) {
            q[t] = scope.variable("q_kvar", t, {-inverter_kw, inverter_kw});
            limit_apparent_power(scope, t, {p[t], q[t]}, *battery.inverter_kva, live);
            scope.prefer_zero("idle_kvar", t, q[t], 0.1);
        }
    }
    require_final_energy(operation, scope, battery, energy_kwh);
    operation.connect(element, bus, std::move(p), std::move(q));
    operation.outputs.push_back({{element.list, element.id, "soc"}, std::move(soc)});
}

} // namespace islet
