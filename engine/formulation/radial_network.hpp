#pragma once

#include "devices/operation.hpp"
#include "network/island_flow.hpp"
#include "results/result.hpp"

// A network whose switches are known, for `linear` and `ac` plans. The model holds no flows or voltages: each
// solution goes through the power flow, and the balances and limits come back as rows in the devices' own
// variables. So its size hardly depends on the number of buses.
namespace islet {

struct IslandPeriod;
class OperatingPoint;

class RadialNetwork : public Refiner {
public:
    /// Call after the devices are formulated.
    RadialNetwork(Operation& operation, TopologySchedule topologies);
    ~RadialNetwork() override;

    Misfit refine(RefineRequest const& request) override;
    std::optional<double> cut_near(Solution const& blend) override;
    bool approximates() const override { return operation_.network == NetworkModel::ac; }
    bool cuts_are_proven() const override;
    void drop_local_rows() override;
    void extend_local_rows() override;
    /// An island's voltage is to be nominal, though its losses are least at the upper limit.
    std::vector<Preference> leanings(Solution const& priced) const override;
    std::vector<Preference> moving_parts() const override;

    /// Also fills in the grids' reactive power in `series`.
    NetworkSolution solve(std::vector<double> const& values, SeriesSet& series) const;

    using DemandPrices = std::function<void(Island const&, int period, Sensitivity const&)>;
    /// Visits each island and period with what a kW and a kvar of demand cost at each place, except where no
    /// limit binds and no kW can cost more than `least_price`.
    void price_demand(std::vector<double> const& values, Solution const& pricing, double least_price,
                      DemandPrices const& visit) const;
    /// What one more kWh of demand would cost, by bus and period; zero where dead.
    PerElement marginal_prices(std::vector<double> const& values, Solution const& pricing) const;

    /// After a diagnosis: the worst case of each kind of limit that had to be broken.
    Messages broken_limits(std::vector<double> const& values) const;

    /// The worst of the operating points tried that had no power flow, if any.
    std::optional<Divergence> const& divergence() const { return divergence_; }

private:
    struct Cell;

    bool note_divergence(IslandPeriod const& where, OperatingPoint const& point);
    Misfit refine(Cell& cell, RefineRequest const& request);
    void add_cell(Island const& island, int period);

    Operation& operation_;
    TopologySchedule topologies_;
    std::vector<Cell> cells_;
    std::optional<Divergence> divergence_;
};

} // namespace islet
