#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace islet {

/// Adds the parts of each step: several columns, or the rows of several registers.
///
/// Registers for day and night take turns, so the one that is blank has counted nothing. Where parts are ever
/// given together, a blank one is a gap, and so is its step's sum.
class RegisterSum {
public:
    void add(std::size_t step, double value) {
        steps_.resize(std::max(steps_.size(), step + 1));
        Step& sum = steps_[step];
        if (std::isnan(value)) {
            sum.has_blank = true;
            return;
        }
        overlaps_ = overlaps_ || sum.has_value;
        sum.has_value = true;
        sum.total += value;
    }

    /// NaN for a gap. Valid once every part is added.
    double at(std::size_t step) const {
        Step const& sum = steps_.at(step);
        return !sum.has_value || (sum.has_blank && overlaps_) ? std::nan("") : sum.total;
    }

private:
    struct Step {
        double total = 0;
        bool has_value = false, has_blank = false;
    };
    std::vector<Step> steps_;
    bool overlaps_ = false;
};

} // namespace islet
