#pragma once

#include "model/project.hpp"

namespace islet {

/// Whether none of a plan's equipment is in the project, and all of its buses are.
bool can_take(Project const& project, Project const& additions);

/// The project with a plan's generators, renewables, batteries and profiles. Throws an InputError that names
/// what stands in the way.
Project with_additions(Project project, Project const& additions);

/// The project with the sizes that these units of it have in `sized`. Throws an InputError if it lacks one.
Project with_new_sizes(Project project, Project const& sized);

} // namespace islet
