#pragma once

#include "network/island_flow.hpp"
#include "results/result.hpp"

// A solved network as a result's series, metrics and warnings.
namespace islet {

/// Moves voltages and flows into the series, with the shunts' power, and sets the network's metrics.
/// `is_closed(branch, period)` gives the switch states.
void store_network(Project const& project, Circuit const& circuit, NetworkSolution solution,
                   std::function<bool(int, int)> const& is_closed, Result& result);

/// Puts the exact voltages and loadings beside those of a linear plan.
void store_replay(Project const& project, Circuit const& circuit, NetworkSolution exact, Result& result);

/// A warning for the worst voltage on each side of the limits, and for the most overloaded branches.
Messages limit_warnings(Project const& project, Circuit const& circuit, NetworkSolution const& solution,
                        Horizon const& horizon);

Message divergence_message(Project const& project, Divergence const& divergence, Horizon const& horizon);

} // namespace islet
