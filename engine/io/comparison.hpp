#pragma once

#include "io/store/store.hpp"

namespace islet {

inline constexpr std::size_t most_compared = 6;

/// Two to `most_compared` runs side by side, as a result of kind "comparison" that has only a page: how their
/// inputs differ, their figures, and their charts laid over each other. The runs are lettered from A.
Result compare_runs(std::vector<Run> const& runs);

} // namespace islet
