#pragma once

#include "optimise/solver.hpp"

namespace islet {

/// How far a solution of the linear model is from what it stands for.
struct Misfit {
    /// By how much the model is estimated to understate the cost.
    double cost = 0;
    /// Whether the solution is physically right as it stands, and whether it is nearly so.
    bool exact = true;
    bool close = true;
    /// Whether local rows exist, and whether any of them shapes the solution.
    bool has_local_rows = false;
    bool leans_on_local_rows = false;

    Misfit& operator+=(Misfit const& other) {
        cost += other.cost;
        exact = exact && other.exact;
        close = close && other.close;
        has_local_rows = has_local_rows || other.has_local_rows;
        leans_on_local_rows = leans_on_local_rows || other.leans_on_local_rows;
        return *this;
    }
};

struct RefineRequest {
    Solution const& solution;
    /// A cut holds for every plan. A local row holds only near this solution, so it voids the model's bound.
    bool allow_local_rows = false;
    /// The cost per kW at which a local row may be broken, so that a poor one cannot make the model
    /// infeasible.
    double penalty = 0;
    /// A dual below this, per kW, comes from tie-breaking and not from real costs.
    double negligible_price = 0;
    ShouldAbandon const& should_abandon;
    /// Losses that are understated by less than this share of the power carried are left without a cut.
    double coarseness = 0;
};

/// A part of a model that is too large or too curved to write down whole, and grows where solutions land.
class Refiner {
public:
    virtual ~Refiner() = default;

    /// Measures the solution's misfit, and adds the rows that would have prevented it.
    virtual Misfit refine(RefineRequest const& request) = 0;

    /// Adds the cuts that a blend of solutions calls for, and returns by how much the model understates its
    /// cost. Nothing if the refiner cannot tell.
    virtual std::optional<double> cut_near(Solution const& /*blend*/) {
        return approximates() ? std::nullopt : std::optional{0.0};
    }
    /// Whether the model can understate the cost of a plan that it accepts.
    virtual bool approximates() const = 0;
    /// Whether every cut so far is proven to hold for every plan.
    virtual bool cuts_are_proven() const { return true; }
    virtual void drop_local_rows() {}
    /// Before integers are chosen with local rows: closes the loopholes that the relaxation has elsewhere.
    virtual void extend_local_rows() {}
    /// Overwrites stand-in columns with their exact values.
    virtual void make_exact(std::vector<double>& /*values*/) const {}
    /// Adds enough rows for the model to be solved without refinement, for export.
    virtual void spell_out() {}
    /// What should be zero even at a small cost. A weight times a usual departure is the worth of all that
    /// the expression bears on, at the solution's prices.
    virtual std::vector<Preference> leanings(Solution const& /*priced*/) const { return {}; }
    /// What must stop moving for the misfit to vanish.
    virtual std::vector<Preference> moving_parts() const { return {}; }
};

} // namespace islet
