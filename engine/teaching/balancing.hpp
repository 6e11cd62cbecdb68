#pragma once

#include "results/result.hpp"

namespace islet {

struct Balancing {
    /// By period: the balancing grids' whole supply, and what other units had to add.
    std::vector<double> supplied_kw;
    std::optional<Message> divergence;
};

/// Lets each island's grid, or else its largest running generator or battery that can form it, make up
/// whatever the other series leave, losses included. Then stores the voltages and flows of the given model.
/// An island with no such unit stays out of balance.
Balancing balance(Project const& project, NetworkModel model, Result& trial);

} // namespace islet
