#pragma once

#include "studies/cluster_schedule/cluster_rules.hpp"
#include "studies/cluster_schedule/levels.hpp"

namespace islet {

/// Sets the exchanges and the network's own units, under the exact power flow.
class UpperLevel {
public:
    UpperLevel(Cluster const& cluster, ClusterStrategy strategy, RunControl const& control);
    UpperLevel(UpperLevel const&) = delete;
    UpperLevel& operator=(UpperLevel const&) = delete;

    struct Decision {
        Ending ending;
        std::optional<Targets> targets;
    };
    Decision decide() const;

    OperatingProblem const& problem() const { return problem_; }

private:
    Cluster const& cluster_;
    Project priceless_;
    OperatingProblem problem_;
};

} // namespace islet
