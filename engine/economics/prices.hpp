#pragma once

#include "model/calendar.hpp"
#include "model/project.hpp"

namespace islet {

/// A valid project with each grid's rates turned into profiles over the horizon, and each generator's fuel
/// price into its costs, so that no study need know of either. Nothing if it has none.
std::optional<Project> with_plain_prices(Project const& project, Horizon const& horizon);

} // namespace islet
