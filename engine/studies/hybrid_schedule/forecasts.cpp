#include "studies/hybrid_schedule/forecasts.hpp"

#include "model/given_series.hpp"
#include "model/sampler.hpp"
#include "uncertainty/fuzzy.hpp"
#include "uncertainty/sequence.hpp"

namespace islet {
namespace {

/// Both are stratified, so that few samples do the work of very many random ones.
constexpr int random_samples = 400, membership_levels = 200;

double turbine_expectation(Renewable const& turbine, FuzzySimulation const& fuzzy, double mean_ms) {
    Renewable steady = turbine;
    steady.weibull_shape.reset();
    auto const at = [&](double speed_ms) {
        return fuzzy.expectation([&](double error) { return wind_share(steady, speed_ms * (1 + error)); });
    };
    if (!turbine.weibull_shape)
        return at(mean_ms);
    double const shape = *turbine.weibull_shape, scale_ms = mean_ms / std::tgamma(1 + 1 / shape);
    double sum = 0;
    for (int sample = 0; sample < random_samples; ++sample)
        sum += at(scale_ms * std::pow(-std::log((sample + 0.5) / random_samples), 1 / shape));
    return sum / random_samples;
}

double beta_expectation(Renewable const& unit, FuzzySimulation const& fuzzy, double mean_share) {
    double const most = std::max(1.0, mean_share);
    auto const at = [&](double share) {
        return fuzzy.expectation([&](double error) { return std::min(most, share * (1 + error)); });
    };
    PowerDistribution const distribution = beta_power(mean_share, unit.forecast_error * mean_share, 1);
    if (std::holds_alternative<CertainPower>(distribution))
        return at(mean_share);
    Sequence const shares{distribution, std::min(1.0, 10 * mean_share) / random_samples};
    double sum = 0;
    for (std::size_t i = 0; i < shares.probabilities().size(); ++i)
        sum += shares.probabilities()[i] > roundoff ? shares.probabilities()[i] * at(shares.kw_at(i)) : 0;
    // Rounding to the bins must not shift the mean.
    return sum * mean_share / shares.mean_kw();
}

} // namespace

std::vector<double> expected_kw(Project const& project, Study const& study, Renewable const& unit,
                                ForecastModel model) {
    Sampler const sampler{project, Horizon::of(project.info, study)};
    Renewable steady = unit;
    steady.weibull_shape.reset();
    if (model == ForecastModel::perfect)
        return sampler.available_kw(steady);
    if (model != ForecastModel::fuzzy_stochastic || unit.fuzzy_above + unit.fuzzy_below == 0)
        return sampler.forecast_kw(model == ForecastModel::deterministic ? steady : unit);

    auto const settings = HybridSettings::of(study);
    FuzzySimulation const fuzzy{
        {unit.fuzzy_above, unit.fuzzy_below, settings.membership_weight, settings.largest_error},
        membership_levels};
    bool const by_speed = unit.wind_speed && !unit.forecast;
    std::vector<double> values = sampler.values(by_speed ? unit.wind_forecast.value_or(*unit.wind_speed)
                                                         : unit.forecast.value_or(unit.profile));
    std::map<double, double> known;
    for (double& value : values) {
        auto const [entry, is_new] = known.try_emplace(value);
        if (is_new && value > least_shown)
            entry->second =
                by_speed ? turbine_expectation(unit, fuzzy, value) : beta_expectation(unit, fuzzy, value);
        value = unit.rating_kw * entry->second;
    }
    return values;
}

Project foreseen_project(Project const& project, Study const& study, ForecastModel model) {
    Project foreseen = project;
    for (auto& load : foreseen.loads)
        if (model != ForecastModel::perfect && load.forecast)
            load.profile = *load.forecast;
    for (std::size_t i = 0; i < project.renewables.size(); ++i)
        set_available(foreseen, foreseen.renewables[i], Horizon::of(project.info, study),
                      expected_kw(project, study, project.renewables[i], model));
    return foreseen;
}

} // namespace islet
