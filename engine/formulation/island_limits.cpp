#include "formulation/island_limits.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// In kVA or thousandths of squared voltage.
constexpr double tolerance = 4e-4;
constexpr double close_enough = 0.05;       // In kVA: the exact plan can mend so small an excess.
constexpr std::size_t most_new_limits = 12; // Once the worst hold, most others do too.
/// Below this a network is collapsing, which no slack can describe.
constexpr double lowest_diagnosed_w = 0.36;

double squared(double v_pu) {
    return voltage_row_scale * v_pu * v_pu;
}

Branch const& branch_at(IslandPeriod const& where, int place) {
    return where.operation.circuit.branches()[where.island.branches[place]];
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
    for (int k = 1; k < where.island.size(); ++k)
        if (Key const key{Kind::rating, operation.purpose == Purpose::diagnosis ? k : 0};
            branch_at(where, k).is_rated() && !allowances_.contains(key))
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
    return allowances_.at({Kind::rating, allowances_.contains({Kind::rating, 0}) ? 0 : key.place});
}

void IslandLimits::define(IslandPeriod const& where, TreeState const& state, Key const& key,
                          Limit& limit) const {
    int const k = key.place;
    if (key.kind == Kind::rating) {
        auto [function, most_kva] = rating_limit(where.operation.circuit, where.island, state, key.side);
        limit.function = std::move(function);
        limit.most = most_kva;
        return;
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
    limit.function = {{.place = k, .w = sign * voltage_row_scale * where.island.tree->w_scale[k]}};
    limit.most = sign * w;
}

std::vector<IslandLimits::Breach> IslandLimits::breaches(IslandPeriod const& where, TreeState const& state,
                                                         std::vector<double> const& values,
                                                         bool lenient) const {
    RadialTree const& tree = *where.island.tree;
    auto const allowed = [&](Key const& key) {
        return lenient && !allowances_.empty() ? allowance(key).at(values) : 0;
    };
    std::vector<Breach> found;

    for (Kind const kind : {Kind::low_voltage, Kind::high_voltage}) {
        std::vector<double> excess(tree.size(), -allowed({kind, 0}));
        std::vector<bool> is_worst_nearby(tree.size(), true);
        for (int k = 0; k < tree.size(); ++k) {
            double const w = voltage_row_scale * where.island.tree->w_scale[k] * state.w[k];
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
            Limit limit;
            define(where, state, key, limit);
            if (double const excess = evaluate(limit.function, state) - limit.most.at(values) - allowed(key);
                excess > tolerance)
                found.push_back({key, excess});
        }
    }

    bool const overloads_are_alike = allowances_.contains({Kind::rating, 0});
    double const allowed_kva = overloads_are_alike ? allowed({Kind::rating, 0}) : 0;
    for (int k = 1; k < tree.size(); ++k) {
        if (!branch_at(where, k).is_rated())
            continue;
        double const spare_kva = overloads_are_alike ? allowed_kva : allowed({Kind::rating, k});
        if (auto const worst =
                plan_overload(where.operation.circuit, where.island, state, k, spare_kva + tolerance))
            found.push_back({{Kind::rating, k, 0, worst->side}, worst->excess_kva - spare_kva});
    }
    std::ranges::stable_sort(found, std::greater{}, &Breach::excess);
    return found;
}

Name IslandLimits::row_name(IslandPeriod const& where, Key const& key) {
    constexpr std::array meanings{"lowest_voltage", "highest_voltage", "held_up",
                                  "held_down",      "received_rating", "sent_rating"};
    bool const of_branch = key.kind == Kind::rating;
    ElementRef const owner =
        of_branch ? branch_at(where, key.place).element : ElementRef{"buses", where.bus(key.place).id};
    return where.operation.scope(owner).name(
        meanings.at(static_cast<std::size_t>(key.kind) + (key.side.at_root_end ? 1 : 0)), where.period);
}

void IslandLimits::write_local_row(IslandPeriod const& where, Key const& key, Limit& limit,
                                   Tangent const& tangent, double penalty) {
    Model& model = where.operation.model;
    Name const name = row_name(where, key);
    if (!limit.overrun) {
        limit.row_size = least_shown;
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
        if (is_new || key.side.of_current) {
            define(where, point.state(), key, limit);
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
        if (key.side.of_current) {
            define(where, point.state(), key, limit);
            limit.most += allowance(key);
        }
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
            std::sqrt(std::max(0.0, point.state().w[key.place] * where.island.tree->w_scale[key.place]));
        auto const add = [&](std::string kind, ElementRef const& element, std::string const& text) {
            all.push_back({std::move(kind),
                           excess,
                           {Severity::error, describe(element) + " " + text, element, where.period}});
        };
        if (key.kind == Kind::low_voltage) {
            add("low", ref_of(bus),
                fmt::format(
                    "falls to {:.4f} p.u. at {} even with all the support there is; its limit is {}. "
                    "Add generation or a capacitor near it, raise the source's voltage, or let load be shed.",
                    v_pu, when, exact(bus.v_min_pu)));
        } else if (key.kind == Kind::high_voltage) {
            add("high", ref_of(bus),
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
            BranchEnd const end = branch_ends(where.operation.circuit, where.island, point.state(), key.place)
                                      .at(key.side.at_root_end ? 0 : 1);
            double const most_kva = branch.most_kva(end.v_pu);
            add("rating " + branch.element.id, branch.element,
                fmt::format(
                    "must carry {} at {}, which is {} more than a plan may put on its {} rating (92% to "
                    "100% of it, by power factor). Raise the rating, add generation beyond it, or let "
                    "load be shed.",
                    branch.rating_text(end.v_pu, std::abs(end.flow_kva) / most_kva), when,
                    branch.rating_text(end.v_pu, excess / most_kva), branch.rating_text(end.v_pu)));
        }
    }
    return all;
}

} // namespace islet
