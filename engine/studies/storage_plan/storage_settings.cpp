#include "studies/storage_plan/storage_settings.hpp"

namespace islet {
namespace {

Fields make_table() {
    using S = StorageSettings;
    tables::Table table = plan_settings_table();
    table.count(&S::batteries, "batteries", "Batteries", "", "The most that it may build.", {1, 8});
    table.optional("2 hours of peak net load", &S::most_kwh, "most_kwh", "Largest size", "kWh",
                   "Of each battery.", {0.1, 1e8});
    table.add(&S::only_at_sites, "only_at_sites", "Only at sites", "",
              "Builds only at candidate sites. Otherwise every bus is a candidate.");
    table.add(&S::mend_limits, "mend_limits", "Mend limits", "",
              "Where the feeder breaks a limit as it is, builds the storage that mends it, even at a loss.");
    table.group("Market");
    table.add(&S::operation, "operation", "Operation", "",
              "Whether batteries and curtailment are run for the least cost, or by a fixed rule of trading.",
              tables::any, {{"optimal", "Optimal"}, {"rule", "The thesis's rule"}});
    table.group("Market", [](Element const& settings) {
        return static_cast<S const&>(settings).operation == StorageOperation::rule;
    });
    table.add(&S::cheap_below, "cheap_below", "Cheap below", "",
              "It buys extra where the price is below this share of the day's mean.", tables::share);
    table.add(&S::dear_above, "dear_above", "Dear above", "",
              "It buys less where the price is above this multiple of the day's mean.", {1, 100});
    table.group("Market");
    table.add(&S::reserve_price, "reserve_price", "Reserve price", "¤/kWh",
              "Earned each day on the energy that is kept for fast reserve.", tables::from_zero);
    table.add(&S::reserve_power_share, "reserve_power_share", "Reserve power", "",
              "The share of the discharge rate that is kept for fast reserve.", {0, 0.99});
    table.add(&S::reserve_calls, "reserve_calls", "Reserve calls", "a year",
              "How often a paid reserve is used up and refilled, which wears the battery.", {0, 1e5});
    table.optional("the buy price", &S::loss_price, "loss_price", "Loss price", "¤/kWh",
                   "Paid on the network's losses.");
    table.group("Method");
    table.add(
        &S::search, "search", "Search", "",
        "The evolution strategy that explores buses, sizes, depths and chemistries.", tables::any,
        {{"fast_ipop_cma_es", "Fast IPOP-CMA-ES"}, {"cma_es", "CMA-ES"}, {"mu_plus_lambda", "(μ+λ)-ES"}});
    table.optional("500, or 1,500 under the rule", &S::evaluations, "evaluations", "Evaluations", "",
                   "The most plans that the search tries for each battery that it adds.", {50, 1e7});
    table.whole();
    table.count(&S::scenario_days, "scenario_days", "Scenario days", "",
                "About how many weighted days the search runs its power flows on.", {1, 1e5});
    add_weight_threshold(table);
    table.group("Extra runs");
    table.add(&S::compare_searches, "compare_searches", "Compare searches", "",
              "Also runs the other two strategies, and shows how each converges.");
    table.cosmetic();
    return table.unnamed();
}

} // namespace

Fields const& StorageSettings::table() {
    static Fields const fields = make_table();
    return fields;
}

} // namespace islet
