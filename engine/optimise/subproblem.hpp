#pragma once

#include "model/run_control.hpp"
#include "optimise/refiner.hpp"

// A linear model that is solved at given values of a master's columns, and tells how its cost and its
// shortfall would change with them. The master's values reach it only through bounds, so it stays sparse. It
// is the subproblem of Benders' decomposition.
namespace islet {

class Subproblem {
public:
    struct Verdict {
        /// Written in the master's columns. Unless local rows shaped them, they lie below the true functions.
        Expr cost_cut, shortfall_cut;
        /// With what the model is estimated to understate.
        double cost = 0;
        /// By how much its rules must be broken; zero if they can be kept.
        double shortfall = 0;
        bool is_local = false;
        /// By how much each cut must be lowered to allow for columns that the model leaves out.
        double overlooked_cost = 0, overlooked_shortfall = 0;
    };

    explicit Subproblem(Model& model) : model_{model} {}

    /// For a model that leaves columns out: at most what they would save at a solution's duals, given its
    /// reduced costs and whether costs count (1) or only the shortfall does (0).
    std::function<double(Solution const&, std::span<double const>, double)> overlooked_saving;

    /// A fixed column that stands for one of the master's.
    Var link(Var master, Name name);
    /// Call once the model is whole. `shortfall` sums its slacks, of which a unit first costs `penalty`.
    void finish(std::vector<Refiner*> refiners, Expr shortfall, double penalty);

    /// `accuracy` is the share of the power carried by which losses may be understated.
    Verdict solve_at(std::span<double const> master_values, double accuracy, RunControl const& control);
    /// Remembers the last solution.
    void keep() { kept_ = values_; }
    std::vector<double> const& kept() const { return kept_; }
    /// Whether the refiners' cuts so far hold for every plan.
    bool cuts_are_proven() const;

    /// Adds its columns and rows to the master, with no slack, and with `first_period` added to their
    /// periods.
    void spell_out_in(Model& master, int first_period, double cost_factor) const;

private:
    struct Scaled {
        int index;
        int master;
        Bounds per_unit;
    };

    void set_bounds(std::span<double const> master_values);
    void price_shortfall(double penalty);
    Solution solve(Solver& solver, RunControl const& control);
    std::vector<double> reduced_costs_of(Solution const& solution) const;
    double overlooked_in(Solution const& solution, double cost_weight) const;
    Expr cut_from(Solution const& solution, std::span<double const> master_values) const;
    void find_least_shortfall(std::span<double const> master_values, Verdict& verdict,
                              RunControl const& control);
    void retire_idle_rows(Solution const& solution);

    Model& model_;
    std::vector<Refiner*> refiners_;
    std::vector<Scaled> columns_, rows_;
    Expr shortfall_;
    double penalty_ = 0, first_penalty_ = 0;
    std::size_t own_columns_ = 0, own_rows_ = 0;
    /// For each row that a refiner added, the solves in a row in which it did not bind.
    std::vector<int> idle_solves_;

    std::optional<Solver> solver_, shortfall_solver_;
    std::vector<double> values_, kept_;
};

} // namespace islet
