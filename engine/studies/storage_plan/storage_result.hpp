#pragma once

#include "studies/storage_plan/storage_planner.hpp"

// A storage plan as a result.
namespace islet {

/// What the parts of a result are made from.
struct StorageRun {
    Feeder const& feeder;
    Market const& market;
    Appraiser const& appraiser;
    StorageOptions const& options;
    StorageSettings const& settings;
    StoragePlan const& plan;
    StorageUnits const& units = plan.units;
};

/// Sets the additions, the series, and the costs of the exact power flow over every period.
void store_storage(StorageRun const& run, Project const& whole, Result& result);

/// What else might have been built: each bus, each chemistry and each size.
void add_alternatives(StorageRun const& run, StorageSearch const& search, Result& result);

/// What each evolution strategy found, before the local search and after it.
void add_explorations(StorageRun const& run, Result& result);

Page present_storage(Project const& planned, StorageSettings const& settings, Result const& result);

} // namespace islet
