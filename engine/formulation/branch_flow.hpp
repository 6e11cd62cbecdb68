#pragma once

#include "formulation/operation.hpp"

namespace islet {

/// LinDistFlow written out in full, with a variable for every flow and squared voltage. It allows the same
/// plans as RadialNetwork without losses, which is far smaller but makes sense only to its own search.
void formulate_branch_flow(Operation& operation, Topology const& topology);

} // namespace islet
