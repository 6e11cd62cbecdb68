#pragma once

#include "model/outage.hpp"

#include <unordered_map>

namespace islet {

struct Trip {
    double minutes = 0;
    /// The minutes, rounded up.
    int periods = 0;
    /// Positions in the project's lists: the roads in order, and the nodes that they join.
    std::vector<int> roads, nodes;
};

/// The quickest routes over the roads that are open. It caches, so keep it to one thread.
class RoadMap {
public:
    RoadMap(Project const& project, Outage const& outage, int step_min);

    int node(std::string const& id) const { return numbers_.at(id); }
    /// For a truck that leaves at the start of a period. Nothing if there is no way.
    std::optional<Trip> trip(int from, int to, int period) const;

private:
    struct Reached {
        double minutes;
        int road = -1, previous = -1;
    };
    std::vector<Reached> const& routes_from(int from, int period) const;

    Project const& project_;
    Outage const& outage_;
    int step_min_;
    std::unordered_map<std::string, int> numbers_;
    /// For each node: its roads, with their other ends.
    std::vector<std::vector<std::pair<int, int>>> exits_;
    mutable std::map<std::pair<int, int>, std::vector<Reached>> routes_;
};

} // namespace islet
