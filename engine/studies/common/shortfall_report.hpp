#pragma once

#include "devices/operation.hpp"
#include "results/result.hpp"

namespace islet {

/// What a diagnosis had to break, in words: where, when and by how much.
Messages explain_shortfalls(Operation const& diagnosis, std::vector<double> const& values);

} // namespace islet
