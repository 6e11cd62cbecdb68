#include "studies/cluster_schedule/cluster_schedule.hpp"

namespace islet {
namespace {

Fields make_table() {
    using S = ClusterSettings;
    tables::Table table;
    table.group("Cluster");
    table.add(&S::strategy, "strategy", "Strategy", "",
              "With cooperation only the microgrids' total exchange must be steady, and they share power. "
              "Without, each steadies its own.",
              tables::any,
              {{"cooperation", "With cooperation"},
               {"independent", "Without cooperation"},
               {"cost_only", "Cost only"}});
    table.optional(
        "all", &S::microgrids_used, "microgrids_used", "Microgrids", "",
        "How many are connected, from the project's first on. The equipment and load of the rest are "
        "left out.",
        {0, 1e5});
    table.whole();
    table.optional("its own mean", &S::exchange_target_kw, "exchange_target_kw", "Exchange target", "kW",
                   "What the microgrids should take from the network together; negative to give.");
    table.add(&S::compare_strategies, "compare_strategies", "Compare", "",
              "Also runs the other two strategies.");
    table.cosmetic();
    table.group("Upper level's weights");
    table.add(&S::voltage_weight, "voltage_weight", "Voltage", "1/p.u.·h",
              "On the root mean square of the buses' distance from 1 p.u., summed over time.",
              tables::from_zero);
    table.add(&S::fluctuation_weight, "fluctuation_weight", "Fluctuation", "1/kW",
              "On the root mean square of the exchange's distance from its target.", tables::from_zero);
    table.add(&S::loss_weight, "loss_weight", "Losses", "1/kWh", "On the energy that the network loses.",
              {1e-6});
    table.group("Reserve");
    table.add(&S::reserve_share, "reserve_share", "Network's need", "",
              "The reserve that the network must have, as a share of its own load.", tables::share);
    table.add(&S::pledged_share, "pledged_share", "Pledged share", "",
              "The share of the microgrids' spare capacity that counts toward it.", tables::share);
    table.group("Method");
    table.add(&S::method, "method", "Upper level", "",
              "The genetic algorithm is slower, and depends on its seed.", tables::any,
              {{"cutting_planes", "Cutting planes"}, {"genetic", "Genetic algorithm"}});
    table.group("Method", [](Element const& settings) {
        return static_cast<S const&>(settings).method == ClusterMethod::genetic;
    });
    table.count(&S::population, "population", "Population", "", "The plans in each generation.", {4, 1000});
    table.count(&S::generations, "generations", "Generations", "", "How long each run lasts.", {1, 1e5});
    table.count(&S::runs, "runs", "Runs", "", "Each takes the next seed, and the best is shown.", {1, 100});
    return table.unnamed();
}

} // namespace

Fields const& ClusterSettings::table() {
    static Fields const fields = make_table();
    return fields;
}

Choice const& choice_of(ClusterStrategy strategy) {
    return find_field(ClusterSettings::table(), "strategy")->choices[static_cast<std::size_t>(strategy)];
}

} // namespace islet
