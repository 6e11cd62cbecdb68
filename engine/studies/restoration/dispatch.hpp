#pragma once

#include "studies/common/operate.hpp"
#include "studies/restoration/choices.hpp"

namespace islet {

/// What is left once the choices stand. Routes and commitments that they do not give stay free.
OperatingProblem dispatch_problem(StudyInput const& input, Choices const& choices, bool may_start_more);

/// No switch moves unless it is pinned, and every source that works energises its island.
Choices no_switching(StudyInput const& input);

} // namespace islet
