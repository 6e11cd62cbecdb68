#include "optimise/recourse.hpp"

#include <algorithm>
#include <numeric>

namespace islet {
namespace {

double largest_size(std::vector<double> const& values) {
    double largest = roundoff;
    for (double const value : values)
        largest = std::max(largest, std::abs(value));
    return largest;
}

/// The last column is the excess that all limits share.
Model model_of(Recourse const& recourse, Terms const& usual) {
    Model model;
    for (std::size_t column = 0; column < recourse.columns.size(); ++column)
        model.add_column({}, recourse.columns[column].bounds, usual.costs[column]);
    Var const excess = model.add_column({}, {});
    for (auto const& row : recourse.rows) {
        Row& added = model.rows.emplace_back(Row{{}, {row.terms}, row.role != RowRole::limit});
        if (row.role == RowRole::limit)
            added.constraint.terms.push_back({excess.column, -1});
    }
    return model;
}

/// The dual of "by how much must every row be eased for a solution to exist", over all vertices of a budget
/// set. Its multipliers add up to at most 1, so their products with the binaries need no guessed bound.
class DistanceModel {
public:
    DistanceModel(Recourse const& recourse, UncertaintySet const& set)
        : recourse_{recourse}, set_{set}, prices_(recourse.columns.size()), slopes_(set.centre.size()) {}

    /// Of the row `terms` ≤ `constant` + `per_outcome` · outcome, times `factor`.
    void add_row(std::vector<Term> const& terms, double constant, Point const& per_outcome, double factor) {
        double const side =
            std::inner_product(per_outcome.begin(), per_outcome.end(), set_.centre.begin(), constant);
        Var const multiplier = model.add_column({}, {0, 1}, factor * side);
        total_ += multiplier;
        for (auto const& term : terms)
            prices_[term.column].add(multiplier, factor * term.coefficient);
        for (std::size_t i = 0; i < per_outcome.size(); ++i)
            if (per_outcome[i] != 0)
                slopes_[i].add(multiplier, -factor * per_outcome[i]);
    }

    void finish() {
        model.add_row({}, total_ <= 1);
        for (std::size_t column = 0; column < prices_.size(); ++column)
            model.add_row(
                {}, between(0, prices_[column], recourse_.columns[column].bounds.lower < 0 ? 0 : infinity));
        Expr spent;
        for (std::size_t i = 0; i < slopes_.size(); ++i) {
            Expr const moved = add_move(i, set_.low[i]) + add_move(i, set_.high[i]);
            model.add_row({}, moved <= 1);
            spent += moved;
        }
        model.add_row({}, spent <= set_.budget);
    }

    Point outcome(Solution const& solution) const {
        Point point = set_.centre;
        for (auto const& move : moves_)
            if (solution[move.is_made] > 0.5)
                point[move.dimension] = move.value;
        return point;
    }

    Model model;

private:
    struct Move {
        std::size_t dimension;
        double value;
        Var is_made;
    };

    Expr add_move(std::size_t dimension, double value) {
        Expr const gain = (value - set_.centre[dimension]) * slopes_[dimension];
        double least = 0, most = 0;
        for (auto const& term : gain.terms) {
            least = std::min(least, term.coefficient);
            most = std::max(most, term.coefficient);
        }
        if (most == 0)
            return {};
        Var const is_made = model.add_column({}, {0, 1}, 0, true),
                  gained = model.add_column({}, {0, most}, -1);
        model.add_row({}, gained <= most * is_made);
        model.add_row({}, gained <= gain - least * (1 - is_made));
        moves_.push_back({dimension, value, is_made});
        return is_made;
    }

    Recourse const& recourse_;
    UncertaintySet const& set_;
    std::vector<Expr> prices_, slopes_;
    Expr total_;
    std::vector<Move> moves_;
};

void require_solved(Solution const& solution, ShouldAbandon const& should_abandon) {
    if (solution.outcome == Outcome::optimal)
        return;
    if (should_abandon && should_abandon())
        throw Stopped{};
    throw std::runtime_error{"The solver could not operate a plan. Look for figures of very different sizes, "
                             "such as a price or a limit in the wrong unit."};
}

} // namespace

double RecourseRow::side_at(Point const& choice, Point const& outcome) const {
    return sum_of(side, [&](auto const& term) {
        return term.at_outcome(outcome) * (term.choice < 0 ? 1 : choice[term.choice]);
    });
}

double RecourseRow::terms_at(std::vector<double> const& values) const {
    return sum_of(terms, [&](auto const& term) { return term.coefficient * values[term.column]; });
}

double Terms::cost_of(Point const& outcome) const {
    return std::inner_product(outcome_costs.begin(), outcome_costs.end(), outcome.begin(), 0.0);
}

RecourseSolver::RecourseSolver(Recourse const& recourse, Terms const& usual, ShouldAbandon should_abandon)
    : recourse_{recourse}, should_abandon_{std::move(should_abandon)}, model_{model_of(recourse, usual)},
      solver_{model_} {}

Solution RecourseSolver::solve(std::vector<double> const& costs, double excess_cost, double most_excess) {
    for (std::size_t column = 0; column < costs.size(); ++column)
        model_.columns[column].cost = costs[column];
    model_.columns.back() = {{}, {0, most_excess}, excess_cost};
    for (;;) {
        if (should_abandon_ && should_abandon_())
            throw Stopped{};
        Solution solution = solver_.solve_linear(should_abandon_);
        require_solved(solution, should_abandon_);
        Row* furthest = nullptr;
        double most_passed = convergence;
        for (int row = 0; row < std::ssize(model_.rows); ++row) {
            if (double const passed = -model_.slack_of({row}, solution.values);
                !model_.rows[row].active && passed > most_passed) {
                most_passed = passed;
                furthest = &model_.rows[row];
            }
        }
        if (!furthest)
            return solution;
        furthest->active = true;
    }
}

Response RecourseSolver::respond(Point const& choice, Point const& outcome, Terms const& terms) {
    for (std::size_t row = 0; row < recourse_.rows.size(); ++row) {
        Constraint& constraint = model_.rows[row].constraint;
        constraint.upper = recourse_.rows[row].side_at(choice, outcome) - terms.margin(row);
        constraint.lower = recourse_.rows[row].role == RowRole::equal ? constraint.upper : -infinity;
    }
    // A solution that pays no penalty is the true one. Only the others need a closer look.
    double const penalty = 1e4 * largest_size(terms.costs);
    Solution solution = solve(terms.costs, penalty, infinity);
    Response response{outcome};
    response.worsening = terms.outcome_costs;
    response.worsening.resize(outcome.size());
    for (int row = 0; row < std::ssize(recourse_.rows); ++row)
        if (double const dual = solution.dual({row}); dual != 0)
            for (auto const& term : recourse_.rows[row].side)
                if (term.outcome >= 0)
                    response.worsening[term.outcome] += dual * term.at_choice(choice);
    if (solution.values.back() > convergence) {
        Solution const least =
            solve(std::vector<double>(terms.costs.size()), largest_size(terms.costs), infinity);
        if (least.values.back() > convergence) {
            response.excess = least.values.back();
            double strongest = -1;
            for (int row = 0; row < std::ssize(recourse_.rows); ++row) {
                if (recourse_.rows[row].role == RowRole::limit && std::abs(least.dual({row})) > strongest) {
                    strongest = std::abs(least.dual({row}));
                    response.broken_row = row;
                }
            }
        }
        if (solution.values.back() > least.values.back() + convergence)
            solution = solve(terms.costs, penalty, least.values.back() + convergence);
    }
    response.values.assign(solution.values.begin(), solution.values.end() - 1);
    response.cost = std::inner_product(terms.costs.begin(), terms.costs.end(), response.values.begin(),
                                       terms.cost_of(outcome));
    return response;
}

std::optional<Point> RecourseSolver::outcome_beyond(double cost, Point const& choice,
                                                    UncertaintySet const& set, Terms const& terms) {
    DistanceModel distance{recourse_, set};
    for (std::size_t index = 0; index < recourse_.rows.size(); ++index) {
        RecourseRow const& row = recourse_.rows[index];
        double constant = -terms.margin(index);
        Point per_outcome(set.centre.size());
        for (auto const& term : row.side)
            (term.outcome < 0 ? constant : per_outcome[term.outcome]) += term.at_choice(choice);
        distance.add_row(row.terms, constant, per_outcome, 1);
        if (row.role == RowRole::equal)
            distance.add_row(row.terms, constant, per_outcome, -1);
    }
    std::vector<Term> paid(terms.costs.size());
    for (int column = 0; column < std::ssize(paid); ++column)
        paid[column] = {column, terms.costs[column]};
    Point left = terms.outcome_costs;
    std::ranges::transform(left, left.begin(), std::negate{});
    distance.add_row(paid, cost, left, 1 / largest_size(terms.costs));
    distance.finish();
    Solution const solution =
        Solver{distance.model}.solve_integer({.gap = convergence / 10}, should_abandon_);
    require_solved(solution, should_abandon_);
    return solution.objective < 0 ? std::optional{distance.outcome(solution)} : std::nullopt;
}

// Cost and excess are convex, so the furthest point along their slope is no better than the last.
Response RecourseSolver::climb(Response from, Point const& choice, UncertaintySet const& set,
                               Terms const& terms) {
    constexpr int most_steps = 8; // A climb that goes on longer is circling.
    for (int step = 0; step < most_steps; ++step) {
        Response next = respond(choice, set.extreme(from.worsening), terms);
        if (!next.is_worse_than(from))
            break;
        from = std::move(next);
    }
    return from;
}

Response RecourseSolver::worst_response(Point const& choice, UncertaintySet const& set, Point const& guess,
                                        Terms const& terms) {
    constexpr std::size_t climbs = 3; // Each start may end at another corner.
    std::vector<Response> tried{respond(choice, set.extreme(guess), terms)};
    for (auto const& vertex : set.vertices)
        if (vertex != tried.front().outcome)
            tried.push_back(respond(choice, vertex, terms));
    std::ranges::stable_sort(tried, &Response::is_worse_than);
    Response worst = tried.front();
    for (std::size_t start = 0; !set.axes.empty() && start < std::min(climbs, tried.size()); ++start)
        if (Response peak = climb(tried[start], choice, set, terms); peak.is_worse_than(worst))
            worst = std::move(peak);
    while (set.vertices.empty() && worst.excess == 0) {
        auto const outcome = outcome_beyond(worst.cost, choice, set, terms);
        if (!outcome || *outcome == worst.outcome)
            break;
        Response other = respond(choice, *outcome, terms);
        if (!other.is_worse_than(worst))
            break;
        worst = std::move(other);
    }
    return worst;
}

} // namespace islet
