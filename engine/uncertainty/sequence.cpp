#include "uncertainty/sequence.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

constexpr double negligible = 1e-16; // It would vanish when added to 1.
/// Sums of probabilities carry this much rounding, which must not move a quantile by a step.
constexpr double rounding = 1e-12;

std::int64_t bin_of(double kw, double step_kw) {
    return static_cast<std::int64_t>(std::ceil(kw / step_kw - 0.5 - roundoff));
}

} // namespace

Sequence::Sequence(PowerDistribution const& distribution, double step_kw) : step_kw_{step_kw} {
    auto const [least_kw, most_kw] = span_kw(distribution);
    first_ = lowest_ = bin_of(least_kw, step_kw);
    highest_ = std::holds_alternative<NormalPower>(distribution)
                   ? static_cast<std::int64_t>(std::ceil(most_kw / step_kw - roundoff))
                   : bin_of(most_kw, step_kw);

    probabilities_.clear();
    double below = 0;
    for (std::int64_t bin = lowest_; bin <= highest_; ++bin) {
        double const up_to =
            bin == highest_ ? 1
                            : std::max(below, probability_up_to(distribution,
                                                                (static_cast<double>(bin) + 0.5) * step_kw));
        probabilities_.push_back(up_to - below);
        below = up_to;
    }
    trim();
}

Sequence Sequence::about(NormalPower const& power, double most_above_kw, double step_kw) {
    Sequence sequence{step_kw};
    sequence.offset_kw_ = power.mean_kw;
    if (power.sigma_kw <= 0)
        return sequence;
    auto const steps_in = [&](double kw) {
        return static_cast<std::int64_t>(std::ceil(kw / step_kw - roundoff));
    };
    sequence.highest_ = steps_in(most_above_kw);
    sequence.lowest_ = -sequence.highest_;
    std::int64_t const reach = std::min(sequence.highest_, steps_in(8 * power.sigma_kw));
    sequence.first_ = -reach;
    sequence.probabilities_.clear();
    double below = 0;
    for (std::int64_t bin = -reach; bin <= reach; ++bin) {
        double const up_to =
            bin == reach ? 1 : normal_below((static_cast<double>(bin) + 0.5) * step_kw / power.sigma_kw);
        sequence.probabilities_.push_back(up_to - below);
        below = up_to;
    }
    sequence.trim();
    return sequence;
}

void Sequence::trim() {
    auto const counts = [](double probability) { return probability > negligible; };
    while (!counts(probabilities_.back()))
        probabilities_.pop_back();
    auto const first = std::ranges::find_if(probabilities_, counts);
    first_ += first - probabilities_.begin();
    probabilities_.erase(probabilities_.begin(), first);
}

void Sequence::add(Sequence const& other, int sign) {
    std::size_t const size = other.probabilities_.size();
    std::vector<double> sum(probabilities_.size() + size - 1);
    for (std::size_t j = 0; j < size; ++j) {
        double const weight = other.probabilities_[sign > 0 ? j : size - 1 - j];
        for (std::size_t i = 0; i < probabilities_.size(); ++i)
            sum[i + j] += weight * probabilities_[i];
    }
    probabilities_ = std::move(sum);
    first_ += sign > 0 ? other.first_ : -(other.first_ + static_cast<std::int64_t>(size) - 1);
    offset_kw_ += sign * other.offset_kw_;
    lowest_ += sign > 0 ? other.lowest_ : -other.highest_;
    highest_ += sign > 0 ? other.highest_ : -other.lowest_;
    trim();
}

double Sequence::mean_kw() const {
    double mean = 0;
    for (std::size_t i = 0; i < probabilities_.size(); ++i)
        mean += probabilities_[i] * kw_at(i);
    return mean;
}

double Sequence::sigma_kw() const {
    double const mean = mean_kw();
    double variance = 0;
    for (std::size_t i = 0; i < probabilities_.size(); ++i)
        variance += probabilities_[i] * (kw_at(i) - mean) * (kw_at(i) - mean);
    return std::sqrt(variance);
}

double Sequence::quantile_kw(double probability) const {
    if (probability >= 1)
        return offset_kw_ + step_kw_ * static_cast<double>(highest_);
    std::size_t index = probabilities_.size() - 1;
    for (double above = probabilities_[index]; index > 0 && above <= 1 - probability + rounding;)
        above += probabilities_[--index];
    return kw_at(index);
}

} // namespace islet
