#include "uncertainty/distribution.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <unsupported/Eigen/SpecialFunctions>

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

/// Past this the incomplete beta's continued fraction does not converge, and the shape is normal.
constexpr double largest_exact_shape = 2e4;

double below(CertainPower const& power, double kw) {
    return kw >= power.kw ? 1 : 0;
}

double below(NormalPower const& power, double kw) {
    return normal_below((kw - power.mean_kw) / power.sigma_kw);
}

double below(BetaPower const& power, double kw) {
    double const share = kw / power.rating_kw, sum = power.alpha + power.beta, mean = power.alpha / sum;
    if (share >= 1)
        return 1;
    if (std::min(power.alpha, power.beta) > largest_exact_shape)
        return normal_below((share - mean) / std::sqrt(mean * (1 - mean) / (sum + 1)));
    return Eigen::numext::betainc(power.alpha, power.beta, share);
}

double below(TurbinePower const& power, double kw) {
    auto const above = [&](double speed_ms) {
        return std::exp(-std::pow(speed_ms / power.scale_ms, power.shape));
    };
    if (kw >= power.rating_kw)
        return 1;
    return 1 - above(power.cut_in_ms + (power.rated_ms - power.cut_in_ms) * kw / power.rating_kw) +
           above(power.cut_out_ms);
}

/// The logarithm of a gamma variate, which for a small shape would itself underflow. Marsaglia and Tsang.
double log_gamma_variate(double shape, Random& random) {
    if (shape < 1) {
        double const boosted = log_gamma_variate(shape + 1, random);
        return boosted + std::log(1 - random.uniform()) / shape;
    }
    double const d = shape - 1.0 / 3, c = 1 / std::sqrt(9 * d);
    while (true) {
        double const z = random.normal(), root = 1 + c * z, v = root * root * root;
        if (v <= 0)
            continue;
        double const u = 1 - random.uniform();
        if (u < 1 - 0.0331 * z * z * z * z || std::log(u) < z * z / 2 + d * (1 - v + std::log(v)))
            return std::log(d * v);
    }
}

double draw(CertainPower const& power, Random& /*random*/) {
    return power.kw;
}

double draw(NormalPower const& power, Random& random) {
    return std::max(0.0, power.mean_kw + power.sigma_kw * random.normal());
}

double draw(BetaPower const& power, Random& random) {
    double const first = log_gamma_variate(power.alpha, random);
    return power.rating_kw / (1 + std::exp(log_gamma_variate(power.beta, random) - first));
}

double draw(TurbinePower const& power, Random& random) {
    double const speed_ms = power.scale_ms * std::pow(-std::log(1 - random.uniform()), 1 / power.shape);
    if (speed_ms >= power.cut_out_ms)
        return 0;
    return power.rating_kw *
           std::clamp((speed_ms - power.cut_in_ms) / (power.rated_ms - power.cut_in_ms), 0.0, 1.0);
}

} // namespace

double widest_beta_sigma_kw(double mean_kw, double rating_kw) {
    // At the bound itself the output would be either nothing or the rating.
    return std::sqrt(0.99 * std::max(0.0, mean_kw * (rating_kw - mean_kw)));
}

PowerDistribution beta_power(double mean_kw, double sigma_kw, double rating_kw) {
    sigma_kw = std::min(sigma_kw, widest_beta_sigma_kw(mean_kw, rating_kw));
    if (sigma_kw <= roundoff * rating_kw)
        return CertainPower{mean_kw};
    double const sum = mean_kw * (rating_kw - mean_kw) / (sigma_kw * sigma_kw) - 1;
    return BetaPower{rating_kw, sum * mean_kw / rating_kw, sum * (1 - mean_kw / rating_kw)};
}

double normal_below(double z) {
    return std::erfc(-z / std::numbers::sqrt2) / 2;
}

double two_sided_t(double probability, double degrees_of_freedom) {
    // At certainty it is infinite.
    return quantile(boost::math::students_t{degrees_of_freedom},
                    (1 + std::min(probability, 1 - roundoff)) / 2);
}

double probability_up_to(PowerDistribution const& distribution, double kw) {
    return kw < 0 ? 0 : std::visit([kw](auto const& power) { return below(power, kw); }, distribution);
}

std::pair<double, double> span_kw(PowerDistribution const& distribution) {
    if (auto const* certain = std::get_if<CertainPower>(&distribution))
        return {certain->kw, certain->kw};
    if (auto const* normal = std::get_if<NormalPower>(&distribution))
        return {0, normal->mean_kw + 6 * normal->sigma_kw};
    if (auto const* beta = std::get_if<BetaPower>(&distribution))
        return {0, beta->rating_kw};
    return {0, std::get<TurbinePower>(distribution).rating_kw};
}

double draw_kw(PowerDistribution const& distribution, Random& random) {
    return std::visit([&](auto const& power) { return draw(power, random); }, distribution);
}

} // namespace islet
