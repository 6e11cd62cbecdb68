#pragma once

#include "io/series/options.hpp"
#include "io/series/series.hpp"

namespace islet {

/// Arranges the values so that the first lies at the project's first hour, and notes each move. A project
/// with no start date may take the series' own. Throws a AmbiguousInput where the two do not meet.
void align_with_project(TimeSeries& series, Project& project, Alignment alignment,
                        std::string_view replaced_profile = {});

} // namespace islet
