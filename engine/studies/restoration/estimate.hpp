// What an arrangement would cost, by a greedy dispatch and the fast power flow. Ramps, minimum times and held
// voltages are left out, and each store spreads its energy evenly over the outage.
#pragma once

#include "studies/restoration/choices.hpp"
#include "studies/restoration/relief.hpp"

namespace islet {

struct CostEstimate {
    /// With the switch operations and the trips.
    double cost = 0;
    /// The part of it that is load not served, dear generation that a limit forces, or a limit that nothing
    /// mends.
    double harm = 0;
    int operations = 0;
    /// By period. An island is live only where it can balance itself and is of some use.
    TopologySchedule topologies;
    /// By stage: the period that binds most, and the buses whose feeding branch a limit holds back.
    std::vector<int> worst_periods;
    std::vector<std::vector<bool>> strained;
    bool holds = true;
};

class Estimator {
public:
    Estimator(Project const& project, Study const& study);

    Circuit const circuit;
    Outage const outage;

    CostEstimate whole(Arrangement const& arrangement);
    /// As if every period of its stage were like this one, and without the other stages' dispatch.
    double glance(Arrangement const& arrangement, int period);
    /// Buses times power flows so far: a measure of time that is the same on every computer.
    double work() const { return work_; }

private:
    /// An amount in each period that is zero while its element has failed.
    struct Unit {
        int bus = 0;
        std::vector<double> amounts;
    };
    struct Store {
        ElementRef element;
        Storage const* figures;
        /// By period; -1 where it is not connected.
        std::vector<int> buses;
        double usable_kwh;
    };
    /// What one period leaves to the next.
    struct StoredEnergy {
        std::vector<Store> stores;
        std::vector<double> fuel_l;
    };
    struct PeriodEstimate {
        double cost = 0, harm = 0, demand_kw = 0;
        std::shared_ptr<Topology const> topology;
        std::vector<int> strained;
        bool holds = true;
    };
    class Period;

    StoredEnergy first_stored(Routes const& routes) const;
    double weight(int period) const;
    void add_effort(Arrangement const& arrangement, CostEstimate& estimate) const;

    Project const& project_;
    Horizon horizon_;
    Losses losses_;
    /// Shares of the rated demand, kW available, and 1 for working.
    /// The loads, and each flexible load as one of 1 kW.
    std::vector<Load> demands_;
    std::vector<Unit> loads_, renewables_;
    std::vector<std::vector<double>> buy_prices_, sell_prices_;
    /// For each kWh: of a load that may not be shed, and of energy that a store takes in for a later outage.
    double firm_cost_ = 0, stored_worth_ = infinity;
    double work_ = 0;
};

} // namespace islet
