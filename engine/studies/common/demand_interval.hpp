#pragma once

#include "model/project.hpp"
#include "results/result.hpp"

namespace islet {

/// A period's mean hides the peaks of finer data, on which a demand charge is billed. Warns with what they
/// would add if the plan's units kept to their plan.
void warn_of_hidden_peaks(Project const& operated, Result& result);

} // namespace islet
