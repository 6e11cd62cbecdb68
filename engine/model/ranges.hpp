#pragma once

#include <functional>
#include <ranges>
#include <vector>

namespace islet {

/// What `function` makes of each item, in order.
template <class T, class Range, class Function>
std::vector<T> mapped(Range&& items, Function function) {
    std::vector<T> all;
    if constexpr (std::ranges::sized_range<Range>)
        all.reserve(std::ranges::size(items));
    for (auto&& item : items)
        all.push_back(std::invoke(function, item));
    return all;
}

template <class Range, class Function>
double sum_of(Range const& items, Function function) {
    double sum = 0;
    for (auto const& item : items)
        sum += std::invoke(function, item);
    return sum;
}

} // namespace islet
