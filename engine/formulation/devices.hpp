#pragma once

#include "devices/operation.hpp"

namespace islet {

/// The rows of every device of the project. docs/schedule.md gives the equations.
void formulate_devices(Operation& operation);

} // namespace islet
