#pragma once

#include "model/ranges.hpp"

#include <span>
#include <vector>

// The reserve that a normal forecast error and independent forced outages call for. It lists the likely
// outage states, after Lei et al., cited in docs/reserve-dispatch.md.
namespace islet {

class ReserveNeed {
public:
    struct Amount {
        /// May be negative, where the threshold is met with room to spare.
        double kw = 0;
        /// Its slope in each unit's output. It is convex in them, so the tangent lies below it.
        std::vector<double> per_output_kw;
    };

    explicit ReserveNeed(std::vector<double> const& outage_rates);

    /// The least reserve that leaves an expected shortfall of at most `threshold_kw`. `sign` is 1 for upward
    /// reserve, which an outage calls on, and -1 for downward reserve, which it relieves.
    Amount least(double sigma_kw, std::span<double const> output_kw, double threshold_kw, int sign) const;

    struct Risk {
        double probability = 0, expected_kw = 0;
    };
    /// Of a shortfall beyond an upward reserve.
    Risk risk(double sigma_kw, std::span<double const> output_kw, double reserve_kw) const;

private:
    struct State {
        double probability;
        std::vector<int> units_out;
    };
    void enumerate(std::vector<double> const& rates, double least_probability);

    std::vector<State> states_;
    /// Of the states too rare to list. They count as the worst: all units out upward, and none downward.
    State rest_{};
};

} // namespace islet
