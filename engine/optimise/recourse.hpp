#pragma once

#include "optimise/solver.hpp"
#include "uncertainty/sets.hpp"

// The second stage of a two-stage problem: a linear program whose right-hand sides depend on the first
// stage's choice and on an uncertain outcome.
namespace islet {

/// A coefficient, times one value of the choice and one of the outcome where their numbers are not -1.
struct SideTerm {
    double coefficient = 0;
    int choice = -1;
    int outcome = -1;

    double at_outcome(Point const& values) const {
        return outcome < 0 ? coefficient : coefficient * values[outcome];
    }
    double at_choice(Point const& values) const {
        return choice < 0 ? coefficient : coefficient * values[choice];
    }
};

enum class RowRole {
    at_most,
    equal,
    /// At most, but it may prove impossible, and it seldom binds. The other rows must always have a solution.
    limit
};

/// All rows are to be scaled alike, since one tolerance serves them.
struct RecourseRow {
    Name name;
    RowRole role = RowRole::at_most;
    std::vector<Term> terms;
    std::vector<SideTerm> side;

    double side_at(Point const& choice, Point const& outcome) const;
    double terms_at(std::vector<double> const& values) const;
};

struct Recourse {
    /// Each is free, or from zero up.
    std::vector<Column> columns;
    std::vector<RecourseRow> rows;
};

/// What the second stage pays, and keeps clear of its limits.
struct Terms {
    std::vector<double> costs;
    /// For each unit of the outcome; may be empty.
    Point outcome_costs;
    /// One for each row, or none.
    std::vector<double> margins;

    double margin(std::size_t row) const { return margins.empty() ? 0 : margins[row]; }
    double cost_of(Point const& outcome) const;
};

struct Response {
    Point outcome;
    std::vector<double> values;
    double cost = 0;
    /// The least by which some limit must be passed, and the one that is most to blame; -1 if all hold.
    double excess = 0;
    int broken_row = -1;
    /// The direction of the outcome in which the excess grows, or with none the cost.
    Point worsening;

    bool is_worse_than(Response const& other) const {
        return std::pair{excess, cost} > std::pair{other.excess, other.cost};
    }
};

/// Solves a recourse again and again, warm. A limit joins the program once some solution has passed it.
class RecourseSolver {
public:
    /// `usual` sets the scale of costs. A solve throws Stopped once `should_abandon` says so.
    RecourseSolver(Recourse const& recourse, Terms const& usual, ShouldAbandon should_abandon);

    Response respond(Point const& choice, Point const& outcome, Terms const& terms);

    /// An outcome in the set that breaks a limit, or else the costliest. `guess` is a direction to try first.
    /// In a set with axes it climbs from the worst vertices, and may stop at a local peak.
    Response worst_response(Point const& choice, UncertaintySet const& set, Point const& guess,
                            Terms const& terms);

    bool has_needed(std::size_t row) const { return model_.rows[row].active; }

private:
    Solution solve(std::vector<double> const& costs, double excess_cost, double most_excess);
    Response climb(Response from, Point const& choice, UncertaintySet const& set, Terms const& terms);
    std::optional<Point> outcome_beyond(double cost, Point const& choice, UncertaintySet const& set,
                                        Terms const& terms);

    Recourse const& recourse_;
    ShouldAbandon should_abandon_;
    Model model_;
    Solver solver_;
};

} // namespace islet
