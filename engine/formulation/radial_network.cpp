#include "formulation/radial_network.hpp"

#include "formulation/island_balance.hpp"
#include "formulation/island_limits.hpp"
#include "model/text.hpp"
#include "network/radial/tree_limits.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

namespace islet {
namespace {

/// The cell's own columns are the model's last, from `first_column`.
std::vector<int> inputs_of(IslandPeriod const& where, int first_column) {
    std::vector<int> inputs(where.operation.model.columns.size() - first_column);
    std::iota(inputs.begin(), inputs.end(), first_column);
    auto const add = [&](Expr const& expression) {
        for (auto const& term : expression.terms)
            inputs.push_back(term.column);
    };
    // What the root injects changes no flow.
    for (int k = 1; k < where.island.size(); ++k) {
        add(where.injection(k).p_kw);
        add(where.injection(k).q_kvar);
    }
    add(where.operation.pooled.weighted(where.island.buses, where.period,
                                        [](int, double, double) { return 1; }));
    for (auto const& hold : where.operation.holds)
        add(hold.on[where.period]);
    return inputs;
}

} // namespace

struct RadialNetwork::Cell {
    /// A refinement that added nothing, as another would not until the inputs move. So a feeder in which
    /// nothing is decided is solved once.
    struct Rest {
        std::vector<double> inputs;
        double coarseness = 0;
        bool allows_local_rows = false;
        Misfit misfit;
    };

    IslandPeriod where;
    std::vector<IslandBalance> balances;
    IslandLimits limits;
    /// The columns that its flows and its rows depend on.
    std::vector<int> inputs;
    std::optional<Rest> rest;
};

RadialNetwork::~RadialNetwork() = default;

RadialNetwork::RadialNetwork(Operation& operation, TopologySchedule topologies)
    : operation_{operation}, topologies_{std::move(topologies)} {
    for (int t = 0; t < operation.periods; ++t) {
        operation.control.throw_if_stopped();
        for (auto const& island : topologies_[t]->islands)
            add_cell(island, t);
    }
}

void RadialNetwork::add_cell(Island const& island, int period) {
    IslandPeriod where{operation_, island, period,
                       voltage_row_scale * island.source.v_pu * island.source.v_pu};
    auto const first_column = static_cast<int>(operation_.model.columns.size());
    Bus const& root = where.bus(0);
    if (!island.source.is_grid()) {
        Scope const scope = operation_.scope(root);
        double const lowest_pu = std::max(0.5, root.v_min_pu);
        where.root_w = scope.variable(
            "v_squared_thousandths", period,
            {voltage_row_scale * lowest_pu * lowest_pu, voltage_row_scale * root.v_max_pu * root.v_max_pu});
        scope.prefer_zero("nominal_voltage", period, where.root_w - voltage_row_scale);
    }
    OperatingPoint const first{where, {}};
    note_divergence(where, first);
    std::string const place = topologies_[period]->islands.size() > 1 ? root.id : "";
    Cell cell{where, {IslandBalance{where, PowerKind::active, first, place}}, IslandLimits{where}};
    if (!island.source.is_grid() && !root.dc)
        cell.balances.emplace_back(where, PowerKind::reactive, first, place);
    cell.inputs = inputs_of(where, first_column);
    cells_.push_back(std::move(cell));
}

bool RadialNetwork::note_divergence(IslandPeriod const& where, OperatingPoint const& point) {
    if (point.solved_share() >= 1)
        return false;
    if (!divergence_ || point.solved_share() < divergence_->solvable_share)
        divergence_ = locate_divergence(where.island, point.state(), where.period, point.solved_share());
    return true;
}

Misfit RadialNetwork::refine(Cell& cell, RefineRequest const& request) {
    std::vector<double> const& values = request.solution.values;
    if (auto const &rest = cell.rest;
        rest &&
        (rest->misfit.exact ||
         (rest->coarseness == request.coarseness && rest->allows_local_rows == request.allow_local_rows)) &&
        std::ranges::equal(cell.inputs, rest->inputs, [&](int column, double before) {
            return std::abs(values[column] - before) <= 10 * roundoff;
        }))
        return rest->misfit;
    std::size_t const rows = operation_.model.rows.size();
    OperatingPoint const point{cell.where, values};
    bool const diverges = note_divergence(cell.where, point);
    Misfit misfit{.exact = !diverges, .close = !diverges};
    for (auto& balance : cell.balances)
        misfit += balance.refine(cell.where, point, request);
    misfit += cell.limits.refine(cell.where, point, request);
    cell.rest.reset();
    if (!diverges && !misfit.has_local_rows && operation_.model.rows.size() == rows) {
        auto& rest = cell.rest.emplace(Cell::Rest{{}, request.coarseness, request.allow_local_rows, misfit});
        for (int const column : cell.inputs)
            rest.inputs.push_back(values[column]);
    }
    return misfit;
}

Misfit RadialNetwork::refine(RefineRequest const& request) {
    Misfit misfit;

    for (auto& cell : cells_) {
        if (request.should_abandon())
            return {.exact = false, .close = false};
        misfit += refine(cell, request);
    }
    return misfit;
}

std::optional<double> RadialNetwork::cut_near(Solution const& blend) {
    double understated = 0;
    for (auto& cell : approximates() ? std::span{cells_} : std::span<Cell>{}) {
        OperatingPoint const point{cell.where, blend.values};
        if (point.solved_share() < 1)
            return std::nullopt;
        for (auto& balance : cell.balances)
            understated += balance.cut_near(cell.where, point, blend);
    }
    return understated;
}

bool RadialNetwork::cuts_are_proven() const {
    return std::ranges::all_of(cells_, [](Cell const& cell) {
        return std::ranges::all_of(cell.balances, &IslandBalance::cuts_are_proven);
    });
}

void RadialNetwork::drop_local_rows() {
    for (auto& cell : cells_) {
        cell.limits.drop_local_rows(operation_.model);
        for (auto& balance : cell.balances)
            balance.unpin(operation_.model);
    }
}

void RadialNetwork::extend_local_rows() {
    for (auto& cell : cells_) {
        cell.rest.reset(); // The next refinement lifts the caps.
        for (auto& balance : cell.balances)
            balance.cap(cell.where);
    }
}

std::vector<Preference> RadialNetwork::leanings(Solution const& priced) const {
    constexpr double usual_departure = voltage_row_scale * (1.05 * 1.05 - 1);
    std::vector<Preference> nominal;
    for (auto const& cell : cells_) {
        IslandPeriod const& where = cell.where;
        if (!approximates() || where.root_w.is_constant() || where.island.size() == 1)
            continue;
        double worth = 0;
        for (auto const& balance : cell.balances) {
            StateWeight const price = balance.priced_supply(priced);
            for (int k = 0; k < where.island.size(); ++k)
                worth += (std::abs(price.p * where.injection(k).p_kw.at(priced.values)) +
                          std::abs(price.q * where.injection(k).q_kvar.at(priced.values))) /
                         2;
            worth += operation_.pooled
                         .weighted(where.island.buses, where.period,
                                   [&](int, double kw, double kvar) {
                                       return (std::abs(price.p * kw) + std::abs(price.q * kvar)) / 2;
                                   })
                         .at(priced.values);
        }
        nominal.push_back({operation_.scope({"buses", where.bus(0).id}).name("nominal_voltage", where.period),
                           where.root_w - voltage_row_scale, worth / usual_departure});
    }
    return nominal;
}

std::vector<Preference> RadialNetwork::moving_parts() const {
    std::vector<double> weights(approximates() ? operation_.model.columns.size() : 0);
    auto const add = [&](Expr const& expression) {
        for (auto const& [column, coefficient] : expression.terms)
            weights[column] += std::abs(coefficient);
    };
    for (auto const& cell : cells_) {
        IslandPeriod const& where = cell.where;
        if (!approximates() || where.island.size() == 1)
            continue;
        add(where.root_w);
        // What the root injects changes no flow.
        for (int k = 1; k < where.island.size(); ++k) {
            add(where.injection(k).p_kw);
            add(where.injection(k).q_kvar);
        }
    }
    for (Var const shed_kw : operation_.pooled.shed_kw)
        if (approximates())
            add(shed_kw);
    std::vector<Preference> parts;
    for (int column = 0; column < std::ssize(weights); ++column)
        if (weights[column] > 0)
            parts.push_back({operation_.model.columns[column].name, Var{column}, weights[column]});
    return parts;
}

NetworkSolution RadialNetwork::solve(std::vector<double> const& values, SeriesSet& series) const {
    NetworkSolution solution{operation_.circuit, operation_.periods};
    for (auto const& cell : cells_) {
        OperatingPoint const point{cell.where, values};
        Island const& island = cell.where.island;
        solution.record(operation_.circuit, island, point.state(), cell.where.period);
        if (island.source.is_grid())
            series.at(island.source.element, "q_kvar")[cell.where.period] = point.state().q_kvar[0];
    }
    return solution;
}

void RadialNetwork::price_demand(std::vector<double> const& values, Solution const& pricing,
                                 double least_price, DemandPrices const& visit) const {
    for (auto const& cell : cells_) {
        auto priced = mapped<StateWeight>(
            cell.balances, [&](auto const& balance) { return balance.priced_supply(pricing); });
        cell.limits.add_priced_functions(pricing, priced);
        // Short of voltage collapse, a kW of demand takes less than two from the source.
        bool const is_cheap = 2 * std::abs(priced.front().p) <= least_price &&
                              std::all_of(priced.begin() + 1, priced.end(), [](StateWeight const& term) {
                                  return term.w == 0 && term.p == 0 && term.q == 0 && term.current2 == 0;
                              });
        if (!is_cheap)
            visit(cell.where.island, cell.where.period,
                  OperatingPoint{cell.where, values}.sensitivity(priced));
    }
}

PerElement RadialNetwork::marginal_prices(std::vector<double> const& values, Solution const& pricing) const {
    PerElement prices(operation_.circuit.bus_count(), std::vector<double>(operation_.periods));
    price_demand(values, pricing, 0, [&](Island const& island, int period, Sensitivity const& price) {
        for (std::size_t k = 0; k < price.per_demand_kw.size(); ++k)
            prices[island.buses[k]][period] = price.per_demand_kw[k] / operation_.step_h;
    });
    return prices;
}

Messages RadialNetwork::broken_limits(std::vector<double> const& values) const {
    std::map<std::string, BrokenLimit> worst;
    std::map<std::string, std::set<int>> periods;
    for (auto const& cell : cells_) {
        for (auto& limit : cell.limits.broken(cell.where, {cell.where, values}, values)) {
            periods[limit.kind].insert(cell.where.period);
            if (BrokenLimit& known = worst[limit.kind]; limit.amount > known.amount * (1 + solver_tolerance))
                known = std::move(limit);
        }
    }
    Messages messages;
    for (auto& [kind, limit] : worst) {
        if (auto const& when = periods[kind]; when.size() > 1)
            limit.message.text += fmt::format(" Such a limit fails in {} periods, the first at {}.",
                                              when.size(), operation_.sampler.horizon().label(*when.begin()));
        messages.push_back(std::move(limit.message));
    }
    return messages;
}

} // namespace islet
