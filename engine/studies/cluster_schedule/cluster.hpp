#pragma once

#include "devices/operation.hpp"
#include "network/network_solution.hpp"
#include "studies/cluster_schedule/cluster_schedule.hpp"

namespace islet {

/// The parts of the upper level's objective.
struct NetworkScore {
    double voltage_pu_h = 0, fluctuation_kw = 0, losses_kwh = 0;
};

/// A network and the microgrids that a study connects to it.
class Cluster {
public:
    Cluster(Project const& whole, Study const& study);

    static constexpr int network = -1;

    Study const& study;
    ClusterSettings const settings;
    Horizon const horizon;
    /// With only those microgrids, and nothing on the buses of the others.
    Project const project;
    Circuit const circuit;
    std::shared_ptr<Topology const> const topology;

    int size() const { return static_cast<int>(project.microgrids.size()); }
    /// A microgrid's number, or `network`.
    int owner(int bus) const { return owners_[bus]; }
    int owner(Equipment const& equipment) const { return owners_[circuit.bus(equipment.bus)]; }

    /// What each microgrid's buses take from the network, by period.
    BusDemand exchange(SeriesSet const& series) const;
    /// What the network must hold, by period.
    std::vector<double> required_reserve_kw() const;

    /// The root mean square of the exchange's distance from its target: of the total, or without cooperation
    /// the sum over the microgrids, each with the best share of the target.
    double fluctuation_kw(PerElement const& exchange_kw, ClusterStrategy strategy) const;
    NetworkScore score(Result const& plan, ClusterStrategy strategy) const;
    double weighted(NetworkScore const& score) const;

private:
    std::vector<int> owners_;
};

/// The best plan of the genetic algorithm's runs, with their spread and convergence beside the default
/// method's objective. Each run's exchange goes through the lower level, so each is valid.
Result plan_genetically(Cluster const& cluster, double default_objective, RunControl const& control);

/// Charges the weights on losses and on the voltages' distance from 1 p.u. Both come from the exact power
/// flow as cuts in the devices' own variables, so the model hardly grows with the buses.
void charge_network_terms(Cluster const& cluster, Operation& operation);

/// The loss-of-load probability and the expected demand not supplied of the result's plan, for pledged shares
/// from 0 to 1: metrics, a table and charts. With `shares`, the microgrids pool what they keep.
void add_reliability(Cluster const& cluster, bool shares, Result& result);

} // namespace islet
