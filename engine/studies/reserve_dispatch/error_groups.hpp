#pragma once

#include "studies/reserve_dispatch/days.hpp"

namespace islet {

/// Like units, whose forecasts err together: the loads that follow one profile, all wind, and all PV. Each
/// element has its group's number, by its place in the project.
struct ErrorGroups {
    explicit ErrorGroups(Project const& project);

    /// Of the total error, given each element's own standard deviation.
    double total_sigma_kw(std::vector<double> const& load_sigma_kw,
                          std::vector<double> const& renewable_sigma_kw, double correlation) const;

    std::vector<int> of_loads, of_renewables;
    int count = 0;
};

/// Where the study leaves the correlation out, and it would matter.
std::optional<Message> independence_warning(Project const& project, Study const& study, Day const& forecast);

} // namespace islet
