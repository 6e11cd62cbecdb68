#pragma once

#include "model/problem.hpp"
#include "model/project.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

/// Two grids on one bus can be two tariffs on a copper plate, but a power flow cannot share power between
/// them.
inline Problems grids_sharing_a_bus(Project const& project) {
    Problems problems;
    std::map<std::string, std::string> first_on_bus;
    for (auto const& grid : project.grids)
        if (auto const [first, is_new] = first_on_bus.emplace(grid.bus, grid.id); !is_new)
            problems.push_back(error_in(
                grid, "bus",
                fmt::format("Grid {} is on the same bus, which only a copper-plate study allows. Remove one.",
                            in_quotes(first->second))));
    return problems;
}

} // namespace islet
