#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <span>

namespace islet {

/// A mean, and half the width of its 95% confidence interval, which one sample has not.
struct Estimate {
    double mean = 0;
    std::optional<double> margin;
};

/// Student's t at 97.5%, to three decimals.
inline double student_t(std::size_t freedom) {
    constexpr std::array few{12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262};
    auto const n = static_cast<double>(freedom);
    // The Cornish-Fisher expansion about the normal.
    return freedom <= few.size() ? few.at(freedom - 1) : 1.959964 + (2.37227 + (2.8225 + 2.5558 / n) / n) / n;
}

inline Estimate estimate_of(std::span<double const> samples) {
    auto const count = static_cast<double>(samples.size());
    Estimate estimate;
    for (double const sample : samples)
        estimate.mean += sample / count;
    double squares = sum_of(
        samples, [&](double const sample) { return (sample - estimate.mean) * (sample - estimate.mean); });
    if (samples.size() > 1)
        estimate.margin = student_t(samples.size() - 1) * std::sqrt(squares / (count - 1) / count);
    return estimate;
}

} // namespace islet
