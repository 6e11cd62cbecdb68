#include "formulation/switching.hpp"

#include "network/disjoint_sets.hpp"

#include <set>

namespace islet {
namespace {

SwitchingStage find_zones(Operation const& operation, int period) {
    Circuit const& circuit = operation.circuit;
    SwitchingStage stage;
    DisjointSets joined{circuit.bus_count()};
    for (auto const& branch : circuit.branches()) {
        bool const is_closed =
            operation.outage.given_state(branch.element.id, branch.switch_state, period).value_or(false);
        stage.closed.emplace_back(is_closed ? 1.0 : 0.0);
        if (is_closed)
            joined.join(branch.from, branch.to);
    }
    std::map<int, int> numbers;
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        stage.zone_of.push_back(
            numbers.try_emplace(joined.find(bus), static_cast<int>(numbers.size())).first->second);
    stage.has_grid.resize(numbers.size());
    for (auto const& grid : operation.project.grids)
        if (operation.outage.works(grid.id, period))
            stage.has_grid[stage.zone_of[circuit.bus(grid.bus)]] = true;
    return stage;
}

void add_ties(Operation& operation, SwitchingStage& stage, int period) {
    for (int index = 0; index < std::ssize(stage.closed); ++index) {
        Branch const& branch = operation.circuit.branches()[index];
        int const from = stage.zone_of[branch.from], to = stage.zone_of[branch.to];
        bool const is_loop_by_itself = from == to || (stage.has_grid[from] && stage.has_grid[to]);
        if (is_loop_by_itself || operation.outage.given_state(branch.element.id, branch.switch_state, period))
            continue;
        Var const closed = operation.scope(branch.element).binary("closed", period);
        stage.closed[index] = closed;
        stage.ties.push_back({index, from, to});
    }
    DisjointSets parts{stage.zone_count()};
    for (auto const& tie : stage.ties)
        parts.join(tie.from_zone, tie.to_zone);
    for (int zone = 0; zone < stage.zone_count(); ++zone)
        stage.part_of.push_back(parts.find(zone));
}

/// In a forest, the closed ties can be pointed away from any chosen zone so that none has two pointing at it;
/// in a loop through that zone they cannot. One zone on each loop is enough. This is Martin's formulation of
/// spanning trees, and is as tight as a rule for every loop.
void forbid_loops(Operation& operation, SwitchingStage const& stage, int period) {
    int const upstream = stage.zone_count();
    auto const node = [&](int zone) { return stage.has_grid[zone] ? upstream : zone; };
    DisjointSets joined{upstream + 1};
    std::set<int> roots;
    for (auto const& tie : stage.ties)
        if (!joined.join(node(tie.from_zone), node(tie.to_zone)) && !roots.contains(node(tie.to_zone)))
            roots.insert(node(tie.from_zone));

    for (int const root : roots) {
        std::map<int, Expr> pointing_at;
        for (auto const& tie : stage.ties) {
            if (joined.find(node(tie.from_zone)) != joined.find(root))
                continue;
            Expr const& closed = stage.closed[tie.branch];
            Var const forward =
                Operation::gated(operation.scope(operation.circuit.branches()[tie.branch].element),
                                 "points_forward", period, 1, closed);
            pointing_at[node(tie.to_zone)] += forward;
            pointing_at[node(tie.from_zone)] += closed - forward;
        }
        for (auto const& [zone, count] : pointing_at)
            operation.scope({}).require("radial", period, count <= (zone == root ? 0 : 1));
    }
}

Expr change(Scope const& scope, int period, Expr const& before, Expr const& after) {
    if (before.is_constant())
        return before.constant == 1 ? 1 - after : after;
    Var const changed = scope.variable("operated", period, {0, 1});
    scope.require("opened", period, changed >= before - after);
    scope.require("shut", period, changed >= after - before);
    return changed;
}

} // namespace

Switching::Switching(Operation& operation) : outage_{operation.outage} {
    auto const normal = operation.circuit.normally_closed();
    // Where each switch was last left. A failed line is open whatever its switch.
    std::vector<Expr> handles(normal.size());
    std::ranges::transform(normal, handles.begin(), [](bool is_closed) { return is_closed ? 1.0 : 0.0; });
    for (int const period : outage_.stage_starts()) {
        SwitchingStage& stage = stages_.emplace_back(find_zones(operation, period));
        add_ties(operation, stage, period);
        forbid_loops(operation, stage, period);
        for (std::size_t index = 0; index < handles.size(); ++index) {
            Branch const& branch = operation.circuit.branches()[index];
            if (branch.switch_state == Switch::none || outage_.has_failed(branch.element.id, period))
                continue;
            Expr const operated =
                change(operation.scope(branch.element), period, handles[index], stage.closed[index]);
            operations_ += operated;
            operation.pay("switching", period, outage_.switch_cost() * operated);
            handles[index] = stage.closed[index];
        }
    }
}

} // namespace islet
