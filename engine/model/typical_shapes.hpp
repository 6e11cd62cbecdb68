#pragma once

#include "model/elements.hpp"

#include <string_view>

namespace islet {

/// A synthetic day of hourly values, so that a new drawing runs before real data is at hand.
struct TypicalShape {
    std::string id;
    std::string label;
    std::vector<double> values;

    Profile profile() const;
};

std::vector<TypicalShape> const& typical_shapes();
TypicalShape const* find_typical_shape(std::string_view id);

} // namespace islet
