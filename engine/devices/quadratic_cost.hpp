#pragma once

#include "devices/operation.hpp"

namespace islet {

/// Charges `per_kw2`·p² in each period for an output that is zero when off and within `range_kw` when on.
/// A convex cost is bounded from below by tangents, added where solutions land; a concave one by chords.
void add_quadratic_cost(Operation& operation, Scope const& scope, double per_kw2, Bounds range_kw,
                        std::vector<Expr> const& p_kw, std::vector<Expr> const& on,
                        std::string const& heading = "fuel");

} // namespace islet
