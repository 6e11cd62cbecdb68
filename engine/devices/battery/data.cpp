#include "devices/battery/data.hpp"

#include "devices/battery/storage_fields.hpp"
#include "model/element_check.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

using namespace tables;

Fields Battery::fields() {
    Table table = at_bus();
    add_storage<Battery>(table);
    table.add(&Battery::reserve_cost, "reserve_cost", "Reserve cost", "¤/kW·h", reserve_cost_help);
    table.group("Response");
    table.optional("no limit", &Battery::ramp_kw_per_min, "ramp_kw_per_min", "Ramp", "kW/min",
                   "The fastest change of power between periods.", above_zero);
    table.group("Wear, in a hybrid schedule");
    table.add(&Battery::wear_cost, "wear_cost", "Wear cost", "¤/kWh",
              "Its price over the energy that it can pass in its life. A hybrid schedule pays it on each kWh "
              "in or out, times a weight.",
              from_zero);
    table.add(&Battery::wear_when_empty, "wear_when_empty", "Weight at empty", "",
              "The weight of a kWh at a state of charge of 0.", {0, 100});
    table.add(&Battery::wear_slope, "wear_slope", "Weight's slope", "",
              "By how much the weight changes from empty to full.", {-100, 0});
    add_set_points<Battery>(table);
    return table.drawn();
}

void check_figures(ElementCheck& check, Storage const& battery) {
    check.require_order("soc_min", battery.soc_min, "soc_max", battery.soc_max);
    auto const check_within = [&](char const* key, double soc) {
        if (battery.soc_min <= battery.soc_max && (soc < battery.soc_min || soc > battery.soc_max))
            check.report(key,
                         fmt::format("{} is outside soc_min to soc_max ({} to {}). Change it or widen them.",
                                     exact(soc), exact(battery.soc_min), exact(battery.soc_max)));
    };
    // A battery may start outside its band and be brought back, as long as it is to end inside.
    check_within(battery.soc_final ? "soc_final" : "soc_initial",
                 battery.soc_final.value_or(battery.soc_initial));
}

void check_figures(ElementCheck& check, Battery const& battery) {
    check.forbid_on_dc(battery, battery.inverter_kva.has_value(), "inverter_kva", nullptr);
    check.forbid_on_dc(battery, battery.q_set_kvar != Varying{}, "q_set_kvar", "0");
    check_figures(check, static_cast<Storage const&>(battery));
    if (battery.wear_when_empty + battery.wear_slope < 0)
        check.report("wear_slope",
                     "The weight of wear would be negative when it is full. Lessen the slope, or "
                     "raise the weight at empty.");
}

void resize(Battery& unit, Size size) {
    double const before_kw = std::max(unit.charge_kw, unit.discharge_kw);
    for (auto* figure : {&unit.ramp_kw_per_min, &unit.inverter_kva})
        scale(*figure, before_kw > 0 ? size.kw / before_kw : 1);
    if (size.kw == 0)
        unit.inverter_kva.reset();
    unit.charge_kw = unit.discharge_kw = size.kw;
    unit.capacity_kwh = size.kwh;
}

} // namespace islet
