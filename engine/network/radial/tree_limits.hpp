#pragma once

#include "network/evaluator.hpp"
#include "network/radial/radial_tree.hpp"

#include <array>

// An island's limits, at a state of its tree.
namespace islet {

/// From the state at the edge of what can be solved.
Divergence locate_divergence(Island const& island, TreeState const& edge, int period, double solvable_share);

/// What one end of a branch draws beyond the series flow, per unit of that end's referred w.
Complex referred_end_shunt(Circuit const& circuit, Island const& island, int place);

/// The end toward the root, and then the far end.
std::array<BranchEnd, 2> branch_ends(Circuit const& circuit, Island const& island, TreeState const& state,
                                     int place);

struct Overload {
    RatingSide side;
    double excess_kva = 0, allowed_kva = 0;
};

/// The side that a branch passes furthest, if it passes any by more than `tolerance_kva`.
std::optional<Overload> plan_overload(Circuit const& circuit, Island const& island, TreeState const& state,
                                      int place, double tolerance_kva);

struct RatingLimit {
    std::vector<StateWeight> function;
    double most_kva = 0;
};

/// That side as a linear limit on the state. A current's allowance is concave in the squared voltage, so its
/// tangent at this state cuts off no valid plan.
RatingLimit rating_limit(Circuit const& circuit, Island const& island, TreeState const& state,
                         RatingSide const& side);

} // namespace islet
