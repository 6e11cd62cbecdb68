#include "studies/restoration/choice_model.hpp"

#include "formulation/devices.hpp"

namespace islet {
namespace {

/// The most that wasting a kWh could earn.
double reward_for_waste(Operation const& operation) {
    double reward = 0;
    for (auto const& unit : operation.project.renewables)
        reward = std::max(reward, unit.curtailment_cost - unit.energy_cost);
    for (auto const& unit : operation.project.generators)
        reward = std::max(reward, -unit.energy_cost - unit.maintenance_cost);
    for (auto const& grid : operation.project.grids)
        reward = std::max(reward, -std::ranges::min(operation.sampler.values(grid.buy_price)));
    return reward;
}

double dearest_interruption(Project const& project) {
    double dearest = 1;
    for_each_device(project, [&](Consumer auto const& load) {
        dearest = std::max(dearest, load.interruption_cost.value_or(0));
    });
    return dearest;
}

bool same_islands(Topology const& a, Topology const& b) {
    auto const source_of = [](Island const& island) {
        return std::pair{island.source.element, island.source.bus};
    };
    return a.closed == b.closed && std::ranges::equal(a.islands, b.islands, {}, source_of, source_of);
}

} // namespace

ChoiceModel::ChoiceModel(StudyInput const& input, Setup setup)
    : operation_{input.project, input.study, setup.purpose, input.control}, switching_{operation_},
      energisation_{operation_, switching_} {
    operation_.binds_final_soc = false;
    operation_.blames_firm_loads = true;
    operation_.limits_fuel = true;
    operation_.given_routes = std::move(setup.routes);
    formulate_devices(operation_);
    energisation_.require_sources();
    count_trucks_by_part();
    BranchFlow::Options options{
        [this](int branch, int period) { return switching_.at(period).closed[branch]; },
        energisation_.is_a_choice()};
    if (operation_.network == NetworkModel::ac && setup.purpose == Purpose::plan)
        options.loss_penalty = setup.distrusts_losses ? 100 * dearest_interruption(input.project)
                                                      : 1.01 * reward_for_waste(operation_);
    if (setup.lumped)
        formulate_lumped_balance(operation_, switching_, *setup.lumped);
    else
        network_ = &operation_.add_refiner(std::make_unique<BranchFlow>(operation_, std::move(options)));
    operation_.finish(operation_.outage.weights());

    effort_ = switching_.operations();
    for (auto const& [truck, trips] : operation_.trips)
        effort_ += trips;
    // These only tidy a dispatch, and the dispatch is made again once the choices stand.
    operation_.model.preferences.clear();
}

/// Stations in one part of the network stand in for each other, so ruling one out proves little. Whether a
/// truck is anywhere in a part that has no source of its own is the question to branch on.
void ChoiceModel::count_trucks_by_part() {
    for (int t = 0; t < operation_.periods; ++t) {
        SwitchingStage const& stage = switching_.at(t);
        std::map<std::pair<int, ElementRef>, Expr> present;
        std::set<int> self_sufficient;
        for (int zone = 0; zone < stage.zone_count(); ++zone)
            if (stage.has_grid[zone])
                self_sufficient.insert(stage.part_of[zone]);
        for (auto const& forming_unit : operation_.forming_units[t]) {
            int const part = stage.part_of[stage.zone_of[forming_unit.bus]];
            if (forming_unit.element.list == "trucks")
                present[{part, forming_unit.element}] += forming_unit.running;
            else
                self_sufficient.insert(part);
        }
        for (auto const& [place, parked] : present) {
            if (parked.is_constant() || self_sufficient.contains(place.first))
                continue;
            Scope const scope = operation_.scope(place.second);
            Var const is_there = scope.binary("in_dark_part", t);
            scope.require("counted", t, is_there == parked);
            operation_.model.columns[is_there.column].decided_first = true;
            sums_.emplace_back(is_there, parked);
        }
    }
}

std::vector<double> ChoiceModel::start_at(Choices const& made) const {
    std::vector<double> start(operation_.model.columns.size());
    auto const set = [&](Expr const& choice, bool holds) {
        if (!choice.is_constant())
            start[choice.terms.front().column] = holds ? 1 : 0;
    };
    for (int t = 0; t < operation_.periods; ++t) {
        Topology const& topology = *made.topologies[t];
        for (std::size_t branch = 0; branch < topology.closed.size(); ++branch)
            set(switching_.at(t).closed[branch], topology.closed[branch]);
        for (int bus = 0; bus < operation_.circuit.bus_count(); ++bus)
            set(operation_.live(bus, t), topology.is_live(bus));
    }
    for (auto const& output : operation_.outputs) {
        for (int t = 0; output.key.quantity == "on" && t < operation_.periods; ++t)
            set(output.values[t], made.running.at(output.key.element)[t] == 1);
        for (int t = 0; output.key.quantity == "at" && t < operation_.periods; ++t)
            for (auto const& [column, node_from_one] : output.values[t].terms)
                start[column] = node_from_one == made.routes.at(output.key.element)[t] + 1 ? 1 : 0;
    }
    for (auto const& [sum, parts] : sums_)
        start[sum.column] = parts.at(start);
    return start;
}

SearchResult ChoiceModel::choose(SearchOptions options) {
    options.dives = true;
    // With a penalty the optimum is not quite the study's own, so the last digits are not worth a long
    // search.
    if (network_ && !network_->cuts_are_proven())
        options.gap = std::max(options.gap, coarse_gap);
    return search(operation_.model, operation_.refiners(), options, operation_.control);
}

void ChoiceModel::hold(Expr const& choice, std::vector<double> const& values) {
    for (auto const& [column, weight] : choice.terms)
        operation_.model.columns[column].bounds = {std::round(values[column]), std::round(values[column])};
}

void ChoiceModel::cap_cost(std::vector<double> const& values) {
    Expr cost;
    for (auto const& [heading, part] : operation_.model.costs)
        cost += part;
    double const reached = cost.at(values);
    operation_.scope({}).require("no_dearer", -1,
                                 cost <= reached + row_tolerance * std::abs(reached) + convergence);
    network_->freeze_losses();
}

std::vector<double> ChoiceModel::search_from(std::vector<double> const& values, SearchOptions options) {
    options.start = values;
    options.reports_cost = false;
    options.on_choice = {};
    auto found = search(operation_.model, operation_.refiners(), options, operation_.control);
    return found.plan ? found.plan->values : values;
}

std::vector<double> ChoiceModel::break_weight_tie(std::vector<double> const& values, SearchOptions options) {
    Weights const weights = operation_.outage.weights();
    if (weights.normal > 0 && weights.outage > 0)
        return values;
    cap_cost(values);
    operation_.finish({1 - weights.normal, 1 - weights.outage});
    options.stage = "Breaking ties by the other objective";
    options.gap = std::max(options.gap, fine_gap);
    return search_from(values, options);
}

std::vector<double> ChoiceModel::simplify(std::vector<double> const& values, SearchOptions options) {
    Model& model = operation_.model;
    // A truck that pays for its trips has made none for nothing, and leaving it out keeps this search small.
    Expr reducible = operation_.outage.switch_cost() > 0 ? Expr{} : switching_.operations();
    for (auto const& truck : operation_.project.trucks) {
        if (truck.travel_cost_per_h == 0) {
            reducible += operation_.trips[truck.id];
            continue;
        }
        for (auto const& place :
             std::ranges::find(operation_.outputs, SeriesKey{"trucks", truck.id, "at"}, &Output::key)->values)
            hold(place, values);
    }
    if (reducible.at(values) < model.range_of(reducible).lower + 0.5)
        return values;
    // Different paths have different losses, so in AC the only ties are with operations that achieve nothing.
    for (std::size_t index = 0;
         operation_.network == NetworkModel::ac && index < operation_.circuit.branches().size(); ++index) {
        double const normal = operation_.circuit.branches()[index].switch_state == Switch::open ? 0 : 1;
        auto const& starts = operation_.outage.stage_starts();
        auto const stays = [&](int period) {
            return switching_.at(period).closed[index].is_constant() ||
                   std::abs(switching_.at(period).closed[index].at(values) - normal) < 0.5;
        };
        for (int const period : std::ranges::all_of(starts, stays) ? starts : std::vector<int>{})
            hold(switching_.at(period).closed[index], values);
    }
    cap_cost(values);
    model.clear_costs();
    model.add_cost("effort", effort_);
    options.stage = "Looking for fewer operations";
    options.gap = 0.9 / std::max(1.0, effort(values));
    options.most_nodes = 200;
    return search_from(values, options);
}

Choices ChoiceModel::choices(std::vector<double> const& values) const {
    Choices made;
    for (int t = 0; t < operation_.periods; ++t) {
        auto topology = std::make_shared<Topology const>(energisation_.topology(t, values));
        made.topologies.push_back(
            t > 0 && same_islands(*topology, *made.topologies.back()) ? made.topologies.back() : topology);
    }
    for (auto const& output : operation_.outputs)
        if (output.key.quantity == "at" || output.key.quantity == "on")
            for (double& value :
                 (output.key.quantity == "at" ? made.routes : made.running)[output.key.element] =
                     values_at(output.values, values))
                value = std::round(value);
    return made;
}

} // namespace islet
