#pragma once

#include "studies/cluster_schedule/cluster.hpp"

#include "devices/operation.hpp"

namespace islet {

/// Charges the weights on losses and on the voltages' distance from 1 p.u. Both come from the exact power
/// flow as cuts in the devices' own variables, so the model hardly grows with the buses.
void charge_network_terms(Cluster const& cluster, Operation& operation);

} // namespace islet
