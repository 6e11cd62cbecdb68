#pragma once

#include "model/project.hpp"

#include <functional>
#include <map>

namespace islet {

/// By truck: the road node where it is parked in each period, or -1 while it drives.
using Routes = std::map<std::string, std::vector<double>>;

/// A greedy search for good routes of at most one trip a truck: first where to go, then when. `improves` is
/// shown each candidate, beginning with no trip at all, and says whether it is the best so far.
void try_single_trips(Project const& project, Study const& study,
                      std::function<bool(Routes const&)> const& improves);

} // namespace islet
