#include "studies/cluster_schedule/upper_level.hpp"

#include "devices/terminals.hpp"
#include "formulation/root_mean_square.hpp"
#include "studies/cluster_schedule/cluster.hpp"

// The network's level of Lu et al.'s two: the exchange that steadies it, found by cutting planes.
namespace islet {
namespace {

constexpr int most_nodes = 200;    // No bound closes here, so more branching proves nothing.
constexpr double usual_gap = 2e-3; // Its weights are known less well than this.

/// The upper level knows no money. It sheds load or curtails only where a limit leaves it no choice.
Project without_prices(Cluster const& cluster) {
    ClusterSettings const& weights = cluster.settings;
    double const last_resort =
        10 * (weights.loss_weight + weights.fluctuation_weight / std::min(1.0, cluster.horizon.step_h()) +
              weights.voltage_weight / 1000);
    Project project = cluster.project;
    project.info.co2_price = project.info.nox_price = project.info.so2_price = 0;
    for (auto& grid : project.grids) {
        grid.buy_price = grid.sell_price = {};
        grid.demand_charge = 0;
    }
    for (auto& load : project.loads) {
        load.tariff = 0;
        if (load.interruption_cost)
            load.interruption_cost = last_resort * (2 + std::log1p(std::max(0.0, *load.interruption_cost)));
    }
    for (auto& unit : project.generators)
        unit.no_load_cost = unit.energy_cost = unit.quadratic_cost = unit.start_cost = unit.maintenance_cost =
            unit.om_per_kw_h = 0;
    for (auto& unit : project.renewables) {
        unit.energy_cost = unit.om_per_kw_h = 0;
        unit.curtailment_cost = last_resort;
    }
    auto const free = [](Storage& store) {
        store.charge_cost = store.discharge_cost = store.om_per_kwh_h = 0;
    };
    std::ranges::for_each(project.batteries, free);
    std::ranges::for_each(project.trucks, free);
    return project;
}

void charge_fluctuation(Cluster const& cluster, ClusterStrategy strategy, Operation& operation) {
    auto const exchange = exchange_of(cluster, operation);
    bool const is_pooled = strategy == ClusterStrategy::cooperation;
    Expr targets_kw;
    for (int first = 0; first < (is_pooled ? std::min(1, cluster.size()) : cluster.size()); ++first) {
        Scope const scope = operation.scope(cluster.project.microgrids[first]);
        Var const target_kw = scope.variable("target_kw", -1, {-infinity, infinity});
        std::vector<Expr> off_target_kw(operation.periods, -target_kw);
        for (int number = first; number < (is_pooled ? cluster.size() : first + 1); ++number)
            for (int t = 0; t < operation.periods; ++t)
                off_target_kw[t] += exchange[number][t].p_kw;
        add_root_mean_square_cost(operation, scope, "fluctuation", -1, std::move(off_target_kw),
                                  cluster.settings.fluctuation_weight);
        targets_kw += target_kw;
    }
    if (cluster.settings.exchange_target_kw && cluster.size() > 0)
        operation.scope({}).require("target", -1, targets_kw == *cluster.settings.exchange_target_kw);
}

Targets targets_of(Cluster const& cluster, SeriesSet const& series) {
    Targets targets{cluster.exchange(series)};
    for_each_device(cluster.project, [&]<class D>(D const& device) {
        auto const take = [&](char const* quantity) {
            targets.powers[key_of(device, quantity)] = series.at(device, quantity);
        };
        if constexpr (std::same_as<D, Load>) {
            if (device.interruption_cost)
                take("p_kw");
        } else if constexpr (!std::same_as<D, Grid>) {
            if constexpr (std::derived_from<D, Equipment>)
                if (cluster.owner(device) != Cluster::network)
                    return;
            for (Terminal const& terminal : terminals_of(device, cluster.project))
                std::ranges::for_each(std::array{terminal.p_kw, terminal.q_kvar}, take);
        }
    });
    return targets;
}

} // namespace

UpperLevel::UpperLevel(Cluster const& cluster, ClusterStrategy strategy, RunControl const& control)
    : cluster_{cluster}, priceless_{without_prices(cluster)},
      problem_{cluster_problem(cluster, priceless_, control, "Setting the exchange",
                               [&cluster, strategy](Operation& operation) {
                                   charge_network_terms(cluster, operation);
                                   charge_fluctuation(cluster, strategy, operation);
                               })} {
    problem_.options.gap = cluster.study.gap.value_or(usual_gap);
    problem_.options.most_nodes = most_nodes;
    problem_.options.reports_cost = false;
}

UpperLevel::Decision UpperLevel::decide() const {
    Formulated formulated{problem_, Purpose::plan};
    SearchOptions options = problem_.options;
    SearchResult found = formulated.search(options);
    if (!found.plan && found.ending == Ending::exhausted) {
        options.most_nodes = 0;
        found = formulated.search(options);
    }
    if (!found.plan)
        return {found.ending};
    SeriesSet series;
    store_outputs(formulated.operation, found.plan->values, series);
    return {found.ending, targets_of(cluster_, series)};
}

} // namespace islet
