#pragma once

#include "studies/chance_schedule/chance_schedule.hpp"
#include "studies/chance_schedule/net_load.hpp"

// Trying a plan's reserve against what it was planned for.
namespace islet {

/// Stores the net load's figures and distributions, and the confidence that sampling finds.
void sample_confidence(StudyInput const& input, NetLoad const& net_load, ChanceSettings const& settings,
                       Result& result);

/// Warns of the limits that the exact power flow finds broken when all the reserve is called.
void call_reserve(StudyInput const& input, NetLoad const& net_load, TopologySchedule const& topologies,
                  Result& result);

} // namespace islet
