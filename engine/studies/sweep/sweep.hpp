#pragma once

#include "studies/study_kind.hpp"

namespace islet {

Page sweep_page(Project const& project, Study const& study, Result const& result);

/// The key of the figure that the sweep charts, among those that its points have. Empty if they have none.
std::string charted_figure(Study const& sweep, std::vector<std::string> const& keys);

} // namespace islet
