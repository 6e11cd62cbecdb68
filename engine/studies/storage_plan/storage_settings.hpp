#pragma once

#include "optimise/evolution.hpp"
#include "studies/planning/settings.hpp"

namespace islet {

enum class StorageOperation { optimal, rule };

struct StorageSettings : PlanSettings {
    double batteries = 1;
    std::optional<double> most_kwh;
    bool only_at_sites = false;
    bool mend_limits = true;
    StorageOperation operation = StorageOperation::optimal;
    double cheap_below = 0.9;
    double dear_above = 1.2;
    double reserve_price = 0;
    double reserve_power_share = 0.5;
    double reserve_calls = 52;
    std::optional<double> loss_price;
    Strategy search = Strategy::fast_ipop_cma_es;
    std::optional<double> evaluations;
    double scenario_days = 24;
    bool compare_searches = false;

    static Fields const& table();
    static StorageSettings of(Study const& study) { return settings_of<StorageSettings>(table(), study); }
};

} // namespace islet
