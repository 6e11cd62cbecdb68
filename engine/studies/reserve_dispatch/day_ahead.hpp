#pragma once

#include "studies/reserve_dispatch/dispatch_settings.hpp"
#include "studies/reserve_dispatch/error_groups.hpp"

// The schedule layer. `input` holds the forecast project.
namespace islet {

/// A checked plan with its reserve boundaries, at the study's step; or a status that says why there is none.
Result plan_day_ahead(StudyInput const& input, ErrorGroups const& groups, ReserveRule rule, bool by_swarm);

Model day_ahead_model(StudyInput const& input, ErrorGroups const& groups);

} // namespace islet
