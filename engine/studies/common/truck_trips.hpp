#pragma once

#include "network/road_map.hpp"
#include "results/result.hpp"

namespace islet {

struct PlannedTrip {
    /// The first period on the road.
    int period = 0;
    Trip route;
};

/// From a truck's `at` series.
std::vector<PlannedTrip> trips_of(Truck const& truck, RoadMap const& roads, Result const& result);

/// Adds where each truck is on its way: the `road` in the middle of each period, and the `road_share` from
/// that road's `from` end. Warns of stations that no truck can reach.
void store_trips(Project const& project, Outage const& outage, Result& result);

} // namespace islet
