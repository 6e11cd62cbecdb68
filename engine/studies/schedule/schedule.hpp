#pragma once

#include "studies/study_kind.hpp"

namespace islet {

Page present_schedule(Project const& project, Study const& study, Result const& result);

} // namespace islet
