#pragma once

#include "studies/common/operate.hpp"
#include "studies/restoration/first_routes.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// What a crew is told: the switches and the routes.
struct Arrangement {
    /// By stage of the outage and branch.
    std::vector<std::vector<bool>> closed;
    Routes routes;

    auto operator<=>(Arrangement const&) const = default;
};

/// The whole-number decisions of a restoration. What is left is a dispatch on a known network.
struct Choices {
    TopologySchedule topologies;
    /// By id: each truck's road node, or -1, and each generator's state. Those that are absent stay free.
    Routes routes, running;
};

Arrangement arrangement_of(Choices const& choices, Outage const& outage);

/// The states of one stage that come nearest to `wanted` and form no loop. Switches that are normally closed
/// go first.
std::vector<bool> radial_states(Project const& project, Circuit const& circuit, Outage const& outage,
                                int period, std::vector<bool> const& wanted);

/// The faults are isolated. No other switch moves unless it is pinned, and the trucks stay where they are.
Arrangement isolation(Project const& project, Study const& study);

/// Leaves only the islands that have a grid live, and returns whether there were others.
bool darken_islands(Circuit const& circuit, Choices& choices);

/// How many switches are opened or closed at the start of each stage.
std::vector<int> operations_by_stage(Circuit const& circuit, Outage const& outage,
                                     Arrangement const& arrangement);

/// Why a restoration has no plan. A large network is judged with the choices that come nearest to one.
Messages diagnose_restoration(StudyInput const& input, Choices const& likeliest);

/// What is left once the choices stand. Routes and commitments that they do not give stay free.
OperatingProblem dispatch_problem(StudyInput const& input, Choices const& choices, bool may_start_more);

/// No switch moves unless it is pinned, and every source that works energises its island.
Choices no_switching(StudyInput const& input);

} // namespace islet
