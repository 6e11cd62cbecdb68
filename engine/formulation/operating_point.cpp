#include "formulation/operating_point.hpp"

#include <numeric>

namespace islet {
namespace {

/// In kW or thousandths of squared voltage: how far above its function a tangent may reach and count as a
/// cut.
constexpr double cut_tolerance = 1e-3;

/// Several times as fast as hypot, whose care for overflow no power needs.
double apparent_kva(double kw, double kvar) {
    return std::sqrt(kw * kw + kvar * kvar);
}

} // namespace

Bounds IslandPeriod::voltage_range(int place) const {
    constexpr double lowest_pu = 0.5, highest_pu = 2;
    double const referred = 1 / std::sqrt(island.tree->w_scale[place]);
    if (operation.purpose == Purpose::diagnosis)
        return {lowest_pu * referred, highest_pu * referred};
    return {std::max(lowest_pu, bus(place).v_min_pu) * referred, bus(place).v_max_pu * referred};
}

std::vector<double> IslandPeriod::largest_current2() const {
    // Currents add, and none is larger than the most power at the lowest voltage.
    RadialTree const& tree = *island.tree;
    std::vector<double> current(tree.size());
    for (int k = tree.size() - 1; k > 0; --k) {
        Bounds const p = operation.model.range_of(injection(k).p_kw),
                     q = operation.model.range_of(injection(k).q_kvar);
        Bounds const v_pu = voltage_range(k);
        current[k] += apparent_kva(std::max(p.upper, -p.lower), std::max(q.upper, -q.lower)) / v_pu.lower +
                      apparent_kva(tree.shunt_kw[k], tree.shunt_kvar[k]) * v_pu.upper;
        operation.pooled.for_each_at(island.buses[k], period, [&](int, int, double kw, double kvar) {
            current[k] += operation.pooled.most_share * apparent_kva(kw, kvar) / v_pu.lower;
        });
        current[tree.parent[k]] += current[k];
    }
    for (double& each : current)
        each *= each;
    return current;
}

OperatingPoint::OperatingPoint(IslandPeriod const& where, std::span<double const> values)
    : where_{where}, solver_{*where.island.tree,
                             where.operation.network == NetworkModel::ac ? Losses::exact : Losses::ignored},
      demand_kw_(where.island.buses.size()), demand_kvar_(demand_kw_) {
    auto const value_of = [&](Expr const& expression) {
        return values.empty() ? expression.constant : expression.at(values);
    };
    PooledDemand const& pooled = where.operation.pooled;
    std::vector<double> shares;
    if (!pooled.members.empty())
        std::ranges::transform(pooled.periods[where.period].shares, std::back_inserter(shares), value_of);
    for (int k = 0; k < where.island.size(); ++k) {
        demand_kw_[k] = -value_of(where.injection(k).p_kw);
        demand_kvar_[k] = -value_of(where.injection(k).q_kvar);
        pooled.for_each_at(where.island.buses[k], where.period, [&](int, int pool, double kw, double kvar) {
            demand_kw_[k] += shares[pool] * kw;
            demand_kvar_[k] += shares[pool] * kvar;
        });
        size_kva_ += std::abs(demand_kw_[k]) + std::abs(demand_kvar_[k]);
    }
    double const root_w =
        values.empty() && !where.root_w.is_constant() ? 1 : value_of(where.root_w) / voltage_row_scale;
    if (solver_.solve(demand_kw_, demand_kvar_, root_w))
        return;
    solved_share_ = solver_.solve_largest_share(demand_kw_, demand_kvar_, root_w);
    // At the edge of collapse the slopes have no bound, and a relaxation passes its slopes on to a master.
    constexpr double share_of_edge = 0.8;
    bool const backs_off = where.operation.purpose == Purpose::relaxation;
    solved_share_ *= backs_off ? share_of_edge : 1;
    for (std::size_t k = 0; k < demand_kw_.size(); ++k) {
        demand_kw_[k] *= solved_share_;
        demand_kvar_[k] *= solved_share_;
    }
    if (backs_off)
        solver_.solve(demand_kw_, demand_kvar_, root_w);
}

double OperatingPoint::total_demand(bool reactive) const {
    auto const& demand = reactive ? demand_kvar_ : demand_kw_;
    return std::accumulate(demand.begin(), demand.end(), 0.0);
}

Tangent OperatingPoint::tangent(std::span<StateWeight const> function) const {
    Sensitivity const slope = solver_.sensitivity(function);
    Tangent result{evaluate(function, state())};
    result.expression.add(where_.root_w - voltage_row_scale * state().w[0],
                          slope.per_root_w / voltage_row_scale);
    for (int k = 0; k < where_.island.size(); ++k) {
        result.expression.add(where_.injection(k).p_kw, -slope.per_demand_kw[k])
            .add(where_.injection(k).q_kvar, -slope.per_demand_kvar[k]);
        result.expression.constant -=
            slope.per_demand_kw[k] * demand_kw_[k] + slope.per_demand_kvar[k] * demand_kvar_[k];
    }
    result.expression += where_.operation.pooled.weighted(
        where_.island.buses, where_.period, [&](int k, double kw, double kvar) {
            return slope.per_demand_kw[k] * kw + slope.per_demand_kvar[k] * kvar;
        });
    if (where_.operation.network == NetworkModel::ac && std::ranges::min(slope.per_excess_current2) < 0) {
        // A squared current lies above its own tangent by at most (2·largest current)².
        auto const largest = where_.largest_current2();
        double overshoot = 0;
        for (std::size_t k = 1; k < largest.size(); ++k)
            overshoot += std::max(0.0, -slope.per_excess_current2[k]) * 4 * largest[k];
        result.is_cut = overshoot <= cut_tolerance;
    }
    return result;
}

} // namespace islet
