#pragma once

#include "studies/year/year_planner.hpp"

namespace islet {

/// What a design is measured against.
struct Baseline {
    YearPlan plan;
    /// "business as usual", or "generators alone" where there is nothing else to keep.
    std::string name;
    bool keeps_limits = false;
};

/// The metrics, tables and charts of money. The baseline's plan may not exist.
void report_economics(YearSpec const& spec, YearPlan const& design, Baseline const& baseline, Result& result);

/// The chart of the stated outage.
void report_outage(YearPlan const& design, Result& result);

/// Plans each mix of the candidates' technologies, and adds the ranking of those that there is time for.
void rank_mixes(YearPlanner& planner, YearSpec const& spec, YearPlan const& design, RunControl const& control,
                Result& result);

/// The project has the sizes built.
Page design_page(Project const& project, Study const& study, Result const& result);

} // namespace islet
