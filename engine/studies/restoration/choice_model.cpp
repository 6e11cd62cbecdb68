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
        reward = std::max(reward, -unit.energy_cost);
    for (auto const& grid : operation.project.grids)
        reward = std::max(reward, -std::ranges::min(operation.sampler.values(grid.buy_price)));
    return reward;
}

double dearest_interruption(Project const& project) {
    double dearest = 1;
    for (auto const& load : project.loads)
        dearest = std::max(dearest, load.interruption_cost.value_or(0));
    return dearest;
}

bool same_islands(Topology const& a, Topology const& b) {
    auto const source_of = [](Island const& island) {
        return std::pair{island.source.element, island.source.bus};
    };
    return a.closed == b.closed && std::ranges::equal(a.islands, b.islands, {}, source_of, source_of);
}

} // namespace

ChoiceModel::ChoiceModel(StudyInput const& input, Purpose purpose, bool distrusts_losses)
    : operation_{input.project, input.study, purpose, input.control}, switching_{operation_},
      energisation_{operation_, switching_} {
    operation_.binds_final_soc = false;
    operation_.blames_firm_loads = true;
    formulate_devices(operation_);
    energisation_.require_sources();
    BranchFlow::Options options{
        [this](int branch, int period) { return switching_.at(period).closed[branch]; },
        energisation_.is_a_choice()};
    if (operation_.network == NetworkModel::ac && purpose == Purpose::plan)
        options.loss_penalty = distrusts_losses ? 100 * dearest_interruption(input.project)
                                                : 1.01 * reward_for_waste(operation_);
    network_ = &operation_.add_refiner(std::make_unique<BranchFlow>(operation_, std::move(options)));
    operation_.finish(operation_.outage.weights());

    effort_ = switching_.operations();
    for (auto const& [truck, trips] : operation_.trips)
        effort_ += trips;
    // These only tidy a dispatch, and the dispatch is made again once the choices stand.
    operation_.model.preferences.clear();
}

SearchResult ChoiceModel::choose(SearchOptions options) {
    options.dives = true;
    // With a penalty the optimum is not quite the study's own, so the last digits are not worth a long
    // search.
    if (!network_->cuts_are_proven())
        options.gap = std::max(options.gap, 1e-3);
    return search(operation_.model, operation_.refiners(), options, operation_.control);
}

void ChoiceModel::cap_cost(std::vector<double> const& values) {
    Expr cost;
    for (auto const& [heading, part] : operation_.model.costs)
        cost += part;
    double const reached = cost.at(values);
    operation_.scope({}).require("no_dearer", -1, cost <= reached + 1e-7 * std::abs(reached) + 1e-5);
    network_->freeze_losses();
}

std::vector<double> ChoiceModel::search_from(std::vector<double> const& values, SearchOptions options) {
    options.start = values;
    options.reports_cost = false;
    options.on_choice = {};
    auto found = search(operation_.model, operation_.refiners(), options, operation_.control);
    return found.plan ? std::move(found.plan->values) : values;
}

std::vector<double> ChoiceModel::break_weight_tie(std::vector<double> const& values, SearchOptions options) {
    Weights const weights = operation_.outage.weights();
    if (weights.normal > 0 && weights.outage > 0)
        return values;
    cap_cost(values);
    operation_.finish({1 - weights.normal, 1 - weights.outage});
    options.stage = "Breaking ties by the other objective";
    options.gap = std::max(options.gap, 1e-4);
    return search_from(values, options);
}

std::vector<double> ChoiceModel::simplify(std::vector<double> const& values, SearchOptions options) {
    Model& model = operation_.model;
    // A truck that pays for its trips has made none for nothing, and leaving it out keeps this search small.
    Expr reducible = switching_.operations();
    for (auto const& truck : operation_.project.trucks) {
        if (truck.travel_cost_per_h == 0) {
            reducible += operation_.trips[truck.id];
            continue;
        }
        for (auto const& term :
             std::ranges::find(operation_.outputs, SeriesKey{"trucks", truck.id, "at"}, &Output::key)->values)
            for (auto const& [column, weight] : term.terms)
                model.columns[column].bounds = {std::round(values[column]), std::round(values[column])};
    }
    if (reducible.at(values) < model.range_of(reducible).lower + 0.5)
        return values;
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
