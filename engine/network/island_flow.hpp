#pragma once

#include "model/run_control.hpp"
#include "network/network_solution.hpp"

namespace islet {

/// A generator that holds its bus's voltage.
struct VoltageHolder {
    int place = 0;
    double v_pu = 1;
    double lowest_kvar = 0, highest_kvar = 0;
};

struct IslandProblem {
    Island const& island;
    BusDemand const& demand;
    int first_period = 0;
    /// One value for each period to solve.
    std::vector<double> root_v_pu;
    std::vector<VoltageHolder> holders;
    /// A holder at its reactive limit then lets the voltage go.
    bool enforce_reactive_limits = false;
};

/// A period with no solution.
struct Divergence {
    int period = 0;
    /// Where the voltage is furthest from nominal at the edge of what can be solved.
    int bus = 0;
    double v_pu = 0;
    /// The share of the period's demand at that edge.
    double solvable_share = 0;
};

/// From the state at the edge of what can be solved.
Divergence locate_divergence(Island const& island, TreeState const& edge, int period, double solvable_share);

/// Its vectors count from the problem's first period.
struct IslandOutcome {
    std::vector<double> supply_kw, supply_kvar;
    PerElement holder_kvar;
    /// The first one; solving stops there.
    std::optional<Divergence> divergence;
};

/// The exact power flow of one island over a run of periods, written into `solution`.
IslandOutcome solve_island(Circuit const& circuit, IslandProblem const& problem, NetworkSolution& solution,
                           RunControl const& control);

} // namespace islet
