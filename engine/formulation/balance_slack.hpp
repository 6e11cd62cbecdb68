#pragma once

#include "devices/operation.hpp"

namespace islet {

enum class PowerKind { active, reactive };

/// In a diagnosis, power that appears or vanishes at a price so that a balance can hold; otherwise zero.
/// `place` is the bus that names the island, or empty for the whole system.
Expr balance_slack(Operation& operation, std::string const& place, PowerKind kind, int period);

} // namespace islet
