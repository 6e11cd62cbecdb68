#pragma once

#include "studies/cluster_schedule/cluster.hpp"

namespace islet {

/// Some microgrids that leave the cluster.
struct Coalition {
    std::vector<int> members;
    /// Their least cost together, dispatched afresh at the grid's prices with no network. Nothing if they
    /// have no plan, or there was no time to find one.
    std::optional<double> cost;
    bool was_tried = false;
};

/// Each microgrid alone comes first, in their order. With `in_groups`, coalitions follow: all of them among a
/// few microgrids, and otherwise the pairs and all but one.
std::vector<Coalition> dispatch_leavers(Cluster const& cluster, bool in_groups, RunControl const& control);

} // namespace islet
