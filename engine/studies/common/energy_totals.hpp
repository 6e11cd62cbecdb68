#pragma once

#include "model/project.hpp"
#include "results/result.hpp"

namespace islet {

/// The sum over a list's elements of one quantity, for each period.
std::vector<double> total_of(Result const& result, std::string_view list, std::string_view quantity);

/// The same, over loads and flexible loads together.
std::vector<double> total_load(Result const& result, std::string_view quantity);

/// Sets the metrics that say where the energy came from and went.
void add_energy_metrics(Project const& project, Result& result);

} // namespace islet
