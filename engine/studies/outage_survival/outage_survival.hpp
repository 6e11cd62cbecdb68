#pragma once

#include "studies/study_kind.hpp"

namespace islet {

StudyKind outage_survival_kind();

} // namespace islet
