#pragma once

#include "model/run_control.hpp"
#include "studies/outage_survival/outage_simulation.hpp"

#include <array>

// Survival by Monte Carlo over breakdowns, from every start of the year.
namespace islet {

struct OutageOptions {
    Priority priority = Priority::generators_first;
    /// In periods: the outage of interest, and the longest that is followed.
    int target = 0, longest = 0;
    /// Of breakdowns, for each start.
    int samples = 0;
    int seed = 1;
};

struct Chances {
    /// By duration in periods, from 0: the chance of surviving it, and the same if no generator breaks down.
    std::vector<double> by_duration, without_breakdowns;
    /// By start: the chance of surviving the target, and the periods survived if no generator breaks down.
    std::vector<double> by_start, periods_survived;
    /// By cause: the chance that it ends an outage within the longest duration.
    std::array<double, static_cast<std::size_t>(Cause::none)> by_cause{};
    /// Of the chance of surviving the target; at most this.
    double standard_error = 0;
};

/// An outage from every period of the year. The case in which nothing breaks down is exact and has its true
/// weight; only the rest is sampled.
Chances chances_of(std::vector<CriticalIsland> const& islands, Horizon const& horizon,
                   OutageOptions const& options, RunControl const& control);

/// The metrics, the series, and the charts and tables that no series holds.
void report_chances(Chances const& chances, OutageOptions const& options, Result& result);

Page survival_page(Project const& project, Study const& study, Result const& result);

} // namespace islet
