#pragma once

#include "formulation/radial_network.hpp"

namespace islet {

/// Adds what a dispatch does not say by itself: each bus's `source`, what has `failed`, the shares of load
/// restored, and the count of switch operations.
void add_restoration_results(Project const& project, Study const& study, TopologySchedule const& topologies,
                             Result& result);

struct SwitchOperation {
    int period = 0;
    ElementRef element;
    bool closes = false;
};

/// From the `closed` series, in order of time and with openings first, so that no step closes a loop.
std::vector<SwitchOperation> switch_operations(Project const& project, Outage const& outage,
                                               Result const& result);

} // namespace islet
