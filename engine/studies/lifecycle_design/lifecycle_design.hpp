#pragma once

#include "studies/study_kind.hpp"

namespace islet {

StudyKind lifecycle_design_kind();

} // namespace islet
