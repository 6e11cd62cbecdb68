#pragma once

#include "optimise/search.hpp"
#include "optimise/solver_pool.hpp"
#include "optimise/subproblem.hpp"

// Benders' decomposition, with a cut from each subproblem in each round. A trust region around the best
// point keeps the steps short, and with them the subproblems' warm solves; without it the master gives the
// bound.
namespace islet {

class Decomposition {
public:
    struct Answer {
        Ending ending = Ending::exhausted;
        /// The cheapest point at which every subproblem keeps its rules or, with none, the nearest to that.
        std::vector<double> values;
        bool is_feasible = false;
        double objective = infinity;
        /// At most what the columns that subproblems leave out would save there.
        double overlooked_cost = 0;
        /// Between the objective and the master's, which may rest on local cuts.
        double gap = 1;
        int rounds = 0;
    };

    /// `unit_cost` is the size of a usual cost in the subproblems.
    Decomposition(SolverPool& solvers, double unit_cost) : solvers_{solvers}, unit_cost_{unit_cost} {}

    /// Its columns need finite bounds. Bounds and rows may change between searches, and the cuts stay.
    Model master;

    /// A column of the master, with a first guess. A step of `reach` in it is a long one.
    Var decision(Name name, Bounds bounds, double guess, double reach, double cost = 0);
    void add(Subproblem& subproblem) { subproblems_.push_back(&subproblem); }

    /// Hears the answer so far after each round but the last, and says whether there is time for another.
    using AfterRound = std::function<bool(Answer const&)>;

    /// Starts from the last answer. The subproblems keep their solutions at the new one. A stop is thrown on
    /// only if no point is feasible yet.
    Answer search(SearchOptions const& options, RunControl const& control, AfterRound const& after_round);
    /// On the cost of any point, from the cuts that are proven. Infinite if they show that none is feasible.
    std::optional<double> bound();

private:
    struct Trial {
        std::vector<double> values;
        double cost = infinity, shortfall = infinity, accuracy = 0, overlooked_cost = 0;

        bool beats(Trial const& other) const;
    };

    void prepare();
    void improve(Answer& answer, SearchOptions const& options, RunControl const& control,
                 AfterRound const& after_round);
    Trial try_at(std::vector<double> values, double accuracy, RunControl const& control);
    Solution solve_master(double radius);
    /// `promise` is the master's solution that led to the trial.
    double next_radius(double radius, Trial const& trial, Trial const& best, Solution const& promise) const;
    std::vector<double> nearest_allowed();
    double shortfall_in(Solution const& solution) const;

    SolverPool& solvers_;
    double unit_cost_;
    std::vector<Subproblem*> subproblems_;
    /// By decision.
    std::vector<double> centre_, reaches_;
    /// By subproblem.
    std::vector<Var> costs_, shortfalls_;
    std::vector<bool> has_proven_cost_;
    /// The bound does without the local cuts, and has the lowered ones, which are otherwise inactive.
    std::vector<RowId> local_cuts_, lowered_cuts_;
    std::optional<Solver> solver_;
};

} // namespace islet
