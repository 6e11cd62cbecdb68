#pragma once

#include "studies/study_kind.hpp"

namespace islet {

StudyKind power_flow_kind();

Page present_power_flow(Project const& project, Study const& study, Result const& result);

} // namespace islet
