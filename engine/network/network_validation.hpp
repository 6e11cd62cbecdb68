#pragma once

#include "model/problem.hpp"
#include "model/project.hpp"

namespace islet {

/// Loops, joined grids, rival voltage settings and dead buses. Finds nothing while a bus reference is broken.
Problems validate_network(Project const& project);

} // namespace islet
