#pragma once

#include "network/evaluator.hpp"
#include "studies/reserve_dispatch/step.hpp"

// The power flow of a dispatch step, and what can be done about a limit that it breaks.
namespace islet {

class StepNetwork {
public:
    StepNetwork(Project const& project, Circuit const& circuit, Island const& island, Losses losses);

    /// What the network itself consumes, with the grid making up the balance; nothing if there is no
    /// solution. `fixed` is the demand that no resource moves.
    std::optional<double> solve(std::span<StepResource const> resources, BusDemand const& fixed, int step);
    IslandFlow flow() const { return network_.flow(); }

    enum class Relief { not_needed, given, impossible };
    /// Eases the worst broken limit of the last solution to first order: by reactive power, then by units,
    /// then by curtailing and shedding. It narrows what those resources may do, so that balancing cannot undo
    /// it.
    Relief relieve(std::span<StepResource> resources) const;

private:
    Evaluator network_;
    std::vector<double> demand_kw_, demand_kvar_;
};

} // namespace islet
