#include "formulation/island_limits.hpp"

#include "model/ratings.hpp"
#include "model/text.hpp"
#include "network/network_solution.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// In kVA or thousandths of squared voltage.
constexpr double tolerance = 4e-4;
constexpr double close_enough = 0.05;
constexpr std::size_t most_new_limits = 12;
/// Below this a network is collapsing, which no slack can describe.
constexpr double lowest_diagnosed_w = 0.36;

double squared(double v_pu) {
    return voltage_row_scale * v_pu * v_pu;
}

Branch const& branch_at(IslandPeriod const& where, int place) {
    return where.operation.circuit.branches()[where.island.branches[place]];
}

/// The flow away from the root, at the branch's root end or at its far end.
Complex end_flow(IslandPeriod const& where, TreeState const& state, int k, bool at_root_end) {
    RadialTree const& tree = where.island.tree;
    Complex const arriving{state.p_kw[k], state.q_kvar[k]};
    Complex const shunt = referred_end_shunt(where.operation.circuit, where.island, k);
    return at_root_end ? arriving + Complex{tree.r[k], tree.x[k]} * state.current2[k] +
                             shunt * state.w[tree.parent[k]]
                       : arriving - shunt * state.w[k];
}

double along(Complex normal, Complex power) {
    return normal.real() * power.real() + normal.imag() * power.imag();
}

std::optional<int> place_of(IslandPeriod const& where, int bus) {
    auto const found = std::ranges::find(where.island.buses, bus);
    return found == where.island.buses.end()
               ? std::nullopt
               : std::optional{static_cast<int>(found - where.island.buses.begin())};
}

} // namespace

IslandLimits::IslandLimits(IslandPeriod const& where) {
    Operation& operation = where.operation;
    if (operation.purpose == Purpose::plan)
        return;
    // Network limits are cheaper than missing power, or power at the root would be blamed for a full line.
    Scope const scope = operation.scope({"buses", where.bus(0).id});
    auto const allow = [&](Key key, char const* meaning, double price, double most = infinity) {
        allowances_[key] = operation.slack(scope, meaning, where.period, price * operation.step_h, most);
    };
    allow({Kind::low_voltage, 0}, "under_voltage", 1,
          operation.purpose == Purpose::diagnosis ? (0.95 * 0.95 - lowest_diagnosed_w) * voltage_row_scale
                                                  : infinity);
    allow({Kind::high_voltage, 0}, "over_voltage", 1);
    // Only a diagnosis needs to tell one overload from another.
    for (int k = 1; k < where.island.tree.size(); ++k)
        if (Key const key{Kind::sent_power, operation.purpose == Purpose::diagnosis ? k : 0};
            branch_at(where, k).rating_kva && !allowances_.contains(key))
            allow(key, "overload", 0.05);
    for (int hold = 0; hold < std::ssize(operation.holds); ++hold)
        if (auto const place = place_of(where, operation.holds[hold].bus))
            allow({Kind::held_up, *place, hold}, "voltage_not_held", 0.5);
}

Expr IslandLimits::allowance(Key const& key) const {
    if (allowances_.empty())
        return {};
    if (key.kind == Kind::low_voltage || key.kind == Kind::high_voltage)
        return allowances_.at({key.kind, 0});
    if (key.kind == Kind::held_up || key.kind == Kind::held_down)
        return allowances_.at({Kind::held_up, key.place, key.which});
    return allowances_.at({Kind::sent_power, allowances_.contains({Kind::sent_power, 0}) ? 0 : key.place});
}

IslandLimits::Limit IslandLimits::define(IslandPeriod const& where, Key const& key) const {
    int const k = key.place;
    RadialTree const& tree = where.island.tree;
    if (key.kind == Kind::sent_power || key.kind == Kind::received_power) {
        Complex const normal = octagon_normals.at(key.which);
        double const shunt = along(normal, referred_end_shunt(where.operation.circuit, where.island, k));
        Limit limit{{{.place = k, .p = normal.real(), .q = normal.imag()}},
                    octagon_share * branch_at(where, k).rating_kva.value_or(0)};
        if (key.kind == Kind::sent_power) {
            limit.function[0].current2 = along(normal, {tree.r[k], tree.x[k]});
            limit.function.push_back({.place = tree.parent[k], .w = shunt});
        } else {
            limit.function[0].w = -shunt;
        }
        return limit;
    }

    bool const is_floor = key.kind == Kind::low_voltage || key.kind == Kind::held_up;
    Expr w = squared(is_floor ? where.bus(k).v_min_pu : where.bus(k).v_max_pu);
    if (key.kind == Kind::held_up || key.kind == Kind::held_down) {
        VoltageHold const& hold = where.operation.holds[key.which];
        // While the generator is off its row must be idle, even where a diagnosis breaks the bus's limits.
        double const idle = allowances_.empty() ? w.constant : squared(is_floor ? 0 : 2);
        w = idle + (squared(hold.v_pu) - idle) * hold.on[where.period];
    }
    double const sign = is_floor ? -1 : 1;
    return {{{.place = k, .w = sign * voltage_row_scale * where.island.w_scale[k]}}, sign * w};
}

std::vector<IslandLimits::Breach> IslandLimits::breaches(IslandPeriod const& where, TreeState const& state,
                                                         std::vector<double> const& values,
                                                         bool lenient) const {
    RadialTree const& tree = where.island.tree;
    auto const allowed = [&](Key const& key) {
        return lenient && !allowances_.empty() ? allowance(key).at(values) : 0;
    };
    std::vector<Breach> found;

    for (Kind const kind : {Kind::low_voltage, Kind::high_voltage}) {
        std::vector<double> excess(tree.size(), -allowed({kind, 0}));
        std::vector<bool> is_worst_nearby(tree.size(), true);
        for (int k = 0; k < tree.size(); ++k) {
            double const w = voltage_row_scale * where.island.w_scale[k] * state.w[k];
            excess[k] += kind == Kind::low_voltage ? squared(where.bus(k).v_min_pu) - w
                                                   : w - squared(where.bus(k).v_max_pu);
            if (k > 0)
                is_worst_nearby[excess[k] > excess[tree.parent[k]] ? tree.parent[k] : k] = false;
        }
        for (int k = 0; k < tree.size(); ++k)
            if (is_worst_nearby[k] && excess[k] > tolerance)
                found.push_back({{kind, k}, excess[k]});
    }

    for (int hold = 0; hold < std::ssize(where.operation.holds); ++hold) {
        auto const place = place_of(where, where.operation.holds[hold].bus);
        for (Kind const kind : {Kind::held_up, Kind::held_down}) {
            if (!place)
                break;
            Key const key{kind, *place, hold};
            Limit const limit = define(where, key);
            if (double const excess = evaluate(limit.function, state) - limit.most.at(values) - allowed(key);
                excess > tolerance)
                found.push_back({key, excess});
        }
    }

    bool const overloads_are_alike = allowances_.contains({Kind::sent_power, 0});
    double const allowed_kva = overloads_are_alike ? allowed({Kind::sent_power, 0}) : 0;
    for (int k = 1; k < tree.size(); ++k) {
        auto const rating_kva = branch_at(where, k).rating_kva;
        if (!rating_kva)
            continue;
        double const most = octagon_share * *rating_kva +
                            (overloads_are_alike ? allowed_kva : allowed({Kind::sent_power, k}));
        // Most branches are far from their rating, whatever their loss and their charging at up to 2 p.u.
        Complex const shunt_kva = branch_at(where, k).end_shunt_kva;
        double const room_kva = most - (std::abs(tree.r[k]) + std::abs(tree.x[k])) * state.current2[k] -
                                4 * (std::abs(shunt_kva.real()) + std::abs(shunt_kva.imag()));
        if (room_kva > 0 &&
            state.p_kw[k] * state.p_kw[k] + state.q_kvar[k] * state.q_kvar[k] < room_kva * room_kva)
            continue;
        Breach worst{{}, tolerance};
        for (Kind const kind : {Kind::sent_power, Kind::received_power}) {
            Complex const flow = end_flow(where, state, k, kind == Kind::sent_power);
            for (int side = 0; side < std::ssize(octagon_normals) && std::norm(flow) > most * most; ++side)
                if (double const excess = along(octagon_normals[side], flow) - most; excess > worst.excess)
                    worst = {{kind, k, side}, excess};
        }
        if (worst.excess > tolerance)
            found.push_back(worst);
    }
    std::ranges::stable_sort(found, std::greater{}, &Breach::excess);
    return found;
}

Name IslandLimits::row_name(IslandPeriod const& where, Key const& key) {
    constexpr std::array meanings{"lowest_voltage", "highest_voltage", "held_up",
                                  "held_down",      "sent_rating",     "received_rating"};
    bool const of_branch = key.kind == Kind::sent_power || key.kind == Kind::received_power;
    ElementRef const owner =
        of_branch ? branch_at(where, key.place).element : ElementRef{"buses", where.bus(key.place).id};
    return where.operation.scope(owner).name(meanings.at(static_cast<std::size_t>(key.kind)), where.period);
}

void IslandLimits::write_local_row(IslandPeriod const& where, Key const& key, Limit& limit,
                                   Tangent const& tangent, double penalty) {
    Model& model = where.operation.model;
    Name const name = row_name(where, key);
    if (!limit.overrun) {
        limit.row_size = 1e-4;
        for (auto const& term : tangent.expression.terms)
            limit.row_size = std::max(limit.row_size, std::abs(term.coefficient));
        limit.overrun = model.add_column({name.owner, "overrun", name.period}, {}, penalty);
    }
    model.set_row(limit.local_row, name, tangent.expression <= limit.most + limit.row_size * limit.overrun);
}

Misfit IslandLimits::refine(IslandPeriod const& where, OperatingPoint const& point,
                            RefineRequest const& request) {
    Model& model = where.operation.model;
    Misfit misfit;
    std::vector<Key> newly_local;
    std::size_t added = 0;
    for (auto const& [key, excess] : breaches(where, point.state(), request.solution.values, true)) {
        misfit.exact = false;
        if (added == most_new_limits)
            break;
        auto const [entry, is_new] = limits_.try_emplace(key);
        Limit& limit = entry->second;
        if (is_new) {
            limit = define(where, key);
            limit.most += allowance(key);
        }
        Tangent const tangent = point.tangent(limit.function);
        if (tangent.is_cut)
            limit.cuts.push_back(model.add_row(row_name(where, key), tangent.expression <= limit.most));
        else if (request.allow_local_rows)
            newly_local.push_back(key);
        else
            continue;
        ++added;
        misfit.close = misfit.close && excess <= close_enough && where.operation.network == NetworkModel::ac;
    }
    for (auto& [key, limit] : limits_) {
        bool const is_new = std::ranges::find(newly_local, key) != newly_local.end();
        if (!is_new && !(limit.local_row && model.rows[limit.local_row.index].active))
            continue;
        misfit.has_local_rows = true;
        if (is_new || -request.solution.dual(limit.local_row) * limit.row_size > request.negligible_price)
            misfit.leans_on_local_rows = true;
        write_local_row(where, key, limit, point.tangent(limit.function), request.penalty);
    }
    return misfit;
}

void IslandLimits::drop_local_rows(Model& model) {
    for (auto const& [key, limit] : limits_)
        if (limit.local_row)
            model.rows[limit.local_row.index].active = false;
}

void IslandLimits::add_priced_functions(Solution const& solution, std::vector<StateWeight>& weights) const {
    for (auto const& [key, limit] : limits_) {
        double price = -solution.dual(limit.local_row);
        for (RowId const cut : limit.cuts)
            price -= solution.dual(cut);
        for (auto const& term : limit.function)
            weights.push_back(
                {term.place, price * term.w, price * term.p, price * term.q, price * term.current2});
    }
}

std::vector<BrokenLimit> IslandLimits::broken(IslandPeriod const& where, OperatingPoint const& point,
                                              std::vector<double> const& values) const {
    std::vector<BrokenLimit> all;
    std::string const when = where.operation.sampler.horizon().label(where.period);
    for (auto const& [key, excess] : breaches(where, point.state(), values, false)) {
        if (excess < 10 * tolerance)
            continue;
        Bus const& bus = where.bus(key.place);
        double const v_pu =
            std::sqrt(std::max(0.0, point.state().w[key.place] * where.island.w_scale[key.place]));
        auto const add = [&](std::string kind, ElementRef const& element, std::string const& text) {
            all.push_back({std::move(kind),
                           excess,
                           {Severity::error, describe(element) + " " + text, element, where.period}});
        };
        if (key.kind == Kind::low_voltage) {
            add("low", {"buses", bus.id},
                fmt::format(
                    "falls to {:.4f} p.u. at {} even with all the support there is; its limit is {}. "
                    "Add generation or a capacitor near it, raise the source's voltage, or let load be shed.",
                    v_pu, when, exact(bus.v_min_pu)));
        } else if (key.kind == Kind::high_voltage) {
            add("high", {"buses", bus.id},
                fmt::format("rises to {:.4f} p.u. at {} whatever the plan; its limit is {}. "
                            "Lower the source's voltage, change a tap, or remove capacitors.",
                            v_pu, when, exact(bus.v_max_pu)));
        } else if (key.kind == Kind::held_up || key.kind == Kind::held_down) {
            VoltageHold const& hold = where.operation.holds[key.which];
            add("hold " + hold.generator.id, hold.generator,
                fmt::format("must run at {}, but can bring its bus only to {:.4f} p.u., not {}. "
                            "Widen its reactive range or change the voltage that it holds.",
                            when, v_pu, exact(hold.v_pu)));
        } else {
            Branch const& branch = branch_at(where, key.place);
            double const kva =
                std::abs(end_flow(where, point.state(), key.place, key.kind == Kind::sent_power));
            add("rating " + branch.element.id, branch.element,
                fmt::format("must carry {} kVA at {}, which is {} kVA more than a plan may put on its {} kVA "
                            "rating (92% to 100% of it, by "
                            "power factor). Raise the rating, add generation beyond it, or let load be shed.",
                            rounded(kva), when, rounded(excess), rounded(branch.rating_kva.value_or(0))));
        }
    }
    return all;
}

} // namespace islet
