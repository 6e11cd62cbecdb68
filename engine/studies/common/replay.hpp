#pragma once

#include "devices/terminals.hpp"
#include "formulation/radial_network.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// Runs a `linear` or `copper_plate` plan through the exact power flow, each island's source making up the
/// losses, and adds a warning for whatever it finds. Nothing if the power flow diverges.
std::optional<NetworkSolution> replay_exactly(StudyInput const& input, Circuit const& circuit,
                                              TopologySchedule const& topologies, Result& result);

} // namespace islet
