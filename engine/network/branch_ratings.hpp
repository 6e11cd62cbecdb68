#pragma once

#include "network/topology.hpp"
#include "network/tree_solver.hpp"

#include <array>

// The ratings of an island's branches, at a state of its tree. A branch goes by the place that it feeds.
namespace islet {

/// What one end of a branch draws beyond the series flow, per unit of that end's referred w.
Complex referred_end_shunt(Circuit const& circuit, Island const& island, int place);

struct BranchEnd {
    /// Away from the root.
    Complex flow_kva;
    double v_pu = 1;
};

/// The end toward the root, and then the far end.
std::array<BranchEnd, 2> branch_ends(Circuit const& circuit, Island const& island, TreeState const& state,
                                     int place);

/// One side of the octagon that a plan keeps to, inside one rating at one end.
struct RatingSide {
    int place = 0;
    bool at_root_end = false;
    bool of_current = false;
    int side = 0;
    auto operator<=>(RatingSide const&) const = default;
};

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
