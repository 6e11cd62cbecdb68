#pragma once

#include "studies/storage_plan/storage_search.hpp"

namespace islet {

/// Batteries, as the exact power flow of every period finds them.
struct StoragePlan {
    StorageUnits units;
    Trading trading;
    double saving = 0;
    /// Whether it keeps the limits that it was held to.
    bool holds = true, was_repaired = false;
    /// Those for its number of batteries, the study's own strategy first.
    std::vector<Exploration> explorations;
    /// Of a plan that mends the feeder's limits: what the best that does not would save.
    std::optional<double> saving_unmended;
    bool was_hurried = false;
    /// Whether a plan that would save more could not be kept within the limits.
    bool gave_up = false;
};

/// Adds one battery at a time, so that allowing more never gives a worse plan. Leaves the appraiser held to
/// the limits that the plan keeps.
StoragePlan plan_storage(Appraiser& appraiser, StorageOptions const& options, StorageSettings const& settings,
                         std::uint64_t seed, TimeBudget& budget, RunControl const& control);

} // namespace islet
