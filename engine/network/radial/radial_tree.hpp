#pragma once

#include "network/flow_terms.hpp"

#include <vector>

namespace islet {

/// An island for the solvers, with every ratio removed by referring it to the root's side. Bus 0 is the
/// root, a parent comes before its children, and branch k joins bus k to its parent.
struct RadialTree {
    std::vector<int> parent;
    std::vector<double> r, x;
    /// What a bus's shunts draw at 1 p.u.
    std::vector<double> shunt_kw, shunt_kvar;
    /// A bus's real squared voltage over its referred one.
    std::vector<double> w_scale;

    int size() const { return static_cast<int>(parent.size()); }
};

/// One solution of a tree.
struct TreeState {
    /// Squared voltage.
    std::vector<double> w;
    /// What arrives at each bus through its branch; at the root, what the source supplies.
    std::vector<double> p_kw, q_kvar;
    /// Squared current in each branch, (p² + q²)/w; zero where losses are ignored.
    std::vector<double> current2;
};

} // namespace islet
