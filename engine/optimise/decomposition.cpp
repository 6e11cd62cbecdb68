#include "optimise/decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace islet {
namespace {

constexpr int most_master_rounds = 400;
constexpr double first_radius = 0.25, least_radius = 0.01, most_radius = 64;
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
    double total = 0;
    for (Var const shortfall : shortfalls_)
        total += solution[shortfall];
    return total;
}

Decomposition::Trial Decomposition::try_at(std::vector<double> values, double accuracy,
                                           RunControl const& control) {
    values.resize(centre_.size());
    Trial trial{{}, master.constant_cost, 0};
    for (std::size_t column = 0; column < values.size(); ++column) {
        values[column] = std::clamp(values[column], master.columns[column].bounds.lower,
                                    master.columns[column].bounds.upper);
        trial.cost += master.columns[column].cost * values[column];
    }
    std::vector<Subproblem::Verdict> verdicts(subproblems_.size());
    crew_.run_pinned(static_cast<int>(verdicts.size()), [&](int index) {
        verdicts[index] = subproblems_[index]->solve_at(values, accuracy, control);
    });
    for (int index = 0; index < std::ssize(verdicts); ++index) {
        auto const& verdict = verdicts[index];
        auto const add_cut = [&](char const* meaning, Constraint cut) {
            if (RowId const row = master.add_row({.meaning = meaning, .period = index}, std::move(cut));
                verdict.is_local)
                local_cuts_.push_back(row);
        };
        add_cut("cost_cut", costs_[index] >= 1 / unit_cost_ * verdict.cost_cut);
        if (verdict.shortfall > 0)
            add_cut("shortfall_cut", shortfalls_[index] >= verdict.shortfall_cut);
        has_proven_cost_[index] = has_proven_cost_[index] || !verdict.is_local;
        trial.cost += verdict.cost;
        trial.shortfall += verdict.shortfall;
    }
    trial.values = std::move(values);
    return trial;
}

Decomposition::Answer Decomposition::search(SearchOptions const& options, RunControl const& control) {
    prepare();
    TimeBudget const time{options.time_limit_s, control.stop};
    double const gap = std::max(options.gap, 1e-7);
    double const finest = std::clamp(gap / 2, 1e-5, 1e-3);
    double radius = first_radius, expected = infinity, accuracy = 1e-2, best_accuracy = accuracy;
    std::vector<double> next = nearest_allowed();
    Trial best;
    Answer answer;
    while (++answer.rounds < most_master_rounds) {
        Trial trial = try_at(std::move(next), accuracy, control);
        bool const is_better = best.shortfall > 0 ? trial.shortfall < best.shortfall
                                                  : trial.shortfall == 0 && trial.cost < best.cost;
        if (is_better && (best.shortfall > 0 || best.cost - trial.cost > 0.5 * (best.cost - expected)))
            radius = std::min(most_radius, radius * (answer.rounds > 1 ? 2 : 1));
        else if (!is_better && best.shortfall == 0)
            radius = std::max(least_radius, radius * 0.6);
        double const trial_cost = trial.cost, trial_shortfall = trial.shortfall;
        if (is_better) {
            best = std::move(trial);
            best_accuracy = accuracy;
            centre_ = best.values;
            std::ranges::for_each(subproblems_, &Subproblem::keep);
        }

        Solution const widest = solve_master(infinity);
        double const distance = best.shortfall > 0 ? 1 : relative_gap(best.cost, widest.objective);
        if (std::getenv("TRACE")) {
            std::fprintf(stderr, "%3d %6.2fs trial %.6g short %.4g best %.6g lb %.6g r %.3g acc %.2g |",
                         answer.rounds, time.elapsed_s(), trial_cost, trial_shortfall, best.cost,
                         widest.objective, radius, best_accuracy);
            for (std::size_t i = 1; i < 9; ++i)
                std::fprintf(stderr, " %.5g", centre_[i]);
            std::fprintf(stderr, "\n");
        } // TRACE
        control.report({.stage = options.stage,
                        .objective = best.shortfall == 0 && options.reports_cost ? std::optional{best.cost}
                                                                                 : std::nullopt,
                        .gap = best.shortfall == 0 && options.reports_cost
                                   ? std::optional{std::max(0.0, distance)}
                                   : std::nullopt});
        if (double const least = shortfall_in(widest);
            best.shortfall > 0 && least > 1e-4 && least > 0.9 * best.shortfall)
            answer.ending = Ending::infeasible;
        else if (distance <= gap)
            answer.ending = Ending::proven;
        else if (time.remaining_s() <= 0)
            answer.ending = Ending::out_of_time;
        if (answer.ending != Ending::exhausted)
            break;
        accuracy = std::clamp(distance / 10, finest, accuracy);
        Solution near = solve_master(radius);
        expected = near.objective;
        next = std::move(near.values);
    }
    answer.is_feasible = best.shortfall == 0;
    answer.objective = best.cost;
    answer.values = std::move(best.values);
    return answer;
}

std::optional<double> Decomposition::bound() {
    if (!std::ranges::all_of(subproblems_, &Subproblem::cuts_are_proven) ||
        std::ranges::count(has_proven_cost_, false) > 0)
        return std::nullopt;
    for (RowId const cut : local_cuts_)
        master.rows[cut.index].active = false;
    Solution const proven = solve_master(infinity);
    for (RowId const cut : local_cuts_)
        master.rows[cut.index].active = true;
    return shortfall_in(proven) > 1e-4 ? infinity : proven.objective;
}

} // namespace islet
