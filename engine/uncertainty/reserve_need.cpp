#include "uncertainty/reserve_need.hpp"

#include "uncertainty/distribution.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

constexpr std::size_t most_states = 4096; // Every tangent sums over them all.

/// Of a normal gap beyond a reserve that exceeds its mean by `margin_kw`.
struct Excess {
    double probability, expected_kw;
};

Excess excess_of(double margin_kw, double sigma_kw) {
    if (sigma_kw <= 0)
        return margin_kw <= 0 ? Excess{1, -margin_kw} : Excess{0, 0};
    double const z = margin_kw / sigma_kw, above = normal_below(-z);
    return {above,
            sigma_kw * (std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2 - z * above)};
}

} // namespace

ReserveNeed::ReserveNeed(std::vector<double> const& outage_rates) {
    double least_probability = fine_roundoff;
    do {
        enumerate(outage_rates, least_probability);
        least_probability *= 2;
    } while (states_.size() > most_states);
    rest_.probability = 1;
    for (auto const& state : states_)
        rest_.probability -= state.probability;
    rest_.probability = rest_.probability < fine_roundoff ? 0 : rest_.probability;
    for (int unit = 0; unit < std::ssize(outage_rates); ++unit)
        if (outage_rates[unit] > 0)
            rest_.units_out.push_back(unit);
}

/// No rate is above a half, so a further outage never makes a state likelier.
void ReserveNeed::enumerate(std::vector<double> const& rates, double least_probability) {
    states_ = {{1}};
    for (double const rate : rates)
        states_[0].probability *= 1 - rate;
    for (std::size_t next = 0; next < states_.size() && states_.size() <= most_states; ++next) {
        State const from = states_[next];
        for (int unit = from.units_out.empty() ? 0 : from.units_out.back() + 1; unit < std::ssize(rates);
             ++unit) {
            if (double const probability = from.probability * rates[unit] / (1 - rates[unit]);
                probability >= least_probability) {
                states_.push_back({probability, from.units_out});
                states_.back().units_out.push_back(unit);
            }
        }
    }
}

ReserveNeed::Risk ReserveNeed::risk(double sigma_kw, std::span<double const> output_kw,
                                    double reserve_kw) const {
    Risk total;
    auto const add = [&](State const& state) {
        double margin_kw = reserve_kw + roundoff;
        for (int const unit : state.units_out)
            margin_kw -= output_kw[unit];
        Excess const excess = excess_of(margin_kw, sigma_kw);
        total.probability += state.probability * excess.probability;
        total.expected_kw += state.probability * excess.expected_kw;
    };
    std::ranges::for_each(states_, add);
    add(rest_);
    return total;
}

ReserveNeed::Amount ReserveNeed::least(double sigma_kw, std::span<double const> output_kw,
                                       double threshold_kw, int sign) const {
    // A normal error has no end, so a threshold of nothing would ask for unlimited reserve.
    threshold_kw = std::max(threshold_kw, excess_of(3 * sigma_kw, sigma_kw).expected_kw);
    State const rest{rest_.probability, sign > 0 ? rest_.units_out : std::vector<int>{}};
    std::vector<std::pair<State const*, double>> gaps_kw;
    double mean_kw = 0;
    for (std::size_t index = 0; index <= states_.size(); ++index) {
        State const& state = index < states_.size() ? states_[index] : rest;
        double gap_kw = sum_of(state.units_out, [&](int const unit) { return sign * output_kw[unit]; });
        gaps_kw.emplace_back(&state, gap_kw);
        mean_kw += state.probability * gap_kw;
    }

    // The shortfall is convex and falling, so Newton's method climbs to the answer from below.
    Amount amount{mean_kw - threshold_kw - roundoff};
    for (int round = 0; round < 200; ++round) {
        double probability = 0, expected_kw = 0;
        std::vector<double> with_unit_out(output_kw.size());
        for (auto const& [state, gap_kw] : gaps_kw) {
            Excess const excess = excess_of(amount.kw - gap_kw, sigma_kw);
            probability += state->probability * excess.probability;
            expected_kw += state->probability * excess.expected_kw;
            for (int const unit : state->units_out)
                with_unit_out[unit] += state->probability * excess.probability;
        }
        if (probability <= 0)
            break;
        for (double& slope : with_unit_out)
            slope *= sign / probability;
        amount.per_output_kw = std::move(with_unit_out);
        double const step_kw = (expected_kw - threshold_kw) / probability;
        amount.kw += step_kw;
        if (step_kw <= roundoff * (1 + std::abs(amount.kw)))
            break;
    }
    amount.per_output_kw.resize(output_kw.size());
    return amount;
}

} // namespace islet
