#include "optimise/search.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace islet {
namespace {

constexpr int most_relaxation_rounds = 60; // Later cuts hardly raise the bound.
/// Of the time. A bound is worth nothing until there is a plan.
constexpr double relaxation_share = 0.3;
constexpr int most_passes = 60; // A guard: the gap or a stall ends it sooner.
/// The solver's own accuracy, which a gap of zero cannot beat.
constexpr double least_gap = 1e-8;

class Search {
public:
    Search(Model& model, std::vector<Refiner*> const& refiners, SearchOptions const& options,
           RunControl const& control)
        : model_{model}, refiners_{refiners}, options_{options}, control_{control},
          time_{{.stop = options.stop.value_or(control.stop), .deadline = control.deadline},
                options.time_limit_s},
          solver_{model}, planner_{model, refiners, solver_, time_, options.patience_s / 4},
          gap_{std::max(options.gap, least_gap)} {
        // The gap is shared between the integer search and what the model understates.
        bool const approximate = std::ranges::any_of(refiners, &Refiner::approximates);
        integer_gap_ = (approximate ? 0.5 : 0.9) * gap_;
        misfit_tolerance_ = 0.2 * gap_;
    }

    SearchResult run() {
        bool const has_choices = std::ranges::any_of(model_.columns, [](Column const& column) {
            return column.integer && column.bounds.lower < column.bounds.upper;
        });
        if (Solution const relaxed = tighten_relaxation(); relaxed.outcome == Outcome::optimal) {
            if (options_.leaning_share > 0)
                planner_.lean(relaxed, options_.leaning_share);
            if (!options_.start.empty())
                settle(options_.start);
            else if (options_.first_plan_suffices && !has_choices)
                settle(relaxed.values);
            if (!best_ && (has_choices || !options_.first_plan_suffices)) {
                Solution const rounded = options_.first_plan_suffices ? with_local_rows(relaxed) : relaxed;
                try_rounding(options_.dives ? planner_.dive(rounded) : rounded.values);
            }
            // A single look is not worth its time for either-ors alone, which settling has decided.
            if (!best_ || (!options_.first_plan_suffices && (has_choices || options_.most_nodes == 0)))
                choose_integers();
        }
        if (!best_ && solver_.has_given_up() && options_.start.empty() && !options_.first_plan_suffices &&
            ending() == Ending::exhausted)
            throw SolverFailure{numerical_trouble};
        SearchResult result{.ending = ending(), .plan = std::move(best_)};
        if (result.plan && bound_is_valid() && std::isfinite(bound_))
            result.bound = std::min(bound_, result.plan->objective);
        return result;
    }

private:
    bool bound_is_valid() const { return std::ranges::all_of(refiners_, &Refiner::cuts_are_proven); }
    bool gap_closed() const {
        return best_ && relative_gap(best_->objective - best_->forgone, bound_) <= gap_;
    }

    /// `candidate_objective` is that of a choice that is not settled yet.
    void note_gain(double candidate_objective = infinity) {
        stall_watch_.note(std::min(candidate_objective, best_ ? best_->objective : infinity) - bound_);
    }

    Ending ending() {
        if (gap_closed() && bound_is_valid())
            return relative_gap(best_->objective, bound_) <= gap_ ? Ending::proven : Ending::leaning;
        if (gap_closed())
            return Ending::exhausted;
        if (relaxation_infeasible_ && !best_)
            return bound_is_valid() ? Ending::infeasible : Ending::exhausted;
        if (time_.spent())
            return time_.stopped() ? Ending::stopped : Ending::out_of_time;
        // No patience would close a gap that comes from the bound leaving out the local rows.
        return best_ && stall_watch_.has_run_out() && !needs_local_rows_ ? Ending::stalled
                                                                         : Ending::exhausted;
    }

    void report(double candidate_objective = infinity) const {
        Progress progress{.stage = options_.stage};
        if (double const objective = std::min(candidate_objective, best_ ? best_->objective : infinity);
            std::isfinite(objective) && options_.reports_cost) {
            progress.objective = objective;
            progress.gap = std::max(0.0, relative_gap(objective, bound_));
        }
        control_.report(progress);
    }

    void announce(double objective, std::vector<double> const& values) {
        if (options_.on_choice && objective < announced_objective_) {
            announced_objective_ = objective;
            options_.on_choice(values);
        }
    }

    Solution tighten_relaxation() {
        report();
        ExactPlanner::Approach approach{planner_};
        for (int round = 0;; ++round) {
            Solution solution = solver_.solve_linear([this] { return time_.grace_spent(); });
            relaxation_infeasible_ = solution.outcome == Outcome::infeasible;
            if (solution.outcome != Outcome::optimal)
                return solution;
            bound_ = std::max(options_.known_bound, solution.objective);
            Misfit const misfit = planner_.refine(solution, false);
            approach.step(solution, misfit);
            bool const tight =
                misfit.close && approach.left() <= 5 * misfit_tolerance_ * std::max(std::abs(bound_), 1.0);
            if (tight || round == most_relaxation_rounds || approach.has_stalled() ||
                time_.has_used(relaxation_share)) {
                planner_.enforce_overlaps(solution.values);
                return solution;
            }
        }
    }

    /// The relaxation knows no upper voltage limit, so it would not start a generator to hold one.
    Solution with_local_rows(Solution solution) {
        constexpr int rounds = 2;
        for (int round = 0; round < rounds && planner_.refine(solution, true).leans_on_local_rows; ++round) {
            Solution next = solver_.solve_linear([this] { return time_.spent(); });
            if (next.outcome != Outcome::optimal)
                break;
            solution = std::move(next);
        }
        return solution;
    }

    /// A plan from the relaxation gives Stop something to keep, and puts cuts near the optimum.
    void try_rounding(std::vector<double> const& relaxed) {
        std::vector<double> best_values, previous;
        double best_estimate = infinity;
        for (double const threshold : {0.5, 0.2, solver_tolerance}) {
            std::vector<double> values = relaxed;
            for (std::size_t column = 0; column < values.size(); ++column)
                if (model_.columns[column].integer)
                    values[column] = std::ceil(values[column] - threshold);
            if (values == previous)
                continue;
            previous = values;
            if (double const estimate = planner_.first_estimate(values); estimate < best_estimate) {
                best_estimate = estimate;
                best_values = std::move(values);
            }
        }
        if (std::isfinite(best_estimate))
            settle(best_values);
    }

    /// Returns whether the best plan became noticeably cheaper.
    bool settle(std::vector<double> const& values) {
        auto plan = planner_.settle(values, misfit_tolerance_, !options_.first_plan_suffices);
        if (!plan || (best_ && plan->objective >= best_->objective))
            return false;
        bool const noticeable = !best_ || relative_gap(best_->objective, plan->objective) > gap_;
        best_ = std::move(plan);
        needs_local_rows_ = planner_.leaned_on_local_rows();
        note_gain();
        report();
        announce(best_->objective, best_->values);
        return noticeable;
    }

    Solution solve_integers(bool with_local_rows) {
        std::ranges::for_each(refiners_,
                              with_local_rows ? &Refiner::extend_local_rows : &Refiner::drop_local_rows);
        bool is_good_enough = false;
        auto const take_bound = [&](Solution const& solution) {
            is_good_enough = !solution.values.empty() && !has_tried_known_bound_ &&
                             relative_gap(solution.objective, options_.known_bound) <= integer_gap_;
            if (!with_local_rows)
                bound_ = std::max(bound_, solution.bound);
            note_gain(with_local_rows ? infinity : solution.objective);
            report(with_local_rows || planner_.leaned_on_local_rows() ? infinity : solution.objective);
            announce(solution.objective, solution.values);
        };
        // The best plan may be proven long before the solver is sure of its own.
        Solution solution = solver_.solve_integer(
            {integer_gap_, options_.seed, best_ ? best_->values : std::vector<double>{}, take_bound,
             most_nodes_},
            [&] { return time_.spent() || gap_closed() || is_good_enough || stall_watch_.has_run_out(); });
        take_bound(solution);
        has_tried_known_bound_ = has_tried_known_bound_ || is_good_enough;
        relaxation_infeasible_ = solution.outcome == Outcome::infeasible && !with_local_rows;
        return solution;
    }

    std::vector<double> integers_of(std::vector<double> const& values) const {
        std::vector<double> integers;
        for (std::size_t column = 0; column < values.size(); ++column)
            if (model_.columns[column].integer)
                integers.push_back(std::round(values[column]));
        return integers;
    }

    void choose_integers() {
        std::set<std::vector<double>> tried;
        bool local = false;
        int fruitless_passes = 0;
        for (int pass = 0; pass < most_passes && fruitless_passes < 3 && !gap_closed() && !time_.spent();
             ++pass) {
            Solution const choice = solve_integers(local);
            if (choice.values.empty() || gap_closed())
                return;
            bool const repeated = !tried.insert(integers_of(choice.values)).second;
            if (repeated && !local) {
                integer_gap_ /= 2;
                misfit_tolerance_ /= 4;
            }
            bool const improved = settle(choice.values);
            if (!best_)
                stall_watch_.forget();
            if (!best_ || relative_gap(best_->objective, bound_) > options_.widest_gap_of_look)
                most_nodes_ = std::isinf(options_.widest_gap_of_look) ? most_nodes_ : 0;
            if (most_nodes_ > 0 || stall_watch_.has_run_out() ||
                (local && !improved && best_ && (repeated || fruitless_passes > 0)))
                return;
            fruitless_passes += !improved && (repeated || local) ? 1 : 0;
            local = planner_.leaned_on_local_rows();
        }
    }

    Model& model_;
    std::vector<Refiner*> const& refiners_;
    SearchOptions const& options_;
    RunControl const& control_;
    TimeBudget time_;

    Solver solver_;
    ExactPlanner planner_;
    StallWatch stall_watch_{solver_, options_.patience_s, 0.75};
    int most_nodes_ = options_.most_nodes;
    double gap_;
    double integer_gap_ = 0;
    double misfit_tolerance_ = 0;
    std::optional<Plan> best_;
    double bound_ = -infinity;
    double announced_objective_ = infinity;
    /// A choice that meets the known bound cuts the solve short, but only once, in case it does not settle.
    bool has_tried_known_bound_ = false;
    bool relaxation_infeasible_ = false, needs_local_rows_ = false;
};

} // namespace

double relative_gap(double objective, double bound) {
    return (objective - bound) / std::max(std::abs(objective), 1.0);
}

SearchResult search(Model& model, std::vector<Refiner*> const& refiners, SearchOptions const& options,
                    RunControl const& control) {
    model.require_sane_numbers();
    return Search{model, refiners, options, control}.run();
}

} // namespace islet
