#pragma once

#include "studies/generation_plan/generation_sets.hpp"
#include "studies/generation_plan/hourly_replay.hpp"

namespace islet {

/// One kind of set, the plan that withstands it, and that plan's replay.
struct GenerationPlan : GenerationSets {
    SetKind kind = SetKind::mixture;
    double share_inside = 0;

    RobustSolution solution;
    /// Empty without a plan.
    std::vector<ReplayedHour> hours;
    /// The recorded periods that were added to make the plan hold, and whether those left no plan.
    std::vector<int> held_periods;
    bool cannot_hold = false;

    int broken_periods() const;
};

/// The most periods that may break a limit at the study's confidence.
int periods_allowed(GenerationSettings const& settings, int periods);

GenerationPlan plan_generation(StudyInput const& input, Portfolio const& portfolio,
                               GenerationModel const& model, GenerationSettings const& settings,
                               TimeBudget& budget);

} // namespace islet
