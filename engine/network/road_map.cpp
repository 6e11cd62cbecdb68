#include "network/road_map.hpp"

#include <cmath>
#include <limits>
#include <queue>

namespace islet {

RoadMap::RoadMap(Project const& project, Outage const& outage, int step_min)
    : project_{project}, outage_{outage}, step_min_{step_min}, exits_(project.road_nodes.size()) {
    for (auto const& each : project.road_nodes)
        numbers_.emplace(each.id, static_cast<int>(numbers_.size()));
    for (int road = 0; road < std::ssize(project.roads); ++road) {
        int const from = node(project.roads[road].from), to = node(project.roads[road].to);
        exits_[from].emplace_back(road, to);
        exits_[to].emplace_back(road, from);
    }
}

std::vector<RoadMap::Reached> const& RoadMap::routes_from(int from, int period) const {
    auto const [entry, is_new] = routes_.try_emplace({from, outage_.stage_of(period)});
    std::vector<Reached>& reached = entry->second;
    if (!is_new)
        return reached;
    reached.assign(exits_.size(), {std::numeric_limits<double>::infinity()});
    reached[from].minutes = 0;
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> nearest;
    for (nearest.emplace(0, from); !nearest.empty();) {
        auto const [minutes, at] = nearest.top();
        nearest.pop();
        for (auto const& [road, next] : exits_[at]) {
            double const total = minutes + project_.roads[road].travel_min;
            if (total < reached[next].minutes && outage_.works(project_.roads[road].id, period)) {
                reached[next] = {total, road, at};
                nearest.emplace(total, next);
            }
        }
    }
    return reached;
}

std::optional<Trip> RoadMap::trip(int from, int to, int period) const {
    auto const& reached = routes_from(from, period);
    if (std::isinf(reached[to].minutes))
        return std::nullopt;
    Trip found{reached[to].minutes,
               static_cast<int>(std::clamp(std::ceil(reached[to].minutes / step_min_ - roundoff), 1.0, 1e8)),
               {},
               {to}};
    // A trip that the faults would overtake keeps to roads that survive them.
    if (period < outage_.first_period() && period + found.periods > outage_.first_period())
        return trip(from, to, outage_.first_period());
    for (int at = to; at != from; at = reached[at].previous) {
        found.roads.push_back(reached[at].road);
        found.nodes.push_back(reached[at].previous);
    }
    std::ranges::reverse(found.roads);
    std::ranges::reverse(found.nodes);
    return found;
}

} // namespace islet
