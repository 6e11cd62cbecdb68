#pragma once

#include "devices/operation.hpp"

namespace islet {

/// Balances active power over all buses as if they were one. Returns each period's row.
std::vector<std::vector<RowId>> formulate_copper_plate(Operation& operation);

} // namespace islet
