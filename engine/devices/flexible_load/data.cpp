#include "devices/flexible_load/data.hpp"

#include "model/calendar.hpp"
#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"
#include "model/text.hpp"

namespace islet {

using namespace tables;

Fields FlexibleLoad::fields() {
    using F = FlexibleLoad;
    Table table = at_bus();
    table.require(&F::energy_kwh, "energy_kwh", "Energy a day", "kWh",
                  "Due in each day's window where the profile is 1, measured at the bus.", from_zero);
    table.require(&F::p_max_kw, "p_max_kw", "Maximum power", "kW", "The most that it can draw.", from_zero);
    table.add(&F::power_factor, "power_factor", "Power factor", "", "Lagging, whenever it runs.", factor);
    table.add(&F::profile, "profile", "Profile", "",
              "Scales the energy by its mean over each window, such as for seasons or weekends.", from_zero);
    table.group("Daily window");
    table.add(&F::from_h, "from_h", "Opens at", "h",
              "The hour of the day from which it may run: 18.5 is 18:30.", {0, 24});
    table.add(&F::to_h, "to_h", "Closes at", "h",
              "The hour by which the energy is due. If that is not after the opening, it is on the next day.",
              {0, 24});
    table.group("Value");
    table.optional("must be met", &F::interruption_cost, "interruption_cost", "Cost if missed", "¤/kWh",
                   "Paid on energy that has not been taken when its window closes.", from_zero);
    table.add(&F::tariff, "tariff", "Tariff", "¤/kWh", "Earned for energy served.");
    return table.drawn();
}

int window_min(FlexibleLoad const& load) {
    return static_cast<int>(
        1 + modulo(std::llround(60 * load.to_h) - std::llround(60 * load.from_h) - 1, minutes_a_day));
}

void check_figures(ElementCheck& check, FlexibleLoad const& load) {
    check.forbid_on_dc(load, load.power_factor != 1, "power_factor", "1");
    if (!(std::max(std::abs(load.from_h), std::abs(load.to_h)) <= 24))
        return;
    double const hours = window_min(load) / 60.0, due_kwh = load.energy_kwh * load.profile.constant;
    if (load.profile.profile.empty() && due_kwh > hours * load.p_max_kw * (1 + roundoff))
        check.report("energy_kwh",
                     fmt::format("{} kWh cannot be taken in a window of {} at {} kW, which gives {} kWh. "
                                 "Widen the window, raise the power, or lower the energy.",
                                 rounded(due_kwh), duration_text(window_min(load)), rounded(load.p_max_kw),
                                 rounded(hours * load.p_max_kw)),
                     load.interruption_cost ? Severity::warning : Severity::error);
}

} // namespace islet
