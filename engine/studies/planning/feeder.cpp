#include "studies/planning/feeder.hpp"

#include "model/text.hpp"
#include "model/validation.hpp"
#include "network/batch_flow.hpp"
#include "network/tree_solver.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/common/replay.hpp"
#include "studies/common/shared_bus.hpp"

#include <fmt/format.h>

namespace islet {

Problems check_feeder(Project const& project, Study const& study, std::string const& grid) {
    if (project.grids.empty())
        return {{Severity::error,
                 {"studies", study.id},
                 "grid",
                 "This study plans a feeder that trades with the grid, and the project has none. Add one."}};
    if (Problems unnamed = check_feeder_name(project, study, grid); !unnamed.empty())
        return unnamed;
    if (Problems dc = require_ac(project, study); !dc.empty())
        return dc;
    return grids_sharing_a_bus(project);
}

Project feeder_project(Project const& project, std::string const& grid) {
    Project feeder = fed_by(project, grid);
    feeder.batteries = {};
    feeder.soft_open_points = {};
    feeder.compensators = {};
    feeder.trucks = {};
    feeder.roads = {};
    feeder.road_nodes = {};
    return feeder;
}

Messages feeder_notes(Project const& whole, Project const& feeder) {
    Messages notes = coverage_note(whole, feeder);
    Grid const& grid = feeder.grids.front();
    std::vector<std::string> idle = ids_of(whole.batteries);
    for (auto const& more :
         {ids_of(whole.trucks), ids_of(whole.soft_open_points), ids_of(whole.compensators)})
        idle.insert(idle.end(), more.begin(), more.end());
    if (!idle.empty())
        notes.push_back(
            {whole.batteries.empty() ? Severity::note : Severity::warning,
             fmt::format(
                 "A plan leaves the project's batteries, trucks, compensators and soft open points idle: {}.",
                 listed(idle, 6))});
    if (grid.demand_charge > 0)
        notes.push_back({Severity::warning,
                         "The grid's demand charge is not part of this study's costs.",
                         {"grids", grid.id}});
    return notes;
}

Feeder::Feeder(Project const& feeder)
    : project_{feeder}, circuit_{feeder},
      topology_{find_islands(circuit_, circuit_.normally_closed(),
                             {{{"grids", grid().id}, circuit_.bus(grid().bus), grid().v_pu}})} {
    for (int place = 0; place < size(); ++place) {
        Bus const& bus = bus_at(place);
        double const scale = island().w_scale[place];
        w_limits_.emplace_back(bus.v_min_pu * bus.v_min_pu / scale, bus.v_max_pu * bus.v_max_pu / scale);
        if (place > 0 && branch_at(place).is_rated())
            rated_.push_back(place);
    }
}

void Feeder::flow(int count, Fill const& fill, Visit const& visit) const {
    int const buses = size(), chunk = std::max(1, 256 / buses) * SnapshotBatch::lanes;
    std::vector<double> kw(static_cast<std::size_t>(buses) * chunk), kvar(kw.size());
    auto const row = [&](std::vector<double>& values, int index) {
        return std::span{values}.subspan(static_cast<std::size_t>(index) * buses, buses);
    };
    TreeState state{std::vector<double>(buses), {0}, {0}};
    SnapshotBatch batch{buses, chunk};
    for (int first = 0; first < count; first += chunk) {
        int const used = std::min(chunk, count - first);
        std::ranges::fill(kw, 0);
        std::ranges::fill(kvar, 0);
        if (used < chunk)
            batch = {buses, used};
        for (int index = 0; index < used; ++index) {
            auto const one_kw = row(kw, index), one_kvar = row(kvar, index);
            fill(first + index, one_kw, one_kvar);
            batch.root_w(index) = root_w();
            for (int place = 0; place < buses; ++place) {
                batch.demand_kw(place, index) = one_kw[place];
                batch.demand_kvar(place, index) = one_kvar[place];
            }
        }
        solve_batch(island().tree, batch, {.threads = 1});
        for (int index = 0; index < used; ++index) {
            for (int place = 0; place < buses; ++place)
                state.w[place] = batch.w(place, index);
            if (batch.solved(index) && !rated_.empty())
                complete_flows(island().tree, Losses::exact, row(kw, index), row(kvar, index), state);
            state.p_kw[0] = batch.supply_kw(index);
            visit(first + index, batch.solved(index) ? &state : nullptr);
        }
    }
}

Breach Feeder::breach(TreeState const* state) const {
    using enum Breach::Kind;
    if (!state)
        return {collapse, 1e3};
    // A little inside what the warnings of a power flow notice.
    Breach worst{.excess = 5e-7};
    auto const consider = [&](Breach const& other) { worst = other.excess > worst.excess ? other : worst; };
    for (int place = 0; place < size(); ++place) {
        auto const [low, high] = w_limits_[place];
        if (double const w = state->w[place]; w < low || w > high) {
            double const v_pu = std::sqrt(std::max(0.0, w) * island().w_scale[place]);
            consider(w < low ? Breach{low_voltage, bus_at(place).v_min_pu - v_pu, place, v_pu}
                             : Breach{high_voltage, v_pu - bus_at(place).v_max_pu, place, v_pu});
        }
    }
    for (int const place : rated_)
        for (auto const& [flow_kva, v_pu] : ends_of(*state, place))
            if (double const most_kva = branch_at(place).most_kva(v_pu);
                std::norm(flow_kva) > most_kva * most_kva)
                consider({overload, std::abs(flow_kva) / most_kva - 1, place, v_pu});
    // A limit of zero has no share.
    constexpr double least_base_kw = 1000;
    double const supply_kw = state->p_kw[0];
    if (auto const limit = grid().import_limit_kw)
        consider({import_limit, (supply_kw - *limit) / std::max(*limit, least_base_kw), 0, supply_kw});
    if (auto const limit = grid().export_limit_kw)
        consider({export_limit, (-supply_kw - *limit) / std::max(*limit, least_base_kw), 0, -supply_kw});
    return worst ? worst : Breach{};
}

ElementRef Feeder::element_of(Breach const& breach) const {
    using enum Breach::Kind;
    if (breach.kind == low_voltage || breach.kind == high_voltage)
        return {"buses", bus_at(breach.place).id};
    return breach.kind == overload ? branch_at(breach.place).element : ElementRef{"grids", grid().id};
}

std::string Feeder::words(Breach const& breach) const {
    std::string name = describe(element_of(breach));
    name = lower_case(name.substr(0, 1)) + name.substr(1);
    Bus const& bus = bus_at(breach.place);
    switch (breach.kind) {
    case Breach::Kind::low_voltage:
        return fmt::format("{} falls to {:.4f} p.u. against a limit of {}", name, breach.value,
                           exact(bus.v_min_pu));
    case Breach::Kind::high_voltage:
        return fmt::format("{} rises to {:.4f} p.u. against a limit of {}", name, breach.value,
                           exact(bus.v_max_pu));
    case Breach::Kind::overload:
        return fmt::format("{} carries {} against a rating of {}", name,
                           branch_at(breach.place).rating_text(breach.value, 1 + breach.excess),
                           branch_at(breach.place).rating_text(breach.value));
    case Breach::Kind::import_limit:
        return fmt::format("{} supplies {} kW against a limit of {}", name, rounded(breach.value),
                           rounded(grid().import_limit_kw.value_or(0)));
    case Breach::Kind::export_limit:
        return fmt::format("{} takes {} kW against a limit of {}", name, rounded(breach.value),
                           rounded(grid().export_limit_kw.value_or(0)));
    default:
        return "the voltage collapses";
    }
}

bool Feeder::confirm(Project const& planned, Result& result) const {
    int const periods = result.horizon.periods;
    ElementRef const root{"grids", grid().id};
    auto& supply_kw = result.series.set({root.list, root.id, "p_kw"}, std::vector<double>(periods));
    auto& supply_kvar = result.series.set({root.list, root.id, "q_kvar"}, supply_kw);
    BusDemand const demand = demand_of(planned, circuit_, result.series);
    NetworkSolution solution{circuit_, periods};
    IslandOutcome const outcome = solve_island(
        circuit_, {island(), demand, 0, std::vector<double>(periods, grid().v_pu)}, solution, {});
    if (outcome.divergence) {
        result = {.study = result.study,
                  .kind = result.kind,
                  .status = Status::no_plan,
                  .currency = result.currency,
                  .fingerprint = result.fingerprint,
                  .horizon = result.horizon,
                  .messages = {divergence_message(planned, *outcome.divergence, result.horizon)}};
        return false;
    }
    supply_kw = outcome.supply_kw;
    supply_kvar = outcome.supply_kvar;
    Messages warnings = limit_warnings(planned, circuit_, solution, result.horizon);
    warn_outside(warnings, root, supply_kw,
                 {-grid().export_limit_kw.value_or(infinity), grid().import_limit_kw.value_or(infinity)},
                 "supplies", " kW", result.horizon);
    result.messages.insert(result.messages.begin(), warnings.begin(), warnings.end());
    store_network(
        planned, circuit_, std::move(solution),
        [&](int branch, int) -> bool { return topology_.closed[branch]; }, result);
    add_energy_metrics(planned, result);
    return true;
}

} // namespace islet
