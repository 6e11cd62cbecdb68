#pragma once

#include "model/ranges.hpp"
#include "model/tolerances.hpp"

#include <vector>

namespace islet {

/// One value of each of several uncertain quantities.
using Point = std::vector<double>;
/// A record: for each quantity, its value in every sample.
using Columns = std::vector<std::vector<double>>;

inline Point sample_at(Columns const& columns, std::size_t sample) {
    Point point;
    point.reserve(columns.size());
    for (auto const& column : columns)
        point.push_back(column[sample]);
    return point;
}

} // namespace islet
