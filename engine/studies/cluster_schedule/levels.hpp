#pragma once

#include "optimise/model.hpp"
#include "studies/cluster_schedule/cluster.hpp"

// Each plan here is checked, or has a status and messages that say why there is none.
namespace islet {

/// What the upper level sets.
struct Targets {
    /// By microgrid.
    BusDemand exchange;
    /// The power of the network's own units, and what each load that may be shed is served.
    std::map<SeriesKey, std::vector<double>> powers;
};

/// Both levels under a strategy.
Result plan_cluster(Cluster const& cluster, ClusterStrategy strategy, RunControl const& control);

/// Each microgrid's cheapest way to make its exchange, or the nearest exchange that it can make. After a
/// stop it still takes a moment to find some way, since targets alone are no plan.
Result plan_lower_level(Cluster const& cluster, Targets const& targets, RunControl const& control);

Model upper_level_model(Cluster const& cluster, RunControl const& control);

} // namespace islet
