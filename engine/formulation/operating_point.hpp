#pragma once

#include "devices/operation.hpp"
#include "network/radial/tree_solver.hpp"
#include <span>

namespace islet {

/// Squared voltages enter the model in thousandths, which puts their rows in the scale of the power rows.
inline constexpr double voltage_row_scale = 1000;

/// One island in one period, as the model sees it.
struct IslandPeriod {
    Operation& operation;
    Island const& island;
    int period;
    /// The root's squared voltage times voltage_row_scale: fixed by a grid, otherwise a decision.
    Expr root_w;

    Injection const& injection(int place) const { return operation.injected(island.buses[place], period); }
    Bus const& bus(int place) const { return operation.project.buses[island.buses[place]]; }
    /// The referred voltage that a bus can have in any plan.
    Bounds voltage_range(int place) const;
    /// For each branch, a squared current that no plan can exceed.
    std::vector<double> largest_current2() const;
};

/// A function of the power flow to first order, in the model's variables.
struct Tangent {
    Expr expression;
    /// Whether it is proven to lie below the function for every plan.
    bool is_cut = true;
};

/// The power flow of an island at given values of the model's variables.
class OperatingPoint {
public:
    /// With no values, every variable injection counts as zero and the root is at 1 p.u.
    OperatingPoint(IslandPeriod const& where, std::span<double const> values);

    /// Below 1 where the power flow has no solution: the state is then that of this share of the demand.
    double solved_share() const { return solved_share_; }
    TreeState const& state() const { return solver_.state(); }
    /// The sum of the demands' sizes, against which a mismatch is judged.
    double size_kva() const { return size_kva_; }
    double total_demand(bool reactive) const;

    Tangent tangent(std::span<StateWeight const> function) const;
    Sensitivity sensitivity(std::span<StateWeight const> function) const {
        return solver_.sensitivity(function);
    }

private:
    IslandPeriod const& where_;
    TreeSolver solver_;
    std::vector<double> demand_kw_, demand_kvar_;
    double solved_share_ = 1;
    double size_kva_ = 0;
};

} // namespace islet
