
#include "devices/battery/rows.hpp"
#include "network/road_map.hpp"

// A truck is one unit of flow through a time-space network whose nodes are "parked here in this period". Its
// energy travels along the same arcs. Without that, a relaxation could park half a truck at each of two
// stations and pass energy between them for nothing; with it, a relaxed truck is a blend of real routes.
namespace islet {
namespace {

class TruckModel {
public:
    TruckModel(Operation& operation, RoadMap const& roads, Truck const& truck)
        : operation_{operation}, roads_{roads}, truck_{truck}, element_{"trucks", truck.id},
          scope_{operation.scope(element_)}, start_{roads.node(truck.start)}, visits_(operation.periods),
          ports_(operation.periods),
          floor_kwh_{std::min(truck.soc_min, truck.soc_initial) * truck.capacity_kwh},
          band_kwh_{std::max(truck.soc_max, truck.soc_initial) * truck.capacity_kwh - floor_kwh_} {
        for (int node = 0; node < std::ssize(operation.project.road_nodes); ++node)
            if (node == start_ || operation.project.road_nodes[node].bus)
                places_.push_back(node);
    }

    void formulate() {
        auto const given = operation_.given_routes.find(truck_.id);
        if (given == operation_.given_routes.end())
            choose_route();
        else
            for (int t = 0; t < operation_.periods; ++t)
                if (given->second[t] >= 0)
                    park(static_cast<int>(given->second[t]), t, 1);
        follow_energy(operation_, element_, truck_, ports_);
        report();
    }

private:
    struct Visit {
        Expr parked;
        /// Truck and energy above the floor, as they arrive; and what the period adds to that energy.
        Expr arriving, arriving_kwh, gain_kwh;
    };

    void park(int node, int t, Expr const& parked) {
        Visit& visit = visits_[t][node];
        visit.parked = parked;
        auto const& station = operation_.project.road_nodes[node].bus;
        int const bus = station ? operation_.circuit.bus(*station) : 0;
        Expr const gate = operation_.gate(truck_.id, bus, t);
        if (!station || gate.is_zero())
            return;
        StoragePort const& port = ports_[t].emplace_back(
            add_port(operation_, scope_, truck_, t,
                     truck_.grid_forming && truck_.discharge_kw > 0 && operation_.forming_units_energise
                         ? std::vector{parked}
                         : std::vector{parked, gate}));
        operation_.injection(bus, t) += port.injection();
        visit.gain_kwh = port.gain_kwh(truck_, operation_.step_h);
        if (truck_.grid_forming && truck_.discharge_kw > 0)
            operation_.forming_units[t].push_back({element_, bus, parked});
    }

    /// The period in which a truck that is free from `t` on would next be parked at `to`, if it can be.
    std::optional<int> arrival(int from, int to, int t) const {
        auto const trip = to == from ? std::optional{Trip{}} : roads_.trip(from, to, t);
        if (!trip || t + trip->periods >= operation_.periods)
            return std::nullopt;
        for (int driving = t; driving < t + trip->periods; ++driving)
            if (!operation_.outage.works(truck_.id, driving))
                return std::nullopt;
        return t + trip->periods;
    }

    void leave(int from, int t, Expr const& present, Expr const& energy_kwh) {
        std::vector<std::pair<int, int>> destinations;
        for (int const to : places_)
            if (auto const when = arrival(from, to, t);
                when && (to == from || operation_.project.road_nodes[to].bus))
                destinations.emplace_back(to, *when);
        if (destinations.size() <= 1 && !present.is_constant())
            scope_.require("energy_in_band", t - 1, energy_kwh <= band_kwh_ * present);
        Expr leaving, leaving_kwh;
        for (auto const& [to, when] : destinations) {
            Expr taken = present, carried_kwh = energy_kwh;
            if (destinations.size() > 1) {
                taken = scope_.variable(to == from ? "stays" : "departs", t, {0, 1});
                carried_kwh = Operation::gated(scope_, "carried_kwh", t, band_kwh_, taken);
            }
            leaving += taken;
            leaving_kwh += carried_kwh;
            visits_[when][to].arriving += taken;
            visits_[when][to].arriving_kwh += carried_kwh;
            operation_.trips[truck_.id].add(taken, to == from ? 0 : 1);
        }
        if (destinations.size() > 1) {
            scope_.require("leaves", t, leaving == present);
            scope_.require("carries", t, leaving_kwh == energy_kwh);
        }
    }

    void choose_route() {
        leave(start_, 0, 1, truck_.soc_initial * truck_.capacity_kwh - floor_kwh_);
        for (int t = 0; t < operation_.periods; ++t) {
            operation_.control.throw_if_stopped();
            for (auto& [node, visit] : visits_[t]) {
                Expr parked = visit.arriving;
                if (!parked.is_constant()) {
                    parked = scope_.binary("parked", t);
                    scope_.require("arrives", t, parked == visit.arriving);
                }
                park(node, t, parked);
                Var const energy_kwh = scope_.variable("parked_kwh", t, {0, band_kwh_});
                scope_.require("parked_energy", t, energy_kwh == visit.arriving_kwh + visit.gain_kwh);
                leave(node, t + 1, parked, energy_kwh);
            }
        }
    }

    void report() {
        std::vector<Expr> p(operation_.periods), q(operation_.periods), at(operation_.periods, -1);
        for (int t = 0; t < operation_.periods; ++t) {
            Expr driving = 1;
            for (auto const& [node, visit] : visits_[t]) {
                driving -= visit.parked;
                at[t].add(visit.parked, node + 1);
            }
            for (auto const& port : ports_[t]) {
                p[t] += port.injection().p_kw;
                q[t] += port.q_kvar;
            }
            operation_.pay("travel", t, operation_.step_h * truck_.travel_cost_per_h * driving);
        }
        operation_.outputs.push_back({key_of(truck_, "p_kw"), std::move(p)});
        operation_.outputs.push_back({key_of(truck_, "q_kvar"), std::move(q)});
        operation_.outputs.push_back(
            {key_of(truck_, "at"), std::move(at), SeriesKind::label, ids_of(operation_.project.road_nodes)});
    }

    Operation& operation_;
    RoadMap const& roads_;
    Truck const& truck_;
    ElementRef element_;
    Scope scope_;
    int start_;
    /// The stations, and where it starts.
    std::vector<int> places_;
    /// By period and road node; only those that it can reach in time.
    std::vector<std::map<int, Visit>> visits_;
    std::vector<std::vector<StoragePort>> ports_;
    double floor_kwh_, band_kwh_;
};

} // namespace

void formulate(Operation& operation, std::vector<Truck> const& trucks) {
    RoadMap const roads{operation.project, operation.outage, operation.sampler.horizon().step_min};
    for (auto const& truck : trucks)
        TruckModel{operation, roads, truck}.formulate();
}

} // namespace islet
