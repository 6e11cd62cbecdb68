#include "model/sampler.hpp"

#include <cmath>

namespace islet {
namespace {

std::vector<double> period_means(std::vector<double> const& values, double step_min, Horizon const& horizon) {
    auto const step = static_cast<std::int64_t>(step_min);
    std::vector<double> means(horizon.periods);
    std::int64_t minute = horizon.start_min;
    for (double& mean : means) {
        for (std::int64_t const end = minute + horizon.step_min; minute < end;) {
            std::int64_t const next = std::min(end, (minute / step + 1) * step);
            double const weight = static_cast<double>(next - minute) / horizon.step_min;
            mean += weight * values[static_cast<std::size_t>(minute / step) % values.size()];
            minute = next;
        }
    }
    return means;
}

} // namespace

Sampler::Sampler(Project const& project, Horizon horizon) : horizon_{std::move(horizon)} {
    for (auto const& profile : project.profiles)
        profiles_.emplace(profile.id, &profile);
}

std::vector<double> Sampler::values(Varying const& quantity, double scale) const {
    std::vector<double> scaled(horizon_.periods, quantity.constant);
    if (!quantity.profile.empty()) {
        auto const [cached, is_new] = means_.try_emplace(quantity.profile);
        Profile const& profile = *profiles_.at(quantity.profile);
        if (is_new)
            cached->second = period_means(profile.values, profile.step_min, horizon_);
        scaled = cached->second;
    }
    for (double& value : scaled)
        value *= scale;
    return scaled;
}

double Sampler::mean_over(Varying const& quantity, std::int64_t first_min, int minutes) const {
    if (quantity.profile.empty())
        return quantity.constant;
    Profile const& profile = *profiles_.at(quantity.profile);
    auto const length_min = static_cast<std::int64_t>(profile.step_min) * std::ssize(profile.values);
    return period_means(profile.values, profile.step_min,
                        {{}, modulo(horizon_.start_min + first_min, length_min), minutes, 1})[0];
}

std::vector<double> Sampler::available_kw(Renewable const& renewable) const {
    if (!renewable.wind_speed)
        return values(renewable.profile, renewable.rating_kw);
    if (renewable.wind_speed->profile.empty())
        return values({wind_share(renewable, renewable.wind_speed->constant)}, renewable.rating_kw);
    // The curve is not linear, so it is applied before the mean is taken.
    Profile const& speeds = *profiles_.at(renewable.wind_speed->profile);
    std::vector<double> output_kw = speeds.values;
    for (double& value : output_kw)
        value = renewable.rating_kw * wind_share(renewable, value);
    return period_means(output_kw, speeds.step_min, horizon_);
}

std::vector<double> Sampler::forecast_kw(Renewable renewable) const {
    if (renewable.forecast)
        return values(*renewable.forecast, renewable.rating_kw);
    if (renewable.wind_forecast)
        renewable.wind_speed = renewable.wind_forecast;
    return available_kw(renewable);
}

double wind_share(Renewable const& turbine, double mean_speed_ms) {
    double const cut_in = turbine.cut_in_ms.value_or(0);
    double const rated = turbine.rated_ms.value_or(0);
    double const cut_out = turbine.cut_out_ms.value_or(0);
    if (mean_speed_ms <= 0)
        return 0;
    if (!turbine.weibull_shape)
        return mean_speed_ms >= cut_out ? 0
                                        : std::clamp((mean_speed_ms - cut_in) / (rated - cut_in), 0.0, 1.0);

    // By parts, the expectation is the mean survival over the ramp less the survival at cut-out.
    double const shape = *turbine.weibull_shape;
    double const scale = mean_speed_ms / std::tgamma(1 + 1 / shape);
    auto const survival = [&](double speed) { return std::exp(-std::pow(speed / scale, shape)); };
    constexpr int intervals = 128; // Simpson's rule
    double sum = survival(cut_in) + survival(rated);
    for (int i = 1; i < intervals; ++i)
        sum += (i % 2 == 1 ? 4 : 2) * survival(cut_in + (rated - cut_in) * i / intervals);
    return std::max(0.0, sum / (3 * intervals) - survival(cut_out));
}

} // namespace islet
