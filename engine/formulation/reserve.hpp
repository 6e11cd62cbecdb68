#pragma once

#include "devices/operation.hpp"

// Reserve that devices can hold. Call after they are formulated.
namespace islet {

/// At most what a running generator, or a store for a whole period, can add to its output.
Var spare_capacity(Operation& operation, Generator const& unit, int period);
Var spare_capacity(Operation& operation, Battery const& battery, int period);

/// Upward reserve that lasts a whole period, from generators, batteries and parked trucks. Charges for it,
/// reports each unit's as `reserve_kw`, and returns the total of each period.
std::vector<Expr> hold_spinning_reserve(Operation& operation);

/// At most what generators and batteries can add (`sign` 1) or give up (-1) within `response_min`, for each
/// period. With `expected`, a generator counts for the share of the time in which it works.
std::vector<Expr> responsive_reserve(Operation& operation, int sign, double response_min, bool expected);

} // namespace islet
