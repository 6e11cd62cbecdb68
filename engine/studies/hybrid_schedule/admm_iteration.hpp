#pragma once

#include "optimise/time_budget.hpp"
#include "studies/hybrid_schedule/admm_area.hpp"

#include <deque>

// The alternating direction method of multipliers: the areas plan in turn, each at a price on its converters'
// power and a penalty on leaving the others' last word. docs/hybrid.md gives its source.
namespace islet {

/// The converters between one AC bus and one DC area, in one period.
struct AdmmLink {
    /// What they inject at the AC bus, as the AC area and as the DC area would have it.
    std::array<double, 2> kw{};
    double multiplier = 0;
};

struct NoAgreement {
    std::string why;
};

class AdmmIteration {
protected:
    explicit AdmmIteration(StudyInput const& input);

    void link_areas(std::vector<int> const& numbers);
    /// All that an area hears from the others.
    void tell(AdmmArea& area) const;
    void hear(AdmmArea const& area, std::vector<double> const& values);
    void solve(AdmmArea& area, bool adds_cuts);
    /// A commitment under which the areas cannot agree drives the price between them up without end.
    void iterate(bool gives_up_early = false);
    void search(AdmmArea& area);
    /// The areas' own costs, with what they still differ by at its price.
    double cost() const;

    StudyInput const& input_;
    HybridSettings settings_;
    Horizon horizon_;
    TimeBudget time_;
    /// The scales of the residuals: a kW for a period, and a link's mean rating.
    double price_, rating_kw_ = 0;
    double penalty_ = 0, absurd_price_ = 0;
    std::deque<AdmmArea> areas_;
    std::vector<AdmmLink> links_;
    AdmmResiduals residuals_;
    bool converged_ = false, is_near_ = false;
    bool has_exact_losses_ = false;
};

} // namespace islet
