#include "uncertainty/estimate.hpp"
#include "uncertainty/reserve_need.hpp"
#include "uncertainty/sequence.hpp"

#include "tests/support/matchers.hpp"

#include <numeric>

namespace islet::test {
namespace {

TEST(Sequences, PutBinEdgesAtHalfStepsAndTailsInTheEnds) {
    // Beta(2, 1) has the distribution function x².
    EXPECT_THAT(Sequence(BetaPower{4, 2, 1}, 1).probabilities(),
                is_near({1 / 64.0, 8 / 64.0, 16 / 64.0, 24 / 64.0, 15 / 64.0}, 1e-12));
    // From a table of the normal distribution: Φ(-0.5) = 0.30854 and Φ(0.5) = 0.69146.
    Sequence const load{NormalPower{10, 10}, 10};
    EXPECT_NEAR(load.probabilities()[0], 0.30854, 1e-5);
    EXPECT_NEAR(load.probabilities()[1], 0.69146 - 0.30854, 1e-5);
    EXPECT_EQ(load.quantile_kw(1), 70);
}

TEST(Sequences, GiveATurbineItsCalmsStormsAndFullOutput) {
    auto const above = [](double ms) { return std::exp(-ms * ms / 100); };
    EXPECT_THAT(Sequence(TurbinePower{60, 2, 10, 3, 15, 20}, 30).probabilities(),
                is_near({1 - above(6) + above(20), above(6) - above(12), above(12) - above(20)}, 1e-12));
}

TEST(Sequences, KeepTheSignOfADifference) {
    Sequence net{CertainPower{1}, 1};
    net.add({BetaPower{2, 1, 1}, 1}, -1);
    EXPECT_THAT(net.probabilities(), is_near({0.25, 0.5, 0.25}, 1e-12));
    EXPECT_EQ(net.kw_at(0), -1);
    EXPECT_NEAR(net.mean_kw(), 0, 1e-12);
    EXPECT_EQ(net.quantile_kw(0.25), -1);
    EXPECT_EQ(net.quantile_kw(0.75), 0);
    EXPECT_EQ(net.quantile_kw(0.7501), 1);
}

TEST(Distributions, HaveTheMeanAndSpreadAskedForAndDrawFromThem) {
    Dice dice{5};
    Random random{5};
    for (int trial = 0; trial < 12; ++trial) {
        double const mean_kw = dice.between(5, 95),
                     sigma_kw = widest_beta_sigma_kw(mean_kw, 100) * std::pow(10, dice.between(-2.6, -0.1));
        PowerDistribution const beta = beta_power(mean_kw, sigma_kw, 100);
        Sequence const sequence{beta, 0.005};
        EXPECT_NEAR(sequence.mean_kw(), mean_kw, 2e-3);
        EXPECT_NEAR(sequence.sigma_kw(), sigma_kw, 2e-3);
        for (PowerDistribution const& distribution :
             {beta, {NormalPower{mean_kw, sigma_kw}}, {TurbinePower{100, 1.5 + trial / 4.0, 9, 3, 12, 14}}}) {
            constexpr int draws = 10'000;
            int below = 0;
            for (int draw = 0; draw < draws; ++draw)
                below += draw_kw(distribution, random) <= mean_kw + sigma_kw / 4 ? 1 : 0;
            EXPECT_NEAR(static_cast<double>(below) / draws,
                        probability_up_to(distribution, mean_kw + sigma_kw / 4), 4 * 0.5 / 100);
        }
    }
}

/// Over every outage and a finely discretised error.
double expected_shortfall_kw(std::vector<double> const& rates, std::vector<double> const& output_kw,
                             double sigma_kw, double reserve_kw, int sign) {
    double total = 0, weights = 0;
    for (unsigned out = 0; out < 1U << rates.size(); ++out) {
        double probability = 1, lost_kw = 0;
        for (std::size_t unit = 0; unit < rates.size(); ++unit) {
            bool const is_out = (out >> unit & 1U) != 0;
            probability *= is_out ? rates[unit] : 1 - rates[unit];
            lost_kw += is_out ? output_kw[unit] : 0;
        }
        for (int level = -700; level <= 700; ++level) {
            double const z = level / 100.0, weight = probability * std::exp(-z * z / 2);
            total += weight * std::max(0.0, sigma_kw * z + sign * lost_kw - reserve_kw);
            weights += weight;
        }
    }
    return total / weights;
}

TEST(ReserveNeeds, MeetTheThresholdOverWeightedScenariosAndLieAboveTheirTangents) {
    Dice dice{8};
    for (int trial = 0; trial < 20; ++trial) {
        std::vector<double> rates(1 + dice.below(4)), output_kw(rates.size()), other_kw(rates.size());
        std::ranges::generate(rates, [&] { return dice.between(0, 0.1); });
        std::ranges::generate(output_kw, [&] { return dice.between(0, 80); });
        std::ranges::generate(other_kw, [&] { return dice.between(0, 80); });
        double const sigma_kw = trial % 5 == 0 ? 0 : dice.between(1, 20),
                     threshold_kw = dice.between(0.05, 1);
        int const sign = trial % 2 == 0 ? 1 : -1;
        ReserveNeed const need{rates};
        auto const amount = need.least(sigma_kw, output_kw, threshold_kw, sign);
        EXPECT_NEAR(expected_shortfall_kw(rates, output_kw, sigma_kw, amount.kw, sign), threshold_kw, 1e-3);
        double tangent_kw = amount.kw;
        for (std::size_t unit = 0; unit < rates.size(); ++unit)
            tangent_kw += amount.per_output_kw[unit] * (other_kw[unit] - output_kw[unit]);
        EXPECT_GE(need.least(sigma_kw, other_kw, threshold_kw, sign).kw, tangent_kw - 1e-6);
    }
}

TEST(ReserveNeeds, ErrOnTheSafeSideWhereOutagesAreTooManyToList) {
    std::vector const rates(24, 0.02), output_kw(24, 10.0);
    double const reserve_kw = ReserveNeed{rates}.least(0, output_kw, 0.5, 1).kw;
    double shortfall_kw = 0, probability = std::pow(0.98, 24);
    for (int out = 0; out <= 24; ++out) {
        shortfall_kw += probability * std::max(0.0, 10 * out - reserve_kw);
        probability *= (24.0 - out) / (out + 1) * 0.02 / 0.98;
    }
    EXPECT_THAT(shortfall_kw, AllOf(testing::Le(0.5), testing::Ge(0.2)));
}

TEST(Estimates, UseStudentsT) {
    EXPECT_NEAR(estimate_of(std::vector{1.0, 2.0, 3.0}).margin.value_or(0),
                0.95 * std::sqrt(2 / (1 - 0.95 * 0.95) / 3), 1e-9);
    EXPECT_FALSE(estimate_of(std::vector{1.0}).margin);
    EXPECT_NEAR(two_sided_t(0.95, 10), 2.228, 1e-3);
    EXPECT_NEAR(two_sided_t(0.95, 99), 1.984, 1e-3);
}

} // namespace
} // namespace islet::test
