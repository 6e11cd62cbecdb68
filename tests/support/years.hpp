#pragma once

#include "tests/support/matchers.hpp"

#include "io/overrides.hpp"

namespace islet::test {

/// One bus, and profiles by half days, the night first: `day`, `night`. `study` joins a year of such steps.
inline Project year_of(std::string const& members, std::string const& study,
                       char const* kind = "lifecycle_design") {
    return project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'profiles': [{'id': 'day', 'step_min': 720, 'values': [0, 1]}, {'id': 'night', 'step_min': 720, 'values': [1, 0]}], )" +
        members + ", 'studies': [{'id': 's', 'kind': '" + kind +
        "', 'hours': 8760, 'step_min': 720, 'network': 'copper_plate', 'gap': 1e-6, " + study + "}]");
}

} // namespace islet::test
