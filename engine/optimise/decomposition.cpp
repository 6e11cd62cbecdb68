#include "optimise/decomposition.hpp"

#include <algorithm>
#include <utility>

namespace islet {
namespace {

constexpr int most_master_rounds = 400, most_idle_rounds = 4, most_rechecks = 3; // Guards against cycling.
constexpr double first_radius = 0.25, least_radius = 0.01, most_radius = 64; // In the decisions' own scales.
/// In usual costs: more than any equipment costs for the kWh that it would save.
constexpr double shortfall_price = 1e7;

} // namespace

Var Decomposition::decision(Name name, Bounds bounds, double guess, double reach, double cost) {
    centre_.push_back(guess);
    reaches_.push_back(reach);
    return master.add_column(name, bounds, cost);
}

void Decomposition::prepare() {
    if (solver_)
        return;
    for (int index = 0; index < std::ssize(subproblems_); ++index)
        costs_.push_back(
            master.add_column({.meaning = "cost", .period = index}, {-infinity, infinity}, unit_cost_));
    solver_.emplace(master);
    has_proven_cost_.resize(subproblems_.size());
    for (int index = 0; index < std::ssize(subproblems_); ++index)
        shortfalls_.push_back(
            master.add_column({.meaning = "shortfall", .period = index}, {}, shortfall_price * unit_cost_));
}

std::vector<double> Decomposition::nearest_allowed() {
    Model nearest = master;
    nearest.clear_costs();
    for (int column = 0; column < std::ssize(centre_); ++column) {
        Var const distance = nearest.add_column({}, {}, 1);
        nearest.add_row({}, Var{column} - centre_[column] <= reaches_[column] * distance);
        nearest.add_row({}, centre_[column] - Var{column} <= reaches_[column] * distance);
    }
    Solution solution = Solver{nearest}.solve_linear();
    if (solution.outcome != Outcome::optimal)
        throw SolverFailure{numerical_trouble};
    return std::move(solution.values);
}

Solution Decomposition::solve_master(double radius) {
    std::vector<Bounds> whole(centre_.size());
    for (std::size_t column = 0; column < whole.size(); ++column) {
        Bounds& bounds = master.columns[column].bounds;
        whole[column] = bounds;
        bounds = {std::max(bounds.lower, centre_[column] - radius * reaches_[column]),
                  std::min(bounds.upper, centre_[column] + radius * reaches_[column])};
    }
    Solution solution = solver_->solve_linear();
    for (std::size_t column = 0; column < whole.size(); ++column)
        master.columns[column].bounds = whole[column];
    if (solution.outcome != Outcome::optimal)
        throw SolverFailure{numerical_trouble};
    return solution;
}

double Decomposition::shortfall_in(Solution const& solution) const {
    return sum_of(shortfalls_, [&](Var const shortfall) { return solution[shortfall]; });
}

Decomposition::Trial Decomposition::try_at(std::vector<double> values, double accuracy,
                                           RunControl const& control) {
    values.resize(centre_.size());
    Trial trial{{}, master.constant_cost, 0, accuracy};
    for (std::size_t column = 0; column < values.size(); ++column) {
        values[column] = std::clamp(values[column], master.columns[column].bounds.lower,
                                    master.columns[column].bounds.upper);
        trial.cost += master.columns[column].cost * values[column];
    }
    std::vector<Subproblem::Verdict> verdicts(subproblems_.size());
    solvers_.run_pinned(static_cast<int>(verdicts.size()), [&](int index) {
        verdicts[index] = subproblems_[index]->solve_at(values, accuracy, control);
    });
    for (int index = 0; index < std::ssize(verdicts); ++index) {
        auto const& verdict = verdicts[index];
        auto const add_cut = [&](char const* meaning, Var column, Expr const& cut, double overlooked) {
            Name const name{.meaning = meaning, .period = index};
            if (RowId const row = master.add_row(name, column >= cut); verdict.is_local || overlooked > 0)
                local_cuts_.push_back(row);
            if (!verdict.is_local && overlooked > 0) {
                lowered_cuts_.push_back(master.add_row(name, column >= cut - overlooked));
                master.rows.back().active = false;
            }
        };
        add_cut("cost_cut", costs_[index], 1 / unit_cost_ * verdict.cost_cut,
                verdict.overlooked_cost / unit_cost_);
        if (verdict.shortfall > 0)
            add_cut("shortfall_cut", shortfalls_[index], verdict.shortfall_cut, verdict.overlooked_shortfall);
        has_proven_cost_[index] = has_proven_cost_[index] || !verdict.is_local;
        trial.cost += verdict.cost;
        trial.overlooked_cost += verdict.overlooked_cost;
        trial.shortfall += verdict.shortfall;
    }
    trial.values = std::move(values);
    return trial;
}

bool Decomposition::Trial::beats(Trial const& other) const {
    return other.shortfall > 0 ? shortfall < other.shortfall : shortfall == 0 && cost < other.cost;
}

double Decomposition::next_radius(double radius, Trial const& trial, Trial const& best,
                                  Solution const& promise) const {
    if (promise.values.empty())
        return radius;
    bool const is_cramped = shortfall_in(promise) > least_shown;
    bool const kept_promise = best.shortfall > 0
                                  ? trial.shortfall < 0.5 * best.shortfall
                                  : best.cost - trial.cost > 0.5 * (best.cost - promise.objective);
    double const factor =
        trial.beats(best) ? (is_cramped || kept_promise ? 2 : 1)
                          : (is_cramped ? 1.5 : (trial.shortfall > 0 && trial.cost < best.cost ? 0.9 : 0.6));
    return std::clamp(factor * radius, least_radius, most_radius);
}

Decomposition::Answer Decomposition::search(SearchOptions const& options, RunControl const& control,
                                            AfterRound const& after_round) {
    prepare();
    Answer answer;
    try {
        improve(answer, options, control, after_round);
    } catch (Stopped const&) {
        if (!answer.is_feasible)
            throw;
        answer.ending = control.stop.stop_requested() ? Ending::stopped : Ending::out_of_time;
    }
    return answer;
}

void Decomposition::improve(Answer& answer, SearchOptions const& options, RunControl const& control,
                            AfterRound const& after_round) {
    double const gap = std::max(options.gap, row_tolerance),
                 finest = std::clamp(gap / 2, convergence, coarse_gap);
    double radius = first_radius, accuracy = 1e-2, lower = -infinity;
    std::vector<double> next = nearest_allowed();
    Solution promise;
    Trial best;
    for (int idle_rounds = 0, rechecks = 0;;) {
        ++answer.rounds;
        Trial trial = try_at(std::move(next), accuracy, control);
        radius = next_radius(radius, trial, best, promise);
        bool has_gained =
            trial.beats(best) && (best.shortfall > 0 ? trial.shortfall < 0.99 * best.shortfall
                                                     : relative_gap(best.cost, trial.cost) > gap / 20);
        if (trial.beats(best)) {
            best = std::move(trial);
            answer.values = centre_ = best.values;
            answer.is_feasible = best.shortfall == 0;
            answer.objective = best.cost;
            answer.overlooked_cost = best.overlooked_cost;
            std::ranges::for_each(subproblems_, &Subproblem::keep);
        }

        Solution const widest = solve_master(infinity);
        has_gained = has_gained || relative_gap(widest.objective, lower) > gap / 20;
        lower = widest.objective;
        idle_rounds = has_gained ? 0 : idle_rounds + 1;
        double const distance = best.shortfall > 0 ? 1 : relative_gap(best.cost, lower);
        control.report(best.shortfall > 0 ? Progress{options.stage}
                                          : Progress{options.stage, {}, best.cost, std::max(0.0, distance)});
        if (best.shortfall > 0 && shortfall_in(widest) > std::max(least_shown, 0.9 * best.shortfall))
            answer.ending = Ending::infeasible;
        else if (distance <= gap)
            answer.ending = Ending::proven;
        if (answer.ending != Ending::exhausted || answer.rounds == most_master_rounds ||
            idle_rounds >= (best.shortfall > 0 ? 5 : 2) * most_idle_rounds)
            return;
        answer.gap = distance;
        if (!after_round(answer)) {
            answer.ending = Ending::out_of_time;
            return;
        }
        accuracy = std::max(finest, std::min(distance / 10, 0.85 * accuracy));
        if (idle_rounds == most_idle_rounds && best.accuracy > finest && rechecks++ < most_rechecks) {
            // The best point may only have looked good because it was judged coarsely.
            next = std::exchange(best, {}).values;
            accuracy = finest;
            promise = {};
        } else {
            promise = solve_master(radius);
            next = promise.values;
        }
    }
}

std::optional<double> Decomposition::bound() {
    if (!std::ranges::all_of(subproblems_, &Subproblem::cuts_are_proven) ||
        std::ranges::count(has_proven_cost_, false) > 0)
        return std::nullopt;
    auto const take_only_proven = [this](bool only_proven) {
        for (RowId const cut : local_cuts_)
            master.rows[cut.index].active = !only_proven;
        for (RowId const cut : lowered_cuts_)
            master.rows[cut.index].active = only_proven;
    };
    take_only_proven(true);
    Solution const proven = solve_master(infinity);
    take_only_proven(false);
    return shortfall_in(proven) > least_shown ? infinity : proven.objective;
}

} // namespace islet
