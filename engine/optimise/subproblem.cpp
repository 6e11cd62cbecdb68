#include "optimise/subproblem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace islet {
namespace {

/// In the slacks' own units, which are about kWh.
constexpr double negligible_shortfall = 1e-4;
/// At one point of the master. The cuts stay, so the next point carries on where this one left off.
constexpr int most_refinements = 2;
constexpr int most_idle_solves = 4;       // Old cuts slow each solve, and come back if needed.
constexpr double most_penalty_rise = 1e6; // Beyond it, the costs drown in rounding.

Bounds times(Bounds bounds, double factor) {
    auto const scaled = [factor](double bound) { return std::isfinite(bound) ? bound * factor : bound; };
    return {scaled(bounds.lower), scaled(bounds.upper)};
}

bool has_size(Bounds bounds) {
    return std::isnormal(bounds.lower) || std::isnormal(bounds.upper);
}

/// What a unit of the size is worth through the bound that a price of this sign belongs to.
double worth(double price, Bounds per_unit) {
    double const bound = price > 0 ? per_unit.lower : per_unit.upper;
    return std::isfinite(bound) ? price * bound : 0;
}

ShouldAbandon when_stopped(RunControl const& control) {
    return [&control] { return control.stop.stop_requested() || control.deadline.is_overdue(); };
}

} // namespace

Var Subproblem::link(Var master, Name name) {
    Var const column = model_.add_column(name, {0, 0});
    columns_.push_back({column.column, master.column, {1, 1}});
    return column;
}

void Subproblem::finish(std::vector<Refiner*> refiners, Expr shortfall, double penalty) {
    for (auto const& [column, size] : model_.sized_columns)
        if (Bounds const bounds = model_.columns[column].bounds; has_size(bounds))
            columns_.push_back({column, size.master.column, times(bounds, 1 / size.written_at)});
    for (auto const& [row, size] : model_.sized_rows)
        if (Bounds const bounds{model_.rows[row].constraint.lower, model_.rows[row].constraint.upper};
            has_size(bounds))
            rows_.push_back({row, size.master.column, times(bounds, 1 / size.written_at)});
    refiners_ = std::move(refiners);
    shortfall_ = std::move(shortfall);
    own_columns_ = model_.columns.size();
    own_rows_ = model_.rows.size();
    first_penalty_ = penalty;
    solver_.emplace(model_);
    price_shortfall(penalty);
}

void Subproblem::price_shortfall(double penalty) {
    for (auto const& [column, weight] : shortfall_.terms)
        model_.columns[column].cost = penalty * weight;
    penalty_ = penalty;
}

void Subproblem::set_bounds(std::span<double const> master_values) {
    for (auto const& [column, master, per_unit] : columns_)
        model_.columns[column].bounds = times(per_unit, master_values[master]);
    for (auto const& [row, master, per_unit] : rows_) {
        Bounds const bounds = times(per_unit, master_values[master]);
        model_.rows[row].constraint.lower = bounds.lower;
        model_.rows[row].constraint.upper = bounds.upper;
    }
}

Solution Subproblem::solve(Solver& solver, RunControl const& control) {
    Solution solution = solver.solve_linear(when_stopped(control));
    control.throw_if_stopped();
    if (solution.outcome != Outcome::optimal)
        throw SolverFailure{numerical_trouble};
    return solution;
}

std::vector<double> Subproblem::reduced_costs_of(Solution const& solution) const {
    std::vector<double> reduced_costs(solution.values.size());
    for (std::size_t column = 0; column < reduced_costs.size(); ++column)
        reduced_costs[column] = model_.columns[column].cost;
    for (std::size_t row = 0; row < solution.duals.size(); ++row)
        if (solution.duals[row] != 0)
            for (auto const& [column, coefficient] : model_.rows[row].constraint.terms)
                reduced_costs[column] -= coefficient * solution.duals[row];
    return reduced_costs;
}

double Subproblem::overlooked_in(Solution const& solution, double cost_weight) const {
    return overlooked_saving ? overlooked_saving(solution, reduced_costs_of(solution), cost_weight) : 0;
}

Expr Subproblem::cut_from(Solution const& solution, std::span<double const> master_values) const {
    auto const reduced_costs = reduced_costs_of(solution);
    std::map<int, double> slopes;
    for (auto const& [column, master, per_unit] : columns_)
        slopes[master] += worth(reduced_costs[column], per_unit);
    for (auto const& [row, master, per_unit] : rows_)
        slopes[master] += worth(solution.duals[row], per_unit);
    Expr cut{solution.objective};
    for (auto const& [master, slope] : slopes)
        if (std::abs(slope) > 10 * fine_roundoff * first_penalty_)
            cut.add(Var{master} - master_values[master], slope);
    return cut;
}

void Subproblem::find_least_shortfall(std::span<double const> master_values, Verdict& verdict,
                                      RunControl const& control) {
    std::vector<Column> priced = model_.columns;
    double const constant_cost = std::exchange(model_.constant_cost, 0);
    // A refiner's own columns loosen its local rows, which is no way to keep a limit.
    for (std::size_t column = 0; column < priced.size(); ++column)
        model_.columns[column].cost = column < own_columns_ ? 0 : 10;
    for (auto const& [column, weight] : shortfall_.terms)
        model_.columns[column].cost = weight;
    if (!shortfall_solver_)
        shortfall_solver_.emplace(model_);
    Solution const solution = solve(*shortfall_solver_, control);
    verdict.shortfall_cut = cut_from(solution, master_values);
    verdict.shortfall = verdict.shortfall_cut.at(master_values);
    verdict.overlooked_shortfall = overlooked_in(solution, 0);
    model_.columns = std::move(priced);
    model_.constant_cost = constant_cost;
}

void Subproblem::retire_idle_rows(Solution const& solution) {
    idle_solves_.resize(solution.duals.size());
    for (auto index = static_cast<int>(own_rows_); index < std::ssize(idle_solves_); ++index) {
        Row& row = model_.rows[index];
        bool const is_idle = row.active && model_.slack_of({index}, solution.values) > solver_tolerance;
        idle_solves_[index] = is_idle ? idle_solves_[index] + 1 : 0;
        if (idle_solves_[index] > most_idle_solves)
            row.active = false;
    }
}

Subproblem::Verdict Subproblem::solve_at(std::span<double const> master_values, double accuracy,
                                         RunControl const& control) {
    set_bounds(master_values);
    Verdict verdict;
    ShouldAbandon const stopped = when_stopped(control);
    double before = infinity;
    bool is_settled = false;
    for (int round = 0; !is_settled; ++round) {
        Solution solution = solve(*solver_, control);
        verdict = {cut_from(solution, master_values), {}, solution.objective};
        if (shortfall_.at(solution.values) > negligible_shortfall) {
            find_least_shortfall(master_values, verdict, control);
            if (verdict.shortfall < negligible_shortfall / 2 &&
                penalty_ < most_penalty_rise * first_penalty_) {
                price_shortfall(10 * penalty_); // The rules can be kept, but breaking them was cheaper.
                continue;
            }
        }
        retire_idle_rows(solution);
        Misfit misfit;
        for (auto* refiner : refiners_)
            misfit += refiner->refine({solution, true, 10 * penalty_,
                                       negligible_share * solver_->typical_cost(), stopped, accuracy});
        control.throw_if_stopped(); // An abandoned refinement says nothing of the misfit.
        verdict.cost += misfit.cost;
        verdict.is_local = misfit.leans_on_local_rows;
        bool const is_steady = !misfit.leans_on_local_rows ||
                               std::abs(solution.objective - before) <= accuracy * std::abs(before);
        is_settled = (misfit.close && is_steady && (round > 0 || !misfit.leans_on_local_rows)) ||
                     round >= most_refinements || verdict.shortfall > 0;
        if (is_settled && !verdict.is_local)
            verdict.overlooked_cost = overlooked_in(solution, 1);
        before = solution.objective;
        values_ = std::move(solution.values);
    }
    return verdict;
}

bool Subproblem::cuts_are_proven() const {
    return std::ranges::all_of(refiners_, &Refiner::cuts_are_proven);
}

void Subproblem::spell_out_in(Model& master, int first_period, double cost_factor) const {
    auto const first = static_cast<int>(master.columns.size());
    auto const renamed = [&](Name name) {
        return Name{master.owner_number(model_.owner(name)), name.meaning,
                    name.period < 0 ? -1 : name.period + first_period};
    };
    auto const shifted = [first](Constraint constraint) {
        for (auto& term : constraint.terms)
            term.column += first;
        return constraint;
    };
    auto const bind = [&](Name name, Expr const& sum, Scaled const& scaled) {
        if (std::isfinite(scaled.per_unit.lower))
            master.add_row(name, sum >= scaled.per_unit.lower * Var{scaled.master});
        if (std::isfinite(scaled.per_unit.upper))
            master.add_row(name, sum <= scaled.per_unit.upper * Var{scaled.master});
    };
    master.constant_cost += cost_factor * model_.constant_cost;
    for (auto const& column : model_.columns)
        master.add_column(renamed(column.name), column.bounds, cost_factor * column.cost);
    for (auto const& slack : shortfall_.terms)
        master.columns[first + slack.column] = {master.columns[first + slack.column].name, {0, 0}};
    for (Scaled scaled : columns_) {
        Column& column = master.columns[first + scaled.index];
        column.bounds = {-infinity, infinity};
        if (scaled.per_unit.lower == 0) {
            column.bounds.lower = 0;
            scaled.per_unit.lower = -infinity;
        }
        bind(column.name, Var{first + scaled.index}, scaled);
    }
    std::vector<bool> is_scaled(model_.rows.size());
    for (auto const& scaled : rows_) {
        Expr sum;
        sum.terms = shifted(model_.rows[scaled.index].constraint).terms;
        bind(renamed(model_.rows[scaled.index].name), sum, scaled);
        is_scaled[scaled.index] = true;
    }
    for (std::size_t row = 0; row < is_scaled.size(); ++row)
        if (model_.rows[row].active && !is_scaled[row])
            master.add_row(renamed(model_.rows[row].name), shifted(model_.rows[row].constraint));
}

} // namespace islet
