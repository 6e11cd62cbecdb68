#include "devices/load/data.hpp"

#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"

namespace islet {

using namespace tables;

Fields Load::fields() {
    Table table = at_bus();
    table.require(&Load::p_kw, "p_kw", "Active power", "kW",
                  "Demand where the profile is 1; the total of three phases.");
    table.add(&Load::q_kvar, "q_kvar", "Reactive power", "kvar",
              "Demand where the profile is 1; positive is lagging.");
    table.add(&Load::profile, "profile", "Profile", "", "Scales both powers over time.");
    table.optional(
        "the profile", &Load::forecast, "forecast", "Forecast", "",
        "The profile as it was expected a day ahead, in studies that set a plan against what happened.");
    table.add(&Load::forecast_error, "forecast_error", "Forecast error", "", forecast_error_help, {0, 10});
    table.group("Value");
    table.optional("never shed", &Load::interruption_cost, "interruption_cost", "Interruption cost", "¤/kWh",
                   "The cost of energy not served. Only a load that has one may be shed.");
    table.add(&Load::tariff, "tariff", "Tariff", "¤/kWh", "Earned for energy served.");
    table.add(&Load::critical, "critical", "Critical", "",
              "Marks it in results. The interruption cost sets its priority.");
    return table.drawn();
}

void check_figures(ElementCheck& check, Load const& load) {
    check.forbid_on_dc(load, load.q_kvar != 0, "q_kvar", "0");
}

} // namespace islet
