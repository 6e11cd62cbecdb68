#include "studies/year/load_groups.hpp"

#include "network/evaluator.hpp"

#include <set>

namespace islet {
namespace {

constexpr std::size_t most_coarse_groups = 8, most_fine_groups = 32; // Each is a column a period.
/// Against the others' kW: how much more finely the loads behind a broken limit are told apart.
constexpr double stressed_weight = 16;

/// Where and when the grids alone could not serve the loads, or would be dearer than shedding them.
class Screening {
public:
    Screening(Operation const& operation, double least_price)
        : is_tight(operation.periods), is_stressed(operation.circuit.bus_count()), operation_{operation},
          least_price_{least_price} {}

    std::vector<bool> is_tight, is_stressed;

    void screen(Island const& island) {
        auto const* grid = find_by_id(operation_.project.grids, island.source.element.id);
        if (!grid) {
            is_tight.assign(is_tight.size(), true);
            return;
        }
        // Margins, since screening must not miss a period.
        constexpr double with_losses = 1.25, near_peak = 0.9;
        auto const buy_price = operation_.sampler.values(grid->buy_price);
        Evaluator network{operation_.project, operation_.circuit, island,
                          operation_.network == NetworkModel::ac ? Losses::exact : Losses::ignored};
        std::vector<double> supply_kw(operation_.periods, infinity);
        for (int t = 0; t < operation_.periods; ++t)
            if (solve(network, t) && keeps_limits(island, network.flow()))
                supply_kw[t] = network.flow().supply_kw();
        double peak_kw = 0;
        for (double const kw : supply_kw)
            peak_kw = std::isfinite(kw) ? std::max(peak_kw, kw) : peak_kw;
        double const most_kw = std::min(grid->import_limit_kw.value_or(infinity),
                                        grid->demand_charge > 0 ? near_peak * peak_kw : infinity);
        for (int t = 0; t < operation_.periods; ++t)
            if (supply_kw[t] >= most_kw || with_losses * buy_price[t] > least_price_)
                is_tight[t] = true;
    }

private:
    bool solve(Evaluator& network, int period) const {
        Island const& island = network.island;
        std::vector<double> demand_kw(island.buses.size()), demand_kvar(island.buses.size());
        for (std::size_t k = 0; k < island.buses.size(); ++k)
            operation_.pooled.for_each_at(island.buses[k], period, [&](int, int, double kw, double kvar) {
                demand_kw[k] += kw;
                demand_kvar[k] += kvar;
            });
        return network.solve(demand_kw, demand_kvar);
    }

    bool keeps_limits(Island const& island, IslandFlow const& flow) {
        std::vector<bool> is_low(island.buses.size()), is_behind_overload = is_low;
        for (auto const& breach : flow.breaches(Ratings::inner_circle))
            if (breach.kind == Breach::Kind::low_voltage || breach.kind == Breach::Kind::overload)
                (breach.is_of_voltage() ? is_low : is_behind_overload)[breach.place] = true;
        bool keeps = true;
        for (int k = 1; k < island.size(); ++k) {
            is_behind_overload[k] = is_behind_overload[k] || is_behind_overload[island.parents()[k]];
            if (is_behind_overload[k] || is_low[k]) {
                is_stressed[island.buses[k]] = true;
                keeps = false;
            }
        }
        return keeps;
    }

    Operation const& operation_;
    double least_price_;
};

/// By bus: its turn in a walk of its island that finishes each lateral before the next.
std::vector<int> walking_order(Topology const& topology) {
    std::vector<int> turn_of(topology.island_of.size());
    for (auto const& island : topology.islands) {
        std::vector<int> beyond(island.buses.size(), 1), next(island.buses.size(), 1);
        for (int k = island.size() - 1; k > 0; --k)
            beyond[island.parents()[k]] += beyond[k];
        for (int k = 1; k < island.size(); ++k) {
            int& turn = next[island.parents()[k]];
            turn_of[island.buses[k]] = turn;
            next[k] = turn + 1;
            turn += beyond[k];
        }
    }
    return turn_of;
}

template <class KeyOf>
LoadGroups grouped_by(std::vector<int> const& members, KeyOf key_of) {
    std::map<decltype(key_of(0)), std::vector<int>> by_key;
    for (int const member : members)
        by_key[key_of(member)].push_back(member);
    LoadGroups groups;
    groups.reserve(by_key.size());
    for (auto& [key, group] : by_key)
        groups.push_back(std::move(group));
    return groups;
}

void halve_the_heaviest(LoadGroups& groups, std::function<double(int)> const& weight_of) {
    auto const heft = [&](std::vector<int> const& group) {
        double sum = sum_of(group, [&](int const member) { return weight_of(member); });
        return group.size() > 1 ? sum : -1;
    };
    while (groups.size() < most_fine_groups) {
        std::vector<int>& heaviest = *std::ranges::max_element(groups, {}, heft);
        if (heaviest.size() == 1)
            return;
        std::vector<int> half{heaviest.begin() + std::ssize(heaviest) / 2, heaviest.end()};
        heaviest.resize(heaviest.size() / 2);
        groups.push_back(std::move(half));
    }
}

} // namespace

Grouping group_loads(Operation const& operation, Topology const& topology,
                     std::vector<Load const*> const& loads) {
    std::vector<int> sheddable;
    std::set<double> prices;
    for (int member = 0; member < std::ssize(loads); ++member) {
        if (loads[member]->interruption_cost) {
            sheddable.push_back(member);
            prices.insert(shedding_price(*loads[member]));
        }
    }
    std::vector<bool> const never(operation.periods);
    if (sheddable.size() <= most_coarse_groups)
        return {grouped_by(sheddable, [](int member) { return member; }), {}, never};
    if (operation.network == NetworkModel::copper_plate)
        return {grouped_by(sheddable, [&](int member) { return shedding_price(*loads[member]); }), {}, never};

    auto const bus_of = [&](int member) { return operation.circuit.bus(loads[member]->bus); };
    auto const kind_of = [&](int member) {
        double const price = shedding_price(*loads[member]);
        return std::pair{topology.island_of[bus_of(member)],
                         prices.size() <= most_coarse_groups ? price : std::logb(price)};
    };
    std::ranges::stable_sort(sheddable, {}, [&, turn_of = walking_order(topology)](int member) {
        return turn_of[bus_of(member)];
    });
    Screening screening{operation, *prices.begin()};
    for (auto const& group : grouped_by(sheddable, [&](int member) { return kind_of(member).first; }))
        screening.screen(topology.islands[kind_of(group.front()).first]);
    auto const is_stressed = [&](int member) -> bool { return screening.is_stressed[bus_of(member)]; };
    Grouping grouping{grouped_by(sheddable, kind_of),
                      grouped_by(sheddable,
                                 [&](int member) {
                                     return std::pair{kind_of(member), is_stressed(member)};
                                 }),
                      screening.is_tight};
    // Cheap loads are shed first, so it is they that are worth telling apart.
    std::vector<double> weights(loads.size());
    for (int const member : sheddable)
        weights[member] =
            std::abs(loads[member]->p_kw) * (is_stressed(member) ? stressed_weight : 1) /
            std::max(shedding_price(*loads[member]), negligible_share * *prices.rbegin() + roundoff);
    halve_the_heaviest(grouping.fine, [&](int member) { return weights[member]; });
    return grouping;
}

} // namespace islet
