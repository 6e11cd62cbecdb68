#pragma once

#include <complex>
#include <vector>

// What is said of an island's power flow, whichever solver found it. A bus goes by its place in the island,
// and a branch by the place that it feeds. `w` is the squared voltage, referred to the root's side of any
// transformer.
namespace islet {

enum class Losses { exact, ignored };

/// One term of a linear function of an island's flow.
struct StateWeight {
    int place = 0;
    double w = 0, p = 0, q = 0, current2 = 0;
};

/// How such a function changes with the inputs.
struct Sensitivity {
    std::vector<double> per_demand_kw, per_demand_kvar;
    double per_root_w = 0;
    /// Per unit of squared current beyond (p² + q²)/w. Where none is negative, the function's tangent is a
    /// sum of tangents to the convex cones l ≥ (p² + q²)/w, and so lies below it at every operating point.
    std::vector<double> per_excess_current2;
};

struct BranchEnd {
    /// Away from the root.
    std::complex<double> flow_kva;
    double v_pu = 1;
};

/// One side of the octagon that a plan keeps to, inside one rating at one end.
struct RatingSide {
    int place = 0;
    bool at_root_end = false;
    bool of_current = false;
    int side = 0;
    auto operator<=>(RatingSide const&) const = default;
};

} // namespace islet
