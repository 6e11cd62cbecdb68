#pragma once

#include "studies/restoration/choices.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// Why a restoration has no plan. A large network is judged with the choices that come nearest to one.
Messages diagnose_restoration(StudyInput const& input, Choices const& likeliest);

} // namespace islet
