#include "studies/common/truck_trips.hpp"

#include "model/text.hpp"

namespace islet {
namespace {

void warn_of_unreachable_stations(Project const& project, Outage const& outage, RoadMap const& roads,
                                  Result& result) {
    auto const can_reach = [&](Truck const& truck, int station, int period) {
        return roads.node(truck.start) == station ||
               roads.trip(roads.node(truck.start), station, period).has_value();
    };
    for (int station = 0; station < std::ssize(project.road_nodes); ++station) {
        auto const is_reachable = [&](int period) {
            return std::ranges::any_of(project.trucks,
                                       [&](Truck const& truck) { return can_reach(truck, station, period); });
        };
        RoadNode const& node = project.road_nodes[station];
        if (!node.bus || is_reachable(outage.first_period()))
            continue;
        auto const& starts = outage.stage_starts();
        auto const later = std::ranges::find_if(
            starts, [&](int period) { return period > outage.first_period() && is_reachable(period); });
        add_warning(
            result.messages,
            "Station {} at bus {} is unreachable{}: no open road leads there from where a truck starts.",
            in_quotes(node.id), in_quotes(*node.bus),
            later == starts.end() ? "" : " until " + result.horizon.label(*later))
            .at(ref_of(node));
    }
}

} // namespace

std::vector<PlannedTrip> trips_of(Truck const& truck, RoadMap const& roads, Result const& result) {
    Series const& at = *result.series.find_whole({"trucks", truck.id, "at"});
    std::vector<PlannedTrip> trips;
    for (int t = 0, left = 0, last = roads.node(truck.start); t < result.horizon.periods; ++t) {
        if (at.label_at(t).empty())
            continue;
        int const node = roads.node(at.label_at(t));
        if (auto const route = node == last ? std::nullopt : roads.trip(last, node, left))
            trips.push_back({left, *route});
        last = node;
        left = t + 1;
    }
    return trips;
}

void store_trips(Project const& project, Outage const& outage, Result& result) {
    if (project.trucks.empty())
        return;
    RoadMap const roads{project, outage, result.horizon.step_min};
    double trips = 0;
    for (auto const& truck : project.trucks) {
        std::vector<std::string> road_ids(result.horizon.periods);
        std::vector<double> shares(result.horizon.periods);
        for (auto const& [first, route] : trips_of(truck, roads, result)) {
            ++trips;
            for (int step = 0; step < route.periods && first + step < result.horizon.periods; ++step) {
                double minutes = route.minutes * (step + 0.5) / route.periods;
                std::size_t leg = 0;
                for (; leg + 1 < route.roads.size() && minutes > project.roads[route.roads[leg]].travel_min;
                     ++leg)
                    minutes -= project.roads[route.roads[leg]].travel_min;
                Road const& road = project.roads[route.roads[leg]];
                road_ids[first + step] = road.id;
                shares[first + step] = roads.node(road.from) == route.nodes[leg]
                                           ? minutes / road.travel_min
                                           : 1 - minutes / road.travel_min;
            }
        }
        result.series.set_labels({"trucks", truck.id, "road"}, road_ids);
        result.series.set(truck, "road_share", std::move(shares));
    }
    result.metrics["trips"] = trips;
    warn_of_unreachable_stations(project, outage, roads, result);
}

} // namespace islet
