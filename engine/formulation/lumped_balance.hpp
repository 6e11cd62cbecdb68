#pragma once

#include "formulation/switching.hpp"

namespace islet {

/// A relaxation of the linear network: power balances within each part of the network that switching could
/// join, and voltages and ratings are forgotten.
void formulate_lumped_balance(Operation& operation, Switching const& switching);

} // namespace islet
