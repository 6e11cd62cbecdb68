#pragma once

#include "results/result.hpp"

#include <array>

// What an operated year costs in its first year's prices, from its series.
namespace islet {

struct Bill {
    double imported_kwh = 0, exported_kwh = 0, peak_kw = 0;
    /// The credit is negative.
    double energy = 0, credit = 0, demand = 0, fixed = 0;

    double total() const { return energy + credit + demand + fixed; }
};

/// From January, summed over the grids. A year that begins in mid-month joins that month's two parts.
std::array<Bill, 12> monthly_bills(Project const& project, Result const& year);

/// By heading.
std::map<std::string, double> yearly_costs(Project const& project, Result const& year);

/// The metrics of a schedule, and `renewable_share`, `unserved_share`, fuel and emissions.
void add_year_metrics(Project const& project, Result& year);

} // namespace islet
