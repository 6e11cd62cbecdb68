#pragma once

#include "optimise/recourse.hpp"
#include "optimise/time_budget.hpp"

// Two-stage robust optimisation, by column-and-constraint generation (Zeng and Zhao), with feasibility cuts.
namespace islet {

/// Outcomes that must all be met, at one set of prices.
struct RobustCase {
    UncertaintySet set;
    Terms terms;
    /// The cases of a group count once, by the costliest; -1 for one that is only to be met.
    int group = 0;
};

/// Minimise the first stage's cost plus each group's weight times its worst recourse cost.
struct RobustProblem {
    /// The choice is the values of its columns, none below zero. It owns the recourse's names too.
    Model first_stage;
    Recourse recourse;
    std::vector<RobustCase> cases;
    std::vector<double> group_weights;
    /// The direction in which the worst outcomes are expected to lie. It affects only the speed.
    Point adverse;
};

struct RobustIteration {
    double lower_bound = 0;
    /// Nothing until a choice has met every case.
    std::optional<double> upper_bound;
    int cost_cuts = 0, feasibility_cuts = 0;
};

struct RobustSolution {
    Outcome outcome = Outcome::abandoned;
    /// Empty if none was found. Of an infeasible problem, the one that comes nearest, unless the first stage
    /// has none.
    Point choice;
    /// One for each case, at its worst. Of an infeasible problem, only the furthest from being met.
    std::vector<Response> worst;
    double objective = infinity, bound = -infinity;
    std::vector<RobustIteration> iterations;
    /// As it stood at the end.
    Model master;
};

RobustSolution solve_robust(RobustProblem const& problem, double gap, int seed, TimeBudget& budget,
                            RunControl const& control);

} // namespace islet
