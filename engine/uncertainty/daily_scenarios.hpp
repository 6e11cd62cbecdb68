#pragma once

#include "uncertainty/mixture.hpp"

// Fits a mixture to whole days of the series, and shares about `count` days among its components by weight.
// Within a component they are spread evenly over `rank`, which has a value a day. They are real days, since a
// component's mean has lost its peaks and its forecast errors.
namespace islet {

/// A recorded day that stands for others.
struct DailyScenario {
    int day = 0;
    int component = 0;
    /// The weights of all add up to 1.
    double weight = 0;
};

std::vector<DailyScenario> daily_scenarios(Columns const& series, std::vector<double> const& rank, int count,
                                           MixtureOptions options, RunControl const& control = {});

} // namespace islet
