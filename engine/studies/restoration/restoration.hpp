#pragma once

#include "model/outage.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// Gives a new study costs of switching and of interruptions that suit the project's prices.
void suggest_restoration_costs(Project const& project, Study& study);

Problems validate_restoration(Project const& project, Study const& study);
Page present_restoration(Project const& project, Study const& study, Result const& result);

/// What a crew must do, in order.
Table crew_order(Project const& project, Outage const& outage, Result const& result);

} // namespace islet
