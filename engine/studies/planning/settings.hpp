#pragma once

#include "economics/cash_flow.hpp"
#include "studies/common/settings.hpp"

#include <set>

namespace islet {

struct PlanSettings : Element {
    double years = 10;
    double discount_rate = 0.05;
    std::string grid;
    double weight_threshold = 0.02;

    Finance finance() const { return {years, discount_rate}; }
    /// What 1 paid at each year's end is worth now.
    double annuity() const { return lifetime_factor(finance(), "om"); }
};

/// Begins the group "Plan".
tables::Table plan_settings_table();
void add_weight_threshold(tables::Table& table);

/// The fields of every study as a plan uses them, with those in `unused` hidden.
Fields planning_study_fields(std::set<std::string> const& unused);

} // namespace islet
