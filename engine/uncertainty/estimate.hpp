#pragma once

#include "uncertainty/distribution.hpp"

#include <cmath>
#include <optional>
#include <span>

namespace islet {

/// A mean, and half the width of its 95% confidence interval, which one sample has not.
struct Estimate {
    double mean = 0;
    std::optional<double> margin;
};

inline Estimate estimate_of(std::span<double const> samples) {
    auto const count = static_cast<double>(samples.size());
    Estimate estimate;
    for (double const sample : samples)
        estimate.mean += sample / count;
    double squares = sum_of(
        samples, [&](double const sample) { return (sample - estimate.mean) * (sample - estimate.mean); });
    if (samples.size() > 1)
        estimate.margin = two_sided_t(0.95, count - 1) * std::sqrt(squares / (count - 1) / count);
    return estimate;
}

} // namespace islet
