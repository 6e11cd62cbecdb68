#pragma once

#include "model/run_control.hpp"
#include "network/evaluator.hpp"

#include <map>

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

/// Its vectors count from the problem's first period.
struct IslandOutcome {
    std::vector<double> supply_kw, supply_kvar;
    PerElement holder_kvar;
    /// The first one; solving stops there.
    std::optional<Divergence> divergence;
};

/// The exact power flow of one island over a run of periods, written into `solution`.
IslandOutcome solve_island(Project const& project, Circuit const& circuit, IslandProblem const& problem,
                           NetworkSolution& solution, RunControl const& control);

struct NetworkOutcome {
    NetworkSolution solution;
    /// What each source supplies beyond the demand that was given, in every period.
    std::map<ElementRef, IslandOutcome> supplies;
    /// The first one; solving stops there.
    std::optional<Divergence> divergence;
};

/// The exact power flow of every island in every period. A root is at its source's voltage, unless
/// `planned_v_pu` gives others for its bus.
NetworkOutcome solve_network(Project const& project, Circuit const& circuit,
                             TopologySchedule const& topologies, BusDemand const& demand,
                             std::function<std::vector<double> const*(Bus const&)> const& planned_v_pu = {});

} // namespace islet
