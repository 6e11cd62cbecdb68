#include "formulation/energisation.hpp"
#include "network/disjoint_sets.hpp"

namespace islet {
namespace {

/// Up to this many zones times ties, each zone gets a flow of its own, which is tighter than a shared one.
constexpr std::size_t most_separate_flows = 150;

bool energising_has_effects(Operation const& operation) {
    Project const& project = operation.project;
    double const floor_pu = std::ranges::max(project.buses, {}, &Bus::v_min_pu).v_min_pu;
    auto const draws_by_itself = [&](Load const& load) {
        return std::ranges::any_of(operation.sampler.values(load.profile), [&](double scale) {
            return load.p_kw * scale < 0 || (load.p_kw == 0 && load.q_kvar * scale != 0);
        });
    };
    return !project.shunts.empty() || std::ranges::any_of(project.loads, draws_by_itself) ||
           std::ranges::any_of(project.buses, [&](Bus const& bus) { return bus.v_max_pu < floor_pu; }) ||
           std::ranges::any_of(operation.circuit.branches(), [](Branch const& branch) {
               return branch.ratio != 1 || branch.end_shunt_kva != 0.0;
           });
}

/// By period and bus: whether a unit that needs no decision can form an island there.
std::vector<std::vector<bool>> steady_forming_units(Operation const& operation) {
    std::vector<std::vector<bool>> formed(operation.periods,
                                          std::vector<bool>(operation.circuit.bus_count()));
    auto const note = [&](auto const& unit, std::vector<double> const& capacity_kw) {
        for (int t = 0; t < operation.periods; ++t)
            if (unit.grid_forming && capacity_kw[t] > 0 && operation.outage.works(unit.id, t))
                formed[t][operation.circuit.bus(unit.bus)] = true;
    };
    for (auto const& unit : operation.project.batteries)
        note(unit, operation.sampler.values({unit.discharge_kw}));
    for (auto const& unit : operation.project.renewables)
        note(unit, operation.sampler.available_kw(unit));
    return formed;
}

bool is_certain(Expr const& supplied) {
    return supplied.constant >= 1;
}

} // namespace

Energisation::Energisation(Operation& operation, Switching const& switching)
    : operation_{operation}, switching_{switching}, is_a_choice_{energising_has_effects(operation)} {
    auto const formed = steady_forming_units(operation);
    for (int t = 0; t < operation.periods; ++t)
        live_.push_back(decide_zones(t, formed[t]));
    operation.forming_units_energise = !is_a_choice_;
    operation.live = [this](int bus, int period) {
        return live_[period][switching_.at(period).zone_of[bus]];
    };
}

Energisation::ByZone Energisation::decide_zones(int period, std::vector<bool> const& always_formed) {
    SwitchingStage const& stage = switching_.at(period);
    ByZone live(stage.zone_count());
    for (int bus = 0; bus < operation_.circuit.bus_count(); ++bus)
        if (stage.has_grid[stage.zone_of[bus]] || (always_formed[bus] && !is_a_choice_))
            live[stage.zone_of[bus]] = 1;
    for (int bus = 0; bus < operation_.circuit.bus_count(); ++bus) {
        if (Expr& zone = live[stage.zone_of[bus]]; zone.is_zero())
            zone = operation_.model.add_column(
                operation_.scope(operation_.project.buses[bus]).name("live", period), {0, 1}, 0,
                is_a_choice_);
    }
    for (auto const& tie : is_a_choice_ ? stage.ties : std::vector<SwitchingStage::Tie>{}) {
        Scope const scope = operation_.scope(operation_.circuit.branches()[tie.branch].element);
        for (double const sign : {1, -1})
            scope.require("both_live", period,
                          sign * (live[tie.from_zone] - live[tie.to_zone]) <= 1 - stage.closed[tie.branch]);
    }
    return live;
}

/// Sends each wanted amount of a fictitious good from supplied zones over closed ties.
void Energisation::require_flow(int period, std::map<int, Expr> const& wanted, ByZone const& supplied) {
    SwitchingStage const& stage = switching_.at(period);
    auto const most = static_cast<double>(wanted.size());
    std::map<int, Expr> surplus;
    for (auto const& [zone, amount] : wanted)
        surplus[zone] = -amount;
    // Nothing is gained by passing through a zone that has a source for certain.
    DisjointSets nearby{stage.zone_count()};
    for (auto const& tie : stage.ties)
        if (!is_certain(supplied[tie.from_zone]) && !is_certain(supplied[tie.to_zone]))
            nearby.join(tie.from_zone, tie.to_zone);
    std::set<int> involved;
    for (auto const& [zone, amount] : wanted)
        involved.insert(nearby.find(zone));
    for (auto const& [branch, from, to] : stage.ties) {
        if (!involved.contains(nearby.find(from)) && !involved.contains(nearby.find(to)))
            continue;
        Scope const scope = operation_.scope(operation_.circuit.branches()[branch].element);
        Var const flow =
            scope.variable("energises", period,
                           {is_certain(supplied[from]) ? 0 : -most, is_certain(supplied[to]) ? 0 : most});
        for (double const sign : {1, -1})
            if (scope.model().range_of(sign * flow).upper > 0)
                scope.require("energises_if_closed", period, sign * flow <= most * stage.closed[branch]);
        surplus[from] -= flow;
        surplus[to] += flow;
    }
    for (auto const& [zone, amount] : surplus)
        if (!is_certain(supplied[zone]))
            operation_.scope({}).require("has_a_source", period, amount + most * supplied[zone] >= 0);
}

void Energisation::require_reach(int period, ByZone const& wanted, ByZone const& supplied) {
    SwitchingStage const& stage = switching_.at(period);
    std::vector<bool> has_tie(stage.zone_count());
    for (auto const& tie : stage.ties)
        has_tie[tie.from_zone] = has_tie[tie.to_zone] = true;
    std::map<int, Expr> through_ties;
    for (int zone = 0; zone < stage.zone_count(); ++zone) {
        if (wanted[zone].is_zero() || is_certain(supplied[zone]))
            continue;
        if (has_tie[zone])
            through_ties[zone] = wanted[zone];
        else
            operation_.scope({}).require("has_a_source", period, wanted[zone] <= supplied[zone]);
    }
    if (through_ties.size() * stage.ties.size() > most_separate_flows)
        require_flow(period, through_ties, supplied);
    else
        for (auto const& each : through_ties)
            require_flow(period, {each}, supplied);
}

Energisation::ByZone Energisation::with_soft_open_points(int period, ByZone const& supplied) {
    SwitchingStage const& stage = switching_.at(period);
    ByZone widened = supplied, self_sufficient(stage.zone_count());
    for (auto const& point : operation_.project.soft_open_points) {
        int const from = stage.zone_of[operation_.circuit.bus(point.from)],
                  to = stage.zone_of[operation_.circuit.bus(point.to)];
        for (auto const& [feeding, fed] : {std::pair{from, to}, {to, from}}) {
            if (from == to || is_certain(supplied[fed]) || point.rating_kva == 0 ||
                !operation_.outage.works(point.id, period))
                continue;
            if (self_sufficient[feeding].is_zero())
                self_sufficient[feeding] =
                    Operation::gated(operation_.scope(point), "can_feed", period, 1, live_[period][feeding]);
            widened[fed] += self_sufficient[feeding];
        }
    }
    require_reach(period, self_sufficient, supplied);
    return widened;
}

void Energisation::require_sources() {
    for (int t = 0; t < operation_.periods; ++t) {
        SwitchingStage const& stage = switching_.at(t);
        ByZone supplied(stage.zone_count());
        for (int zone = 0; zone < stage.zone_count(); ++zone)
            supplied[zone] = stage.has_grid[zone] ? 1 : 0;
        for (auto const& forming_unit : operation_.forming_units[t])
            supplied[stage.zone_of[forming_unit.bus]] += forming_unit.running;
        require_reach(t, live_[t], with_soft_open_points(t, supplied));
    }
}

Topology Energisation::topology(int period, std::vector<double> const& values) const {
    auto const holds = [&](Expr const& choice) { return choice.at(values) > 0.5; };
    auto const is_wanted = [&](int bus) { return !is_a_choice_ || holds(operation_.live(bus, period)); };
    std::vector<Source> sources;
    for (auto const& grid : operation_.project.grids)
        if (operation_.outage.works(grid.id, period))
            sources.push_back({ref_of(grid), operation_.circuit.bus(grid.bus), grid.v_pu});
    // Units that stay put come before trucks, so that an island keeps its source as long as it can.
    for (char const* list : {"generators", "batteries", "renewables", "trucks"})
        for (auto const& forming_unit : operation_.forming_units[period])
            if (forming_unit.element.list == list && holds(forming_unit.running) &&
                is_wanted(forming_unit.bus))
                sources.push_back({forming_unit.element, forming_unit.bus});
    std::vector<bool> closed;
    for (auto const& state : switching_.at(period).closed)
        closed.push_back(holds(state));
    return energise(operation_.project, operation_.circuit, closed, std::move(sources),
                    [&](SoftOpenPoint const& point, int bus) {
                        return operation_.outage.works(point.id, period) && is_wanted(bus);
                    });
}

} // namespace islet
