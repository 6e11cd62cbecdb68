#include "optimise/exact_planner.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

/// Against a typical cost: too small to change the objective visibly, large enough for the solver to see.
constexpr double tie_price = 1e-5;
/// Against a typical cost: more than a move can gain by its losses alone.
constexpr double holding_price = 1e-2;
/// Small models are done within these rounds, and the first solutions of large ones lie far off.
constexpr int first_averaged = 3;
/// Of the running mean. Between 0.2 and 0.5 the number of rounds hardly changes.
constexpr double newest_share = 0.3;
/// Of the time. The rest is for making the plan exact.
constexpr double exploring_share = 0.6;
constexpr int most_exploring_rounds = 60; // Leaves half of the rounds for the damped steps.
constexpr int most_rounds = 120;          // A guard against cycling.

std::vector<Preference> all_moving_parts(std::vector<Refiner*> const& refiners) {
    std::vector<Preference> parts;
    for (auto const* refiner : refiners)
        for (auto& part : refiner->moving_parts())
            parts.push_back(std::move(part));
    return parts;
}

bool overlaps(EitherOr const& pair, std::vector<double> const& values) {
    return std::min(values[pair.first.column], values[pair.second.column]) > solver_tolerance;
}

double prevailing_side(EitherOr const& pair, std::vector<double> const& values) {
    double const lead = values[pair.first.column] - values[pair.second.column];
    if (std::abs(lead) <= solver_tolerance)
        return std::round(values[pair.first_flows.column]);
    return lead > 0 ? 1 : 0;
}

} // namespace

ExactPlanner::ExactPlanner(Model& model, std::vector<Refiner*> refiners, Solver& solver, TimeBudget& time,
                           double patience_s)
    : model_{model}, refiners_{std::move(refiners)}, solver_{solver}, time_{time}, patience_s_{patience_s},
      out_of_time_{[&time] { return time.grace_spent(); }}, preferences_{model, model.preferences},
      damping_{model, all_moving_parts(refiners_)}, largest_cost_{solver.typical_cost()} {
    for (auto const& column : model.columns) {
        untied_costs_.push_back(column.cost);
        if (column.bounds.upper != 1)
            largest_cost_ = std::max(largest_cost_, std::abs(column.cost));
    }
}

ExactPlanner::Approach::Approach(ExactPlanner& planner)
    : planner_{planner}, stall_watch_{planner.solver_, planner.patience_s_, 0.5} {}

void ExactPlanner::Approach::step(Solution const& solution, Misfit const& misfit) {
    left_ = misfit.cost;
    mean_is_better_ = false;
    if (++steps_ <= first_averaged) {
        mean_ = solution;
    } else {
        mean_.duals = solution.duals;
        mean_.values.resize(solution.values.size());
        for (std::size_t column = 0; column < mean_.values.size(); ++column)
            mean_.values[column] += newest_share * (solution.values[column] - mean_.values[column]);
        Model const& model = planner_.model_;
        double left = model.cost_at(mean_.values) - model.cost_at(solution.values);
        bool is_judged = true;
        for (auto* refiner : planner_.refiners_) {
            auto const understated = refiner->cut_near(mean_);
            is_judged = is_judged && understated;
            left += understated.value_or(0);
        }
        // A mean that costs less than the model's own optimum still breaks limits that came after it.
        mean_is_better_ = is_judged && left >= 0 && left < left_;
        left_ = mean_is_better_ ? left : left_;
    }
    stall_watch_.note(left_);
}

Misfit ExactPlanner::refine(Solution const& solution, bool allow_local_rows) {
    Misfit misfit;
    for (auto* refiner : refiners_)
        misfit += refiner->refine({solution, allow_local_rows, 1e3 * largest_cost_,
                                   100 * tie_price * solver_.typical_cost(), out_of_time_});
    return misfit;
}

void ExactPlanner::fix(Var variable, double value) {
    Bounds& bounds = model_.columns[variable.column].bounds;
    fixed_.emplace_back(variable, bounds);
    bounds = {value, value};
}

void ExactPlanner::fix_integers(std::vector<double> const& values) {
    for (int column = 0; column < std::ssize(values); ++column)
        if (model_.columns[column].integer)
            fix({column}, std::round(values[column]));
    for (auto const& pair : model_.either_ors)
        if (model_.columns[pair.first_flows.column].integer)
            fix(pair.first_flows, prevailing_side(pair, values));
}

void ExactPlanner::release(std::size_t keep) {
    for (; fixed_.size() > keep; fixed_.pop_back())
        model_.columns[fixed_.back().first.column].bounds = fixed_.back().second;
}

bool ExactPlanner::enforce_overlaps(std::vector<double> const& values) {
    // An overlap forbidden in one period moves to the next, so its neighbours are made whole with it.
    constexpr std::ptrdiff_t reach = 12;
    auto const& pairs = model_.either_ors;
    bool any = false;
    for (std::ptrdiff_t i = 0; i < std::ssize(pairs); ++i) {
        if (!overlaps(pairs[i], values))
            continue;
        any = true;
        int const owner = model_.columns[pairs[i].first.column].name.owner;
        for (auto j = std::max<std::ptrdiff_t>(0, i - reach); j < std::min(std::ssize(pairs), i + reach + 1);
             ++j)
            if (Column& choice = model_.columns[pairs[j].first_flows.column]; choice.name.owner == owner)
                choice.integer = true;
    }
    return any;
}

bool ExactPlanner::fix_overlaps(Solution const& solution) {
    for (auto const& pair : model_.either_ors)
        if (overlaps(pair, solution.values))
            fix(pair.first_flows, prevailing_side(pair, solution.values));
    return enforce_overlaps(solution.values);
}

void ExactPlanner::lean(Solution const& relaxed, double share) {
    std::vector<Preference> all;
    for (auto const* refiner : refiners_)
        for (auto& leaning : refiner->leanings(relaxed)) {
            leaning.weight *= share;
            all.push_back(std::move(leaning));
        }
    if (!all.empty())
        leanings_.emplace(model_, std::move(all));
}

void ExactPlanner::price_ties(double price) {
    preferences_.set_price(price);
    if (leanings_)
        leanings_->set_price(price > 0 ? 1 : 0);
    for (auto const& [column, weight] : model_.tie_break.terms)
        model_.columns[column].cost = untied_costs_[column] + price * weight;
}

std::optional<Solution> ExactPlanner::converge(double tolerance) {
    double const least_damping = tie_price * solver_.typical_cost();
    double const most_damping = 10 * largest_cost_;
    double damping = 0;
    double previous_objective = infinity;
    int rounds_at_most_damping = 0;
    Approach approach{*this};
    for (int round = 0; round < most_rounds && rounds_at_most_damping < 8; ++round) {
        Solution solution = solver_.solve_linear(out_of_time_);
        if (solution.outcome != Outcome::optimal)
            return std::nullopt;
        bool const overlapped = fix_overlaps(solution);
        Misfit const misfit = refine(solution, true);
        if (out_of_time_())
            return std::nullopt;
        leaned_on_local_rows_ = misfit.leans_on_local_rows;

        double const allowance =
            std::max(tolerance, roundoff) * std::max(std::abs(model_.cost_at(solution.values)), 1.0);
        bool const stalled =
            !misfit.has_local_rows || std::abs(solution.objective - previous_objective) <= allowance;
        bool const was_exploring = damping <= least_damping;
        if (was_exploring)
            approach.step(solution, misfit);
        bool const is_hurried = time_.has_used(exploring_share) || approach.has_stalled();
        bool const finishing =
            !was_exploring || is_hurried || round >= most_exploring_rounds ||
            (stalled && approach.left() <= allowance && (misfit.close || misfit.has_local_rows));
        auto const* mean = finishing && was_exploring && misfit.cost > allowance ? approach.mean() : nullptr;
        previous_objective = solution.objective;
        if (finishing && misfit.exact && !overlapped)
            return solution;
        if (mean)
            damping = holding_price * solver_.typical_cost();
        else if (finishing)
            damping = std::min(most_damping, std::max(damping, least_damping) * (is_hurried ? 30 : 5));
        else if (misfit.has_local_rows)
            damping = least_damping;
        rounds_at_most_damping += damping == most_damping && !overlapped ? 1 : 0;
        if (damping > 0)
            damping_.hold(mean ? *mean : solution.values, damping);
    }
    return std::nullopt;
}

std::optional<Plan> ExactPlanner::settle(std::vector<double> const& values, double tolerance,
                                         bool with_prices) {
    leaned_on_local_rows_ = false;
    fix_integers(values);
    price_ties(tie_price * solver_.typical_cost());
    auto solution = converge(tolerance);
    damping_.set_price(0);
    price_ties(0);

    std::optional<Plan> plan;
    if (solution) {
        plan.emplace().values = std::move(solution->values);
        for (std::size_t column = 0; column < untied_costs_.size(); ++column) {
            Bounds const& bounds = model_.columns[column].bounds;
            plan->values[column] = std::clamp(plan->values[column], bounds.lower, bounds.upper);
        }
        for (auto const& pair : model_.either_ors)
            plan->values[pair.first_flows.column] = prevailing_side(pair, plan->values);
        for (auto const* refiner : refiners_)
            refiner->make_exact(plan->values);
        plan->objective = model_.cost_at(plan->values);
        if (with_prices)
            plan->pricing = solver_.solve_linear(out_of_time_);
        if (leanings_ && plan->pricing.outcome == Outcome::optimal)
            plan->forgone = std::max(0.0, plan->objective - plan->pricing.objective);
    }
    release();
    return plan;
}

std::vector<double> ExactPlanner::dive(Solution reached) {
    constexpr int most_steps = 40; // Each is a solve, and a dive is only a first guess.
    constexpr double suspicious_rise = 0.1;
    auto const solve = [this] {
        Solution solution = solver_.solve_linear([this] { return time_.spent(); });
        if (solution.outcome != Outcome::optimal)
            solution.objective = infinity;
        return solution;
    };
    for (int step = 0; step < most_steps; ++step) {
        std::vector<double> const& values = reached.values;
        std::vector<int> open;
        for (int column = 0; column < std::ssize(values); ++column)
            if (model_.columns[column].integer &&
                std::abs(values[column] - std::round(values[column])) > solver_tolerance)
                open.push_back(column);
        if (open.empty())
            break;
        auto const can_wait = [&](int column) { return !model_.columns[column].decided_first; };
        if (!std::ranges::all_of(open, can_wait))
            std::erase_if(open, can_wait);
        std::ranges::stable_sort(open, std::greater{}, [&](int column) { return values[column]; });
        // Two choices that are both more than half taken rarely exclude each other.
        std::erase_if(open, [&, first = open.front()](int column) {
            return column != first && values[column] <= std::max(0.6, values[first] - 0.15);
        });

        std::size_t const fixed_before = fixed_.size();
        auto const fix_first = [&](std::size_t count, double value) {
            release(fixed_before);
            for (std::size_t i = 0; i < count; ++i)
                fix({open[i]}, value);
        };
        fix_first(open.size(), 1);
        Solution next = solve();
        if (next.objective >
            reached.objective + suspicious_rise * std::max(std::abs(reached.objective), 1.0)) {
            fix_first(1, 0);
            if (Solution other = solve(); other.objective < next.objective)
                next = std::move(other);
            else
                fix_first(open.size(), 1);
        }
        if (next.outcome != Outcome::optimal)
            break;
        reached = std::move(next);
    }
    release();
    return std::move(reached.values);
}

double ExactPlanner::first_estimate(std::vector<double> const& values) {
    fix_integers(values);
    Solution const solution = solver_.solve_linear(out_of_time_);
    release();
    return solution.objective;
}

} // namespace islet
