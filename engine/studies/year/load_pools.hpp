#pragma once

#include "formulation/radial_network.hpp"

// A stretch's loads, as the operation's pooled demand with one column for what each pool sheds. That only
// narrows the choice of plans, so a plan is valid, and `overlooked_saving` mends the bound.
namespace islet {

/// A project's loads on live buses, for `LoadPools` to formulate, and all the rest of it.
struct PooledProject {
    PooledProject() = default;
    PooledProject(Project project, NetworkModel network);

    std::vector<Load> loads;
    Project rest;
};

class LoadPools {
public:
    /// Call before the devices are formulated. The loads must outlive it. Each is raised by `margin`, which
    /// is at most `most_margin`.
    LoadPools(Operation& operation, Topology const& topology, std::vector<Load> const& loads,
              Expr const& margin = {}, double most_margin = 0);

    /// Neither counts what feeds in.
    double demand_kw(int period) const { return demand_kw_[period]; }
    Expr shed_kw(int period) const;

    void store(std::vector<double> const& values, SeriesSet& series) const;

    /// At most what a linear solution would gain if each load could be shed on its own. `cost_weight` is 0
    /// where the solution ignores costs.
    double overlooked_saving(RadialNetwork const& network, Solution const& solution,
                             std::span<double const> reduced_costs, double cost_weight) const;

private:
    struct Pool {
        /// None where it may not be shed, or has no demand.
        Var shed_kw;
        double demand_kw = 0;
        bool is_mixed = false;
    };

    void list_members(std::vector<Load> const& loads);
    void add_pools(int period, std::vector<std::vector<int>> const& groups, Expr const& margin);

    Operation& operation_;
    /// By member of the pooled demand.
    std::vector<Load const*> loads_;
    /// By period.
    std::vector<std::vector<Pool>> pools_;
    std::vector<double> demand_kw_;
    /// Of any load that shares its pool.
    double least_mixed_price_ = infinity;
};

} // namespace islet
