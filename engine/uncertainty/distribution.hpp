#pragma once

#include "model/ranges.hpp"
#include "model/tolerances.hpp"
#include "uncertainty/random.hpp"

#include <variant>

// The distributions of one element's power in one period, in kW. None is ever negative.
namespace islet {

struct CertainPower {
    double kw = 0;
};

/// What would be negative is zero.
struct NormalPower {
    double mean_kw = 0, sigma_kw = 1;
};

struct BetaPower {
    double rating_kw = 1, alpha = 1, beta = 1;
};

/// A Weibull wind speed through a straight power curve.
struct TurbinePower {
    double rating_kw = 1, shape = 2, scale_ms = 1;
    double cut_in_ms = 0, rated_ms = 1, cut_out_ms = 1;
};

using PowerDistribution = std::variant<CertainPower, NormalPower, BetaPower, TurbinePower>;

/// The widest spread that `beta_power` gives to an output of this mean.
double widest_beta_sigma_kw(double mean_kw, double rating_kw);
/// Certain where the mean leaves no room between 0 and the rating.
PowerDistribution beta_power(double mean_kw, double sigma_kw, double rating_kw);

double normal_below(double z);
double probability_up_to(PowerDistribution const& distribution, double kw);
/// The least and the most that it can be. A normal power ends six deviations above its mean.
std::pair<double, double> span_kw(PowerDistribution const& distribution);
double draw_kw(PowerDistribution const& distribution, Random& random);

/// The t within ±t of which a Student's t lies with this probability.
double two_sided_t(double probability, double degrees_of_freedom);

} // namespace islet
