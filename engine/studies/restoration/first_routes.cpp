#include "studies/restoration/first_routes.hpp"

#include "model/calendar.hpp"
#include "network/road_map.hpp"

namespace islet {

void try_single_trips(Project const& project, Study const& study,
                      std::function<bool(Routes const&)> const& improves) {
    Horizon const horizon = Horizon::of(project.info, study);
    Outage const outage{project, study};
    RoadMap const roads{project, outage, horizon.step_min};
    Routes best;
    for (auto const& truck : project.trucks)
        best[truck.id].assign(horizon.periods, roads.node(truck.start));
    improves(best);

    auto const tried = [&](Truck const& truck, int goal, int departure) {
        int const start = roads.node(truck.start);
        if (departure < 0 || departure >= horizon.periods)
            return false;
        auto const trip = roads.trip(start, goal, departure);
        if (!trip || departure + trip->periods >= horizon.periods)
            return false;
        Routes routes = best;
        for (int t = 0; t < horizon.periods; ++t) {
            bool const drives = t >= departure && t < departure + trip->periods;
            if (drives && !outage.works(truck.id, t))
                return false;
            routes[truck.id][t] = drives ? -1 : (t < departure ? start : goal);
        }
        if (!improves(routes))
            return false;
        best = std::move(routes);
        return true;
    };
    for (auto const& truck : project.trucks) {
        std::optional<int> goal;
        int departure = outage.first_period();
        for (int node = 0; node < std::ssize(project.road_nodes); ++node)
            if (project.road_nodes[node].bus && node != roads.node(truck.start) &&
                tried(truck, node, departure))
                goal = node;
        // Later leaves time to charge; earlier gets there before the outage.
        for (int const shift : {1, -1})
            while (goal && tried(truck, *goal, departure + shift))
                departure += shift;
    }
}

} // namespace islet
