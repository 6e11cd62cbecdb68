#pragma once

#include "devices/operation.hpp"
#include "results/result.hpp"

#include <set>

// An island with no grid and no grid-forming battery stays energised only while a unit that can form it runs.
namespace islet {

Field const& grid_forming_field();

/// Requires such a unit in every period, if the study says so. Call after the devices are formulated.
void keep_islands_formed(Operation& operation, Study const& study);

/// The generators that it may then keep running.
std::set<std::string> generators_kept_forming(Project const& project, Study const& study);

void warn_of_unformed_islands(Project const& project, Topology const& topology, Result& result);

} // namespace islet
