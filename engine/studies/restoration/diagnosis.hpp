#pragma once

#include "studies/study_kind.hpp"

namespace islet {

/// Why a restoration has no plan.
Messages diagnose_restoration(StudyInput const& input);

} // namespace islet
