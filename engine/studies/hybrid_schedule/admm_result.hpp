#pragma once

#include "studies/hybrid_schedule/admm_area.hpp"

#include <deque>

namespace islet {

/// Primal and dual, for each iteration.
using AdmmResiduals = std::vector<std::array<double, 2>>;

/// The areas' settled plans as one, with a chart of the residuals.
Result joined_plan(StudyInput const& input, std::deque<AdmmArea> const& areas, AdmmResiduals const& residuals,
                   bool has_converged);

} // namespace islet
