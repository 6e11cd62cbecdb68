#pragma once

#include "uncertainty/mixture.hpp"

namespace islet {

/// How a record moves with some of its columns.
struct Regression {
    /// It has an axis for each of those columns that varies. Every other column follows them by least
    /// squares, so that its part of an axis does not depend on which others there are.
    Component component;
    /// The principal directions of those columns once they are standardised, from the longest down.
    std::vector<Point> principal_directions;
};

/// The first `drivers` columns lead.
Regression regress(Columns const& record, std::size_t drivers);

} // namespace islet
