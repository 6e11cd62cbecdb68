#pragma once

#include "uncertainty/distribution.hpp"

#include <vector>

// The probabilities of a power that is a whole number of steps, which may be negative. Sums are convolutions,
// after Li, Yang et al., cited in docs/chance-schedule.md.
namespace islet {

class Sequence {
public:
    /// Certainly zero.
    explicit Sequence(double step_kw) : step_kw_{step_kw} {}
    /// Bins end at half steps, and the first and the last take the tails.
    Sequence(PowerDistribution const& distribution, double step_kw);
    /// A normal power of either sign, in whole steps from its mean. At certainty it is `most_above_kw` above
    /// that.
    static Sequence about(NormalPower const& power, double most_above_kw, double step_kw);

    /// Becomes the distribution of itself plus `sign` times an independent power of the same step.
    void add(Sequence const& other, int sign);

    double mean_kw() const;
    double sigma_kw() const;
    /// The least power that is not exceeded with this probability.
    double quantile_kw(double probability) const;

    double step_kw() const { return step_kw_; }
    std::vector<double> const& probabilities() const { return probabilities_; }
    double kw_at(std::size_t index) const {
        return offset_kw_ + step_kw_ * static_cast<double>(first_ + static_cast<std::int64_t>(index));
    }

private:
    void trim();

    double step_kw_;
    double offset_kw_ = 0;
    /// In steps. Tails too thin to count are not kept, but the ends of what is possible are.
    std::int64_t first_ = 0, lowest_ = 0, highest_ = 0;
    std::vector<double> probabilities_{1};
};

} // namespace islet
