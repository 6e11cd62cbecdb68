#pragma once

#include "studies/generation_plan/portfolio.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// The outcomes that a plan must withstand, and the prices that it meets in them.
struct GenerationSets {
    /// One band of price within a component of the mixture, or within the one box or budget set.
    struct Part {
        /// Its share of the recorded time.
        double weight = 1;
        double buy_price = 0, sell_price = 0;
        std::size_t component = 0;
        UncertaintySet set;
    };
    std::vector<Part> parts;
    double variance_kept = 1;
    /// The sets over the series that they were fitted to, which give the share of hours inside.
    std::vector<UncertaintySet> fitted_sets;
    Columns fitted_record;

    double weight_kept() const;
};

/// `heeded` has a flag for each driver. Correlated sets are fitted to those alone, and say nothing of a
/// candidate that follows another.
GenerationSets generation_sets(StudyInput const& input, Portfolio const& portfolio,
                               GenerationSettings const& settings, std::vector<bool> const& heeded);

} // namespace islet
