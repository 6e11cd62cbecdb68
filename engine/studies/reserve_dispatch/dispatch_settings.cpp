#include "studies/reserve_dispatch/dispatch_settings.hpp"

#include "model/text.hpp"
#include "studies/reserve_dispatch/reserve_dispatch.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

using S = DispatchSettings;

void add_reserve_fields(tables::Table& table) {
    constexpr Range threshold{0, 1, true};
    table.group("Reserve");
    table.add(&S::reserve_rule, "reserve_rule", "Rule", "",
              "How reserve is sized on the day that is shown. The other rule is compared with it.",
              tables::any, {{"boundaries", "Boundaries"}, {"fixed", "Fixed share"}});
    table.add(&S::lost_load_threshold, "lost_load_threshold", "Lost load", "",
              "The expected shortfall that upward reserve may leave, as a share of the forecast load.",
              threshold);
    table.add(&S::unused_power_threshold, "unused_power_threshold", "Unused power", "",
              "The expected surplus that downward reserve may leave, as a share of the forecast renewable "
              "output, or of a tenth of the load if that is more.",
              threshold);
    table.count(
        &S::approximation_steps, "approximation_steps", "Reserve steps", "",
        "In how many equal steps real time may raise the reserve from its lower boundary to its upper.",
        {1, 1000});
    table.optional(
        "independent", &S::error_correlation, "error_correlation", "Error correlation", "",
        "Between the forecast errors of like units: loads that follow one profile, all wind, and all PV.",
        tables::share);
    table.add(&S::fixed_share, "fixed_share", "Fixed share", "",
              "The share of the forecast load that the fixed rule holds, up and down.", tables::share);
}

void add_real_time_fields(tables::Table& table) {
    table.group("Real time");
    table.add(&S::real_time, "real_time", "Data", "",
              "Sampled adds errors and outages, drawn from the seed, to the forecasts. Recorded takes the "
              "profiles as what happened.",
              tables::any, {{"sampled", "Sampled"}, {"recorded", "Recorded"}});
    table.count(&S::dispatch_step_min, "dispatch_step_min", "Dispatch step", "min",
                "A period is a whole number of these.", {1, 1440});
    table.add(
        &S::error_memory_min, "error_memory_min", "Error memory", "min",
        "The time over which a sampled error's correlation falls to 37%; 0 makes each step independent.",
        {0, 1e5});
    table.add(&S::repair_h, "repair_h", "Mean repair", "h", "How long a sampled outage lasts on average.",
              {0.1, 1e5});
    table.count(&S::sampled_days, "sampled_days", "Sampled days", "",
                "Both rules are run on this many; 0 for no comparison.", {0, 1e5});
}

void add_price_fields(tables::Table& table) {
    table.group("Penalties");
    table.add(
        &S::voltage_cost, "voltage_cost", "Voltage", "¤/V·h",
        "Paid on the plan's lowest voltage below nominal, in volts line to line at the lowest voltage level.",
        tables::from_zero);
    table.optional("2 × dearest energy", &S::soc_cost, "soc_cost", "Final charge", "¤/kWh",
                   "Paid on the energy by which a store misses its final state of charge.",
                   tables::from_zero);
    table.add(&S::deviation_cost, "deviation_cost", "Deviation", "¤/kW²h",
              "Paid on the square of each generator's, battery's and the grid's distance from the plan.",
              tables::from_zero);
    table.optional("20 × dearest energy", &S::firm_load_cost, "firm_load_cost", "Firm load", "¤/kWh",
                   "Paid if a load that has no interruption cost cannot be served in real time.",
                   tables::from_zero);
}

Fields make_table() {
    tables::Table table;
    add_reserve_fields(table);
    add_real_time_fields(table);
    add_price_fields(table);
    add_swarm_fields(table);
    table.group("Method");
    table
        .optional("one a core", &S::threads, "threads", "Threads", "",
                  "How many sampled days run at once. The result is the same.", {1, 256})
        .whole()
        .cosmetic();
    return table.unnamed();
}

} // namespace

Fields const& DispatchSettings::table() {
    static Fields const fields = make_table();
    return fields;
}

Field const& trips_field() {
    static Field const field = study_setting(
        {.key = "trips",
         .label = "Trips",
         .help = "Generators, batteries and renewables that fail without warning on the day that is shown.",
         .columns = {{.key = "element",
                      .label = "Element",
                      .help = "The id of a unit.",
                      .type = FieldType::reference},
                     {.key = "after_h",
                      .label = "After",
                      .unit = "h",
                      .help = "Counted from the study's start. It trips in the step that holds this time.",
                      .range = {0, 1e6},
                      .when_absent = "at once",
                      .optional = true},
                     {.key = "repaired_after_h",
                      .label = "Lasts",
                      .unit = "h",
                      .help = "Counted from the trip, and rounded up to a whole step.",
                      .range = {0, 1e6, true},
                      .when_absent = "to the end",
                      .optional = true}},
         .group = "Trips",
         .type = FieldType::records,
         .default_value = Records{}});
    return field;
}

DispatchPrices dispatch_prices(Project const& project, Study const& study) {
    auto const settings = DispatchSettings::of(study);
    double const dearest = dearest_energy(project, study);
    double firm_load_cost = 20 * dearest;
    for (auto const& load : project.loads)
        firm_load_cost = std::max(firm_load_cost, load.interruption_cost.value_or(0));
    return {settings.voltage_cost * 1000 * std::ranges::min(project.buses, {}, &Bus::kv).kv,
            settings.soc_cost.value_or(2 * dearest), settings.deviation_cost,
            settings.firm_load_cost.value_or(firm_load_cost)};
}

Horizon dispatch_horizon(Project const& project, Study const& study) {
    Horizon horizon = Horizon::of(project.info, study);
    int const step_min = static_cast<int>(DispatchSettings::of(study).dispatch_step_min);
    horizon.periods *= horizon.step_min / step_min;
    horizon.step_min = step_min;
    return horizon;
}

std::string rule_label(ReserveRule rule, DispatchSettings const& settings) {
    return rule == ReserveRule::boundaries ? "Boundaries"
                                           : fmt::format("Fixed {:g}%", tidy(100 * settings.fixed_share));
}

} // namespace islet
