#pragma once

#include <optional>
#include <vector>

namespace islet {

/// Some periods of one group, which are priced alike.
struct PriceBand {
    std::size_t group = 0;
    std::vector<int> periods;
};

/// Splits groups of periods by price, always where that explains most of the prices' variance. With
/// `most_each` a group gets up to that many bands. Without it, splitting ends once little variance is left.
std::vector<PriceBand> price_bands(std::vector<std::vector<int>> const& groups,
                                   std::vector<double> const& buy_price,
                                   std::vector<double> const& sell_price, std::optional<int> most_each);

} // namespace islet
