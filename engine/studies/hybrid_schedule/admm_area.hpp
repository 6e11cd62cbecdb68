#pragma once

#include "optimise/consensus.hpp"
#include "studies/hybrid_schedule/stages.hpp"

#include <deque>
#include <utility>

namespace islet {

/// One party to ADMM, with its own project, model and solver process.
struct AdmmArea {
    /// Spread over the iterations, so many more than one search needs.
    static constexpr int wear_updates = 40;

    Project project;
    OperatingProblem problem;
    Formulated formulated;
    Solver solver;
    Consensus consensus;
    /// 0 for AC and 1 for DC.
    int side;
    std::vector<std::size_t> links;
    std::optional<Plan> plan;
    /// Its last solution in the iteration, and its integer columns with the bounds that they began with.
    std::vector<double> values;
    std::vector<std::pair<int, Bounds>> integers;
    std::vector<int> fixed_directions;

    AdmmArea(Project own, StudyInput const& input)
        : project{std::move(own)},
          problem{day_ahead_problem({project, input.study, input.control}, wear_updates)},
          formulated{problem, Purpose::plan}, solver{formulated.operation.model},
          consensus{formulated.operation.model}, side{project.buses.front().dc ? 1 : 0} {
        for (int column = 0; column < std::ssize(model().columns); ++column)
            if (model().columns[column].integer)
                integers.emplace_back(column, model().columns[column].bounds);
    }

    double own_cost() const {
        double cost = 0;
        for (auto const& [heading, amount] : formulated.operation.model.costs)
            cost += amount.at(values);
        return cost;
    }

    Model& model() { return formulated.operation.model; }

    /// Holds each pair of flows that both exceed `least_kw` to the larger one, and returns how many it held.
    /// The AC side's converters are ideal, so they waste nothing.
    int fix_directions(double least_kw) {
        int count = 0;
        for (auto const& [first, second, first_flows] : model().either_ors) {
            Column& choice = model().columns[first_flows.column];
            if (std::min(values[first.column], values[second.column]) <= least_kw ||
                (side == 0 && model().owner(choice.name).list == "converters"))
                continue;
            double const way = values[first.column] > values[second.column] ? 1 : 0;
            choice.bounds = {way, way};
            fixed_directions.push_back(first_flows.column);
            ++count;
        }
        return count;
    }

    void free_directions() {
        for (int const column : std::exchange(fixed_directions, {}))
            model().columns[column].bounds = {0, 1};
    }

    /// What a converter injects at its AC end.
    Expr injected(Converter const& converter, int t) const {
        bool const ac_at_from = !find_by_id(project.buses, converter.from)->dc;
        return (ac_at_from ? -1 : 1) *
               formulated.operation.output({"converters", converter.id, ac_at_from ? "p_kw" : "p_to_kw"})[t];
    }
};

/// Primal and dual, for each iteration.
using AdmmResiduals = std::vector<std::array<double, 2>>;

/// The areas' settled plans as one, with a chart of the residuals.
Result joined_plan(StudyInput const& input, std::deque<AdmmArea> const& areas, AdmmResiduals const& residuals,
                   bool has_converged);

} // namespace islet
