#pragma once

#include "studies/study_kind.hpp"

namespace islet {

Page present_reserve_dispatch(Project const& project, Study const& study, Result const& result);

/// The table of units that the user trips.
Field const& trips_field();

} // namespace islet
