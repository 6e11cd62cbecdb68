#pragma once

#include "formulation/balance_slack.hpp"
#include "formulation/operating_point.hpp"

// An island's injections must equal what its network consumes. That is a convex function of them, so cuts
// bound it from below, and as long as losses cost something the model lands on them. Where wasting power
// pays, the model would invent losses; they are then pinned to their tangent by a local row.
namespace islet {

class IslandBalance {
public:
    IslandBalance(IslandPeriod const& where, PowerKind kind, OperatingPoint const& first,
                  std::string const& place);

    Misfit refine(IslandPeriod const& where, OperatingPoint const& point, RefineRequest const& request);
    /// As Refiner::cut_near.
    double cut_near(IslandPeriod const& where, OperatingPoint const& point, Solution const& blend);
    void unpin(Model& model);
    /// Unless pinned, allows until the next refinement only losses of the size last seen.
    void cap(IslandPeriod const& where);

    bool cuts_are_proven() const { return cuts_are_proven_; }
    /// The source's supply, weighted by what one more unit of it costs.
    StateWeight priced_supply(Solution const& solution) const { return supply(solution.dual(balance_)); }

private:
    StateWeight supply(double weight) const;
    Expr injected(IslandPeriod const& where) const;
    Tangent consumption(IslandPeriod const& where, OperatingPoint const& point) const;
    void add_cut(IslandPeriod const& where, OperatingPoint const& point);
    void drop_idle_cuts(Solution const& solution);
    void pin(IslandPeriod const& where, OperatingPoint const& point);
    Expr overrun(IslandPeriod const& where);
    void set_pinned(Model& model, bool pinned);

    bool reactive_;
    Scope scope_;
    RowId balance_;
    Var consumed_;
    /// The one that has gone longest without binding comes first.
    std::vector<RowId> cuts_;
    bool cuts_are_proven_ = true;

    RowId pin_;
    Var over_pin_, under_pin_;
    bool pinned_ = false;
    int releases_ = 0;
    double plausible_most_ = 0;
    double penalty_ = 0;
};

} // namespace islet
