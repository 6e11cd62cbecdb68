#pragma once

#include "devices/operation.hpp"

namespace islet {

/// Charges `price` on the root mean square of `values`, which is convex and kept by tangents. `period` only
/// names its rows.
void add_root_mean_square_cost(Operation& operation, Scope const& scope, std::string const& heading,
                               int period, std::vector<Expr> values, double price);

} // namespace islet
