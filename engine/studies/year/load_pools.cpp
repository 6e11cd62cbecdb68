#include "studies/year/load_pools.hpp"

#include "studies/year/load_groups.hpp"

#include <utility>

namespace islet {
namespace {

/// After the pool of what feeds in.
constexpr int firm_pool = 1, first_shed_pool = 2;

std::shared_ptr<std::vector<int> const> pool_numbers(LoadGroups const& groups, std::size_t members) {
    std::vector<int> pool_of(members, firm_pool);
    for (int group = 0; group < std::ssize(groups); ++group)
        for (int const member : groups[group])
            pool_of[member] = first_shed_pool + group;
    return std::make_shared<std::vector<int> const>(std::move(pool_of));
}

} // namespace

PooledProject::PooledProject(Project project, NetworkModel network) : rest{std::move(project)} {
    Circuit const circuit{rest};
    Topology const topology = normal_topology(rest, circuit);
    for (auto& load : std::exchange(rest.loads, {}))
        (network == NetworkModel::copper_plate || topology.is_live(circuit.bus(load.bus)) ? loads
                                                                                          : rest.loads)
            .push_back(std::move(load));
}

LoadPools::LoadPools(Operation& operation, Topology const& topology, std::vector<Load> const& loads,
                     Expr const& margin, double most_margin)
    : operation_{operation}, pools_(operation.periods), demand_kw_(operation.periods) {
    operation.pooled.most_share = 1 + most_margin;
    list_members(loads);
    Grouping const grouping = group_loads(operation, topology, loads_);
    auto const coarse = pool_numbers(grouping.coarse, loads.size()),
               fine = pool_numbers(grouping.fine, loads.size());
    for (int t = 0; t < operation.periods; ++t) {
        operation.pooled.periods[t].pool_of = grouping.is_tight[t] ? fine : coarse;
        add_pools(t, grouping.is_tight[t] ? grouping.fine : grouping.coarse, margin);
    }
}

void LoadPools::list_members(std::vector<Load> const& loads) {
    PooledDemand& pooled = operation_.pooled;
    std::vector<std::vector<Load const*>> by_bus(operation_.circuit.bus_count());
    for (auto const& load : loads)
        by_bus[operation_.circuit.bus(load.bus)].push_back(&load);
    pooled.periods.resize(operation_.periods);
    std::map<std::pair<std::string, double>, int> shapes;
    pooled.first_member = {0};
    for (auto const& at_bus : by_bus) {
        for (Load const* load : at_bus) {
            auto const [shape, is_new] = shapes.try_emplace({load->profile.profile, load->profile.constant},
                                                            static_cast<int>(shapes.size()));
            auto const scales = is_new ? operation_.sampler.values(load->profile) : std::vector<double>{};
            for (std::size_t t = 0; t < scales.size(); ++t)
                pooled.periods[t].scales.push_back(scales[t]);
            pooled.members.push_back({load->p_kw, load->q_kvar, shape->second});
            loads_.push_back(load);
        }
        pooled.first_member.push_back(static_cast<int>(loads_.size()));
    }
    // Until the loads are grouped.
    auto const all_firm = pool_numbers({}, loads.size());
    for (auto& period : pooled.periods)
        period.pool_of = all_firm;
}

void LoadPools::add_pools(int period, LoadGroups const& groups, Expr const& margin) {
    PooledDemand& pooled = operation_.pooled;
    std::vector<Pool>& pools = pools_[period];
    pools.resize(first_shed_pool + groups.size());
    // Beyond the first member's price, so that a pool of equal prices has exactly that one.
    std::vector<double> extra_cost(pools.size());
    double revenue = 0;
    for (int bus = 0; bus < operation_.circuit.bus_count(); ++bus) {
        pooled.for_each_at(bus, period, [&](int member, int pool, double kw, double) {
            pools[pool].demand_kw += kw;
            demand_kw_[period] += std::max(0.0, kw);
            revenue += loads_[member]->tariff * kw;
            if (pool >= first_shed_pool)
                extra_cost[pool] += kw * (shedding_price(*loads_[member]) -
                                          shedding_price(*loads_[groups[pool - first_shed_pool].front()]));
        });
    }
    operation_.pay("tariff", period, -operation_.step_h * revenue);
    std::vector<Expr>& shares = pooled.periods[period].shares;
    shares.assign(pools.size(), 1 + margin);
    shares.front() = 1;
    for (std::size_t number = first_shed_pool; number < pools.size(); ++number) {
        Pool& pool = pools[number];
        std::vector<int> const& group = groups[number - first_shed_pool];
        if (pool.demand_kw <= 0)
            continue;
        Load const& first = *loads_[group.front()];
        pool.is_mixed = group.size() > 1;
        pool.shed_kw = operation_.scope(first).variable(pool.is_mixed ? "pool_shed_kw" : "shed_kw", period,
                                                        {0, pool.demand_kw});
        pooled.shed_kw.push_back(pool.shed_kw);
        shares[number].add(pool.shed_kw, -1 / pool.demand_kw);
        operation_.pay("interruption", period,
                       operation_.step_h * (shedding_price(first) + extra_cost[number] / pool.demand_kw) *
                           pool.shed_kw);
        for (int const member : group)
            if (pool.is_mixed)
                least_mixed_price_ = std::min(least_mixed_price_, shedding_price(*loads_[member]));
    }
}

Expr LoadPools::shed_kw(int period) const {
    Expr sum;
    for (auto const& pool : pools_[period])
        if (pool.shed_kw)
            sum += pool.shed_kw;
    return sum;
}

void LoadPools::store(std::vector<double> const& values, SeriesSet& series) const {
    std::vector<double> const zeros(operation_.periods);
    PerElement served_kw(loads_.size(), zeros), served_kvar = served_kw, demand_kw = served_kw;
    for (int t = 0; t < operation_.periods; ++t) {
        auto shares = mapped<double>(pools_[t], [&](auto const& pool) {
            return pool.shed_kw ? 1 - values[pool.shed_kw.column] / pool.demand_kw : 1;
        });
        for (int bus = 0; bus < operation_.circuit.bus_count(); ++bus) {
            operation_.pooled.for_each_at(bus, t, [&](int member, int pool, double kw, double kvar) {
                demand_kw[member][t] = kw;
                served_kw[member][t] = shares[pool] * kw;
                served_kvar[member][t] = shares[pool] * kvar;
            });
        }
    }
    for (std::size_t member = 0; member < loads_.size(); ++member) {
        series.set({"loads", loads_[member]->id, "p_kw"}, std::move(served_kw[member]));
        series.set({"loads", loads_[member]->id, "q_kvar"}, std::move(served_kvar[member]));
        series.set({"loads", loads_[member]->id, "demand_kw"}, std::move(demand_kw[member]));
    }
}

double LoadPools::overlooked_saving(RadialNetwork const& network, Solution const& solution,
                                    std::span<double const> reduced_costs, double cost_weight) const {
    // The duals belong to tangents taken near this solution and not at it, so the part of a price that the
    // network adds is taken this much dearer.
    constexpr double safety = 0.5;
    if (!std::isfinite(least_mixed_price_))
        return 0;
    double const cost_factor = cost_weight * operation_.step_h;
    double saving = 0;
    network.price_demand(
        solution.values, solution, cost_factor * least_mixed_price_,
        [&](Island const& island, int period, Sensitivity const& price) {
            std::vector<Pool> const& pools = pools_[period];
            std::vector<double> gains(pools.size());
            for (int k = 0; k < island.size(); ++k) {
                operation_.pooled.for_each_at(
                    island.buses[k], period, [&](int member, int pool, double kw, double kvar) {
                        double const here = price.per_demand_kw[k] * kw + price.per_demand_kvar[k] * kvar,
                                     at_root = price.per_demand_kw[0] * kw + price.per_demand_kvar[0] * kvar;
                        gains[pool] += std::max(0.0, here + safety * std::abs(here - at_root) -
                                                         cost_factor * shedding_price(*loads_[member]) * kw);
                    });
            }
            // Less what the pool's own column has gained already.
            for (std::size_t pool = 0; pool < pools.size(); ++pool)
                if (pools[pool].is_mixed)
                    saving += std::max(0.0, gains[pool] +
                                                pools[pool].demand_kw *
                                                    std::min(0.0, reduced_costs[pools[pool].shed_kw.column]));
        });
    return saving;
}

} // namespace islet
