#pragma once

#include "optimise/model.hpp"
#include "optimise/solver_process.hpp"

namespace islet {

enum class Outcome { optimal, infeasible, abandoned };

struct Solution {
    Outcome outcome = Outcome::abandoned;
    double objective = infinity;
    double bound = -infinity;
    /// Empty without a plan. An abandoned integer solve keeps its best.
    std::vector<double> values;
    /// Of a linear solve: the objective's change per unit of each row's bound, by the model's row number.
    std::vector<double> duals;

    double operator[](Var variable) const {
        return variable.column < std::ssize(values) ? values[variable.column] : 0;
    }
    double dual(RowId row) const { return row && row.index < std::ssize(duals) ? duals[row.index] : 0; }
};

struct IntegerOptions {
    double gap = fine_gap;
    int seed = 1;
    /// A known plan; only its integer values are used.
    std::vector<double> start;
    std::function<void(Solution const&)> on_progress;
    /// Past this many the solve counts as abandoned, with the same answer on any machine; 0 for no limit.
    int most_nodes = 0;
};

/// Solves one model again and again as it changes, sending the helper only new rows and solving warm.
/// Abandoning a solve kills the helper; the next solve starts another.
class Solver {
public:
    explicit Solver(Model const& model);
    ~Solver();
    Solver(Solver const&) = delete;
    Solver& operator=(Solver const&) = delete;

    /// With every column continuous.
    Solution solve_linear(ShouldAbandon const& should_abandon = {});
    Solution solve_integer(IntegerOptions const& options, ShouldAbandon const& should_abandon = {});

    /// The size of a usual cost coefficient, against which small and large costs are chosen.
    double typical_cost() const { return typical_cost_; }
    /// Whether a solve was abandoned for numerical trouble. One among the many of a search need not end it.
    bool has_given_up() const { return has_given_up_; }
    /// About the seconds that its solves take on a usual core, but the same on every computer.
    double work_s() const { return work_s_; }

private:
    struct SentRow {
        int index;
        int revision;
    };

    std::shared_ptr<SolverProcess>& helper();
    protocol::Request changes();
    Solution exchange(protocol::Request& request, IntegerOptions const& options,
                      ShouldAbandon const& should_abandon);

    Model const& model_;
    double typical_cost_;
    /// Makes a usual cost large against the solver's absolute tolerances, whatever the currency.
    double cost_scale_;
    std::shared_ptr<SolverProcess> own_process_;
    /// Its own or a shared one, which another solver may have killed.
    std::weak_ptr<SolverProcess> process_;
    std::int32_t slot_ = 0;
    std::vector<SentRow> sent_rows_;
    bool has_given_up_ = false;
    double work_s_ = 0;
};

} // namespace islet
