#pragma once

#include "studies/cluster_schedule/cluster.hpp"
#include "studies/common/operate.hpp"

// What both levels formulate.
namespace islet {

/// What each microgrid's buses take, by period.
std::vector<std::vector<Injection>> exchange_of(Cluster const& cluster, Operation& operation);

/// The devices of `project`, the microgrids' limits and the network's reserve; and in a plan, `own_rows`.
OperatingProblem cluster_problem(Cluster const& cluster, Project const& project, RunControl const& control,
                                 char const* stage, std::function<void(Operation&)> own_rows);

void limit_exchange(Cluster const& cluster, Operation& operation);

} // namespace islet
