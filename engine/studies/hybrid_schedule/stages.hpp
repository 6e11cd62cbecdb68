#pragma once

#include "studies/common/operate.hpp"
#include "studies/hybrid_schedule/hybrid_schedule.hpp"

// Each gives a checked plan, or a status and messages that say why there is none.
namespace islet {

/// `input` holds the foreseen project.
OperatingProblem day_ahead_problem(StudyInput const& input, int wear_updates = 10);
Result plan_centrally(StudyInput const& input);

/// The AC and DC areas each solve their own model, and agree on converter power by ADMM.
Result plan_by_admm(StudyInput const& input);

/// Meets what really happened, which `actual` holds, from a plan. Its costs are the exact ones.
Result correct_in_real_time(StudyInput const& actual, Result const& plan);

/// Throws if the independent check refuses the plan.
void require_sound(StudyInput const& input, Result const& result);

} // namespace islet
