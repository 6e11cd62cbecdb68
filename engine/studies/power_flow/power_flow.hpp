#pragma once

#include "studies/study_kind.hpp"

namespace islet {

Page present_power_flow(Project const& project, Study const& study, Result const& result);

} // namespace islet
