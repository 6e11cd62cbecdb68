#pragma once

#include "model/run_control.hpp"
#include "optimise/exact_planner.hpp"

// Outer approximation. The model with its cuts is a relaxation, so its optimum bounds the true one. Each
// choice of integers is settled into an exact plan, which adds the cuts that the next choice needs, until
// plan and bound meet. Where a plan needs local rows, the choices are made with those rows, and the search
// ends when they stop improving it.
namespace islet {

struct SearchOptions {
    double gap = fine_gap;
    double time_limit_s = 300;
    int seed = 1;
    /// What the progress reports call the search.
    std::string stage = "Searching";
    /// False where the objective is no cost that a user would recognise.
    bool reports_cost = true;

    /// Finds the first plan by fixing one choice after another, where plain rounding would make no sense.
    bool dives = false;
    /// A known plan, in place of rounding.
    std::vector<double> start;
    /// A bound known from a relaxation.
    double known_bound = -infinity;
    /// If positive, the search is one look at this many nodes.
    int most_nodes = 0;
    /// If that look leaves a wider gap than this, the search goes on in full.
    double widest_gap_of_look = infinity;
    /// Searches the integers only if rounding them gives no plan, and leaves the plan unpriced.
    bool first_plan_suffices = false;
    /// Hears of each better choice of integers, which may not be settled yet.
    std::function<void(std::vector<double> const&)> on_choice;
    /// In place of the control's. A search has a moment's grace after a stop, which building its model has
    /// not.
    std::optional<std::stop_token> stop;
    /// With a plan in hand, the search ends once this much of the solver's work has not narrowed the gap by a
    /// quarter.
    double patience_s = infinity;
    /// The share of its worth that a plan gives up for each of the refiners' leanings.
    double leaning_share = 0;
};

enum class Ending {
    /// The plan is within the gap of a valid bound.
    proven,
    /// There is proof that no plan exists.
    infeasible,
    /// The search ran its course without a proof, with or without a plan.
    exhausted,
    /// It would be proven but for what the refiners' leanings cost.
    leaning,
    /// It had stopped gaining.
    stalled,
    /// The whole model was too large, so the plan was searched for on parts of it.
    partial,
    out_of_time,
    stopped
};

struct SearchResult {
    Ending ending = Ending::exhausted;
    std::optional<Plan> plan;
    std::optional<double> bound;
};

double relative_gap(double objective, double bound);

SearchResult search(Model& model, std::vector<Refiner*> const& refiners, SearchOptions const& options,
                    RunControl const& control);

} // namespace islet
