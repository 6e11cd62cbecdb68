#pragma once

#include "formulation/radial_network.hpp"
#include "network/island_flow.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// The exact power flow of a demand, with each island's root at the voltage that the result has there, if
/// any.
inline NetworkOutcome solve_plan(Project const& project, Circuit const& circuit,
                                 TopologySchedule const& topologies, BusDemand const& demand,
                                 Result const& result) {
    return solve_network(project, circuit, topologies, demand,
                         [&](Bus const& root) { return result.series.find(root, "v_pu"); });
}

/// Runs a `linear` or `copper_plate` plan through the exact power flow, each island's source making up the
/// losses, and adds a warning for whatever it finds. Nothing if the power flow diverges.
std::optional<NetworkSolution> replay_exactly(StudyInput const& input, Circuit const& circuit,
                                              TopologySchedule const& topologies, Result& result);

} // namespace islet
