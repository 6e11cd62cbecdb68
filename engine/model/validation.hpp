#pragma once

#include "model/problem.hpp"
#include "model/project.hpp"

namespace islet {

/// Every problem with single elements: names, ranges, references, and fields that contradict each other.
Problems validate_elements(Project const& project);

/// For a study that knows only AC: an error if the project has a DC bus.
Problems require_ac(Project const& project, Study const& study);

} // namespace islet
