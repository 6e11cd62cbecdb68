#pragma once

#include "optimise/anchors.hpp"
#include "optimise/refiner.hpp"
#include "optimise/stall_watch.hpp"
#include "optimise/time_budget.hpp"

// Turns a choice of integers into an exact plan: cuts until the cost is right, then a rising price on
// movement until the last misfit has gone, which is Newton's method on the curved equations.
namespace islet {

/// A solution that every refiner accepts as exact.
struct Plan {
    double objective = 0;
    std::vector<double> values;
    /// The model solved with the plan's integers fixed; its duals are marginal prices. Empty if time ran out.
    Solution pricing;
    /// The most that the refiners' leanings add to its cost.
    double forgone = 0;
};

class ExactPlanner {
public:
    /// Cutting goes on while each `patience_s` of the solver's work halves what is left to gain.
    ExactPlanner(Model& model, std::vector<Refiner*> refiners, Solver& solver, TimeBudget& time,
                 double patience_s = infinity);

    /// One run of cuts. Where many units bear on the losses, its solutions jump from corner to corner around
    /// the optimum. Their running mean lies far nearer, so cuts are taken there too.
    class Approach {
    public:
        explicit Approach(ExactPlanner& planner);
        /// After the solution itself has been refined.
        void step(Solution const& solution, Misfit const& misfit);
        /// By how much the better of the solution and the mean costs more than the model says.
        double left() const { return left_; }
        /// Null unless it is the better.
        std::vector<double> const* mean() const { return mean_is_better_ ? &mean_.values : nullptr; }
        bool has_stalled() const { return stall_watch_.has_run_out(); }

    private:
        ExactPlanner& planner_;
        StallWatch stall_watch_;
        Solution mean_;
        int steps_ = 0;
        double left_ = infinity;
        bool mean_is_better_ = false;
    };

    /// `tolerance` is the share of the cost that the model may understate. Nothing if these integers allow no
    /// plan.
    std::optional<Plan> settle(std::vector<double> const& values, double tolerance, bool with_prices = true);

    /// From now on, plans give up as much as this share of the worth of each of the refiners' leanings.
    void lean(Solution const& relaxed, double share);

    /// The model's cost with these integers, before any refinement; infinite if they allow no plan.
    double first_estimate(std::vector<double> const& values);

    /// Fixes the most nearly chosen integers at 1 and solves again, until none is fractional or that fails.
    std::vector<double> dive(Solution reached);

    /// Whether local rows shaped the last attempt.
    bool leaned_on_local_rows() const { return leaned_on_local_rows_; }

    /// Makes the choice whole wherever both flows of an either-or are positive, and nearby. Returns whether
    /// any was.
    bool enforce_overlaps(std::vector<double> const& values);

    Misfit refine(Solution const& solution, bool allow_local_rows);

private:
    void fix_integers(std::vector<double> const& values);
    void fix(Var variable, double value);
    bool fix_overlaps(Solution const& solution);
    void release(std::size_t keep = 0);
    void price_ties(double price);
    std::optional<Solution> converge(double tolerance);

    Model& model_;
    std::vector<Refiner*> refiners_;
    Solver& solver_;
    TimeBudget& time_;
    double patience_s_;
    ShouldAbandon out_of_time_;
    Anchors preferences_, damping_;
    std::optional<Anchors> leanings_;
    double largest_cost_;
    std::vector<std::pair<Var, Bounds>> fixed_;
    std::vector<double> untied_costs_;
    bool leaned_on_local_rows_ = false;
};

} // namespace islet
