#include "optimise/robust.hpp"

#include "optimise/robust_master.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace islet {
namespace {

class ColumnGeneration {
public:
    ColumnGeneration(RobustProblem const& problem, double gap, int seed, TimeBudget& budget,
                     RunControl const& control)
        : problem_{problem}, gap_{gap}, seed_{seed}, control_{control},
          is_spent_{[&budget] { return budget.spent(); }}, master_{problem},
          recourse_{problem.recourse, problem.cases.front().terms, is_spent_} {}

    RobustSolution run() {
        for (std::size_t index = 0; index < problem_.cases.size(); ++index)
            master_.add_outcome(index, problem_.cases[index].set.extreme(problem_.adverse));
        master_.add_rows(recourse_);
        try {
            Solver solver{master_.model};
            while (iterate(solver))
                control_.report(
                    {.stage = fmt::format("Seeking worst cases, round {}", found_.iterations.size() + 1),
                     .objective = found_.iterations.back().upper_bound,
                     .gap = found_.choice.empty() ? std::nullopt : std::optional{gap()}});
        } catch (Stopped const&) {
            found_.outcome = Outcome::abandoned;
        }
        found_.master = master_.model;
        return std::move(found_);
    }

private:
    double gap() const {
        return (found_.objective - found_.bound) / std::max(1.0, std::abs(found_.objective));
    }

    Point choice_of(Solution const& solution) const {
        Point choice(problem_.first_stage.columns.size());
        for (std::size_t i = 0; i < choice.size(); ++i)
            choice[i] =
                problem_.first_stage.columns[i].integer ? std::round(solution.values[i]) : solution.values[i];
        return choice;
    }

    bool iterate(Solver& solver) {
        Solution const solution =
            solver.solve_integer({.gap = gap_ / 2, .seed = seed_, .start = found_.choice}, is_spent_);
        if (solution.outcome == Outcome::infeasible && found_.choice.empty())
            explain();
        if (solution.outcome != Outcome::optimal)
            return false;
        found_.bound = std::max(found_.bound, solution.bound);
        Point const choice = choice_of(solution);
        auto worst = mapped<Response>(problem_.cases, [&](auto const& each) {
            return recourse_.worst_response(choice, each.set, problem_.adverse, each.terms);
        });
        std::vector<double> const group_costs = keep_if_best(choice, worst);
        found_.bound = std::min(found_.bound, found_.objective);
        RobustIteration& iteration = found_.iterations.emplace_back(RobustIteration{found_.bound});
        if (!found_.choice.empty())
            iteration.upper_bound = found_.objective;
        if (iteration.upper_bound && gap() <= gap_ + roundoff) {
            found_.outcome = Outcome::optimal;
            return false;
        }
        for (std::size_t index = 0; index < worst.size(); ++index) {
            int const group = problem_.cases[index].group;
            bool const is_broken = worst[index].excess > 0;
            bool const is_dearer = group >= 0 && worst[index].cost == group_costs[group] &&
                                   worst[index].cost > master_.worst_cost(solution, group);
            if ((is_broken || is_dearer) && master_.add_outcome(index, worst[index].outcome))
                ++(is_broken ? iteration.feasibility_cuts : iteration.cost_cuts);
        }
        if (master_.add_rows(recourse_))
            return true;
        // With nothing left to add, what remains of the gap is rounding.
        if (iteration.upper_bound && gap() <= gap_ + solver_tolerance)
            found_.outcome = Outcome::optimal;
        return false;
    }

    /// Returns each group's worst cost.
    std::vector<double> keep_if_best(Point const& choice, std::vector<Response> const& worst) {
        std::vector<double> group_costs(problem_.group_weights.size(), -infinity);
        for (std::size_t index = 0; index < worst.size(); ++index)
            if (int const group = problem_.cases[index].group; group >= 0)
                group_costs[group] = std::max(group_costs[group], worst[index].cost);
        double objective = problem_.first_stage.constant_cost;
        for (std::size_t i = 0; i < choice.size(); ++i)
            objective += problem_.first_stage.columns[i].cost * choice[i];
        for (std::size_t group = 0; group < group_costs.size(); ++group)
            objective += problem_.group_weights[group] * group_costs[group];
        if (objective < found_.objective &&
            std::ranges::all_of(worst, [](Response const& each) { return each.excess == 0; })) {
            found_.objective = objective;
            found_.choice = choice;
            found_.worst = worst;
        }
        return group_costs;
    }

    void explain() {
        RobustMaster relaxed = master_;
        relaxed.relax();
        Solution const solution = Solver{relaxed.model}.solve_integer({.seed = seed_}, is_spent_);
        found_.outcome = Outcome::infeasible;
        if (solution.values.empty())
            return;
        Point const choice = choice_of(solution);
        auto const consider = [&](Response response) {
            if (found_.worst.empty() || response.is_worse_than(found_.worst.front()))
                found_.worst = {std::move(response)};
        };
        for (auto const& block : master_.blocks)
            consider(recourse_.respond(choice, block.outcome, problem_.cases[block.case_index].terms));
        for (auto const& each : problem_.cases)
            consider(recourse_.worst_response(choice, each.set, problem_.adverse, each.terms));
        found_.choice = choice;
    }

    RobustProblem const& problem_;
    double gap_;
    int seed_;
    RunControl const& control_;
    ShouldAbandon is_spent_;
    RobustMaster master_;
    RecourseSolver recourse_;
    RobustSolution found_;
};

} // namespace

RobustSolution solve_robust(RobustProblem const& problem, double gap, int seed, TimeBudget& budget,
                            RunControl const& control) {
    return ColumnGeneration{problem, gap, seed, budget, control}.run();
}

} // namespace islet
