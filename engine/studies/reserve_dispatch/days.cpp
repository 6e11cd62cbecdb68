#include "studies/reserve_dispatch/days.hpp"

#include "model/given_series.hpp"
#include "studies/reserve_dispatch/error_groups.hpp"
#include "studies/reserve_dispatch/reserve_dispatch.hpp"
#include "uncertainty/random.hpp"

#include <numeric>

namespace islet {
namespace {

enum Stream { load_errors, renewable_errors, outages, common_errors };

Day unbroken_day(Project const& project, int steps) {
    std::vector<bool> const never(steps);
    return {{},
            {},
            {project.generators.size(), never},
            {project.batteries.size(), never},
            {project.renewables.size(), never}};
}

std::vector<double> means_of(std::vector<double> const& values, int length) {
    std::vector<double> means(values.size() / length);
    for (std::size_t step = 0; step < values.size(); ++step)
        means[step / length] += values[step];
    for (double& mean : means)
        mean /= length;
    return means;
}

/// Standard normal in every step, and remembers the step before.
std::vector<double> error_path(std::size_t steps, double memory, Random random) {
    std::vector<double> path(steps);
    double z = random.normal();
    for (double& value : path) {
        value = z;
        z = memory * z + std::sqrt(1 - memory * memory) * random.normal();
    }
    return path;
}

/// Each element's place in the order of its key. A stream that goes by that does not change when elements are
/// renamed or listed in another order.
template <class KeyOf>
std::vector<int> ranks_by(std::size_t count, KeyOf const& key_of) {
    std::vector<int> order(count), ranks(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, key_of);
    for (int rank = 0; rank < std::ssize(order); ++rank)
        ranks[order[rank]] = rank;
    return ranks;
}

/// A two-state chain that is out for `rate` of the time, from its first step on.
void break_down(std::vector<bool>& out, double rate, double repair_chance, Random random) {
    bool is_out = random.uniform() < rate;
    for (auto&& step : out) {
        step = is_out;
        is_out = random.uniform() < (is_out ? 1 - repair_chance : repair_chance * rate / (1 - rate));
    }
}

} // namespace

std::vector<double> repeated(std::vector<double> const& values, int times) {
    std::vector<double> all;
    all.reserve(values.size() * times);
    for (double const value : values)
        all.insert(all.end(), times, value);
    return all;
}

Day recorded_day(Project const& project, Study const& study) {
    Sampler const sampler{project, dispatch_horizon(project, study)};
    Day day = unbroken_day(project, sampler.horizon().periods);
    for (auto const& load : project.loads)
        day.demand_kw.push_back(sampler.values(load.profile, load.p_kw));
    for (auto const& unit : project.renewables)
        day.available_kw.push_back(sampler.available_kw(unit));
    return day;
}

Day forecast_day(Project const& project, Study const& study) {
    Sampler const sampler{project, dispatch_horizon(project, study)};
    int const steps = static_cast<int>(study.step_min) / sampler.horizon().step_min;
    bool const is_recorded = DispatchSettings::of(study).real_time == RealTimeData::recorded;
    // A record that served as its own forecast would be known a day ahead to the minute.
    auto const blurred = [&](std::vector<double> const& kw, bool has_forecast) {
        return is_recorded && !has_forecast ? repeated(means_of(kw, steps), steps) : kw;
    };
    Day day = unbroken_day(project, sampler.horizon().periods);
    for (auto const& load : project.loads)
        day.demand_kw.push_back(blurred(sampler.values(load.forecast.value_or(load.profile), load.p_kw),
                                        load.forecast.has_value()));
    for (auto const& unit : project.renewables)
        day.available_kw.push_back(blurred(sampler.forecast_kw(unit), unit.forecast || unit.wind_forecast));
    return day;
}

Day sampled_day(Project const& project, Study const& study, Day const& forecast, int number) {
    auto const settings = DispatchSettings::of(study);
    double const memory =
        settings.error_memory_min > 0 ? std::exp(-settings.dispatch_step_min / settings.error_memory_min) : 0;
    auto const stream = [&](Stream kind, int element) {
        return Random::stream(study.seed, {number, kind, element});
    };
    Day day = forecast;
    auto const steps = static_cast<std::size_t>(dispatch_horizon(project, study).periods);
    double const correlation = settings.error_correlation.value_or(0);
    ErrorGroups const groups{project};
    auto const load_ranks = ranks_by(project.loads.size(), [&](int i) {
        return std::tie(forecast.demand_kw[i], project.loads[i].forecast_error);
    });
    auto const renewable_ranks = ranks_by(project.renewables.size(), [&](int i) {
        return std::tie(forecast.available_kw[i], project.renewables[i].forecast_error);
    });
    auto const generator_ranks = ranks_by(project.generators.size(), [&](int i) {
        Generator const& unit = project.generators[i];
        return std::tie(unit.p_max_kw, unit.energy_cost, unit.forced_outage_rate);
    });
    // A group of loads goes by its last in rank, after the groups of renewables.
    std::vector<int> group_ranks(groups.count);
    std::iota(group_ranks.begin(), group_ranks.end(), 0);
    for (std::size_t i = 0; i < load_ranks.size(); ++i)
        group_ranks[groups.of_loads[i]] =
            std::max(group_ranks[groups.of_loads[i]], groups.count + load_ranks[i]);
    PerElement common;
    for (int const rank : group_ranks)
        common.push_back(error_path(steps, memory, stream(common_errors, rank)));
    auto const disturb = [&](std::vector<double>& kw, double error, double most_kw, Random random,
                             int group) {
        std::vector<double> const own = error_path(steps, memory, random);
        for (std::size_t step = 0; step < steps; ++step) {
            double const z =
                std::sqrt(1 - correlation) * own[step] + std::sqrt(correlation) * common[group][step];
            kw[step] = std::min(kw[step] * std::max(0.0, 1 + error * z), std::max(kw[step], most_kw));
        }
    };
    for (int i = 0; i < std::ssize(project.loads); ++i)
        disturb(day.demand_kw[i], project.loads[i].forecast_error, infinity,
                stream(load_errors, load_ranks[i]), groups.of_loads[i]);
    for (int i = 0; i < std::ssize(project.renewables); ++i)
        disturb(day.available_kw[i], project.renewables[i].forecast_error, project.renewables[i].rating_kw,
                stream(renewable_errors, renewable_ranks[i]), groups.of_renewables[i]);
    for (int i = 0; i < std::ssize(project.generators); ++i)
        break_down(day.generator_out[i], project.generators[i].forced_outage_rate,
                   std::min(1.0, settings.dispatch_step_min / 60 / settings.repair_h),
                   stream(outages, generator_ranks[i]));
    return day;
}

void apply_trips(Project const& project, Study const& study, Day& day) {
    Horizon const horizon = dispatch_horizon(project, study);
    Value const trips = trips_field().get(study);
    for (auto const& trip : std::get<Records>(trips)) {
        auto const steps_in = [&](char const* column, double otherwise) {
            return (trip.contains(column) ? std::get<double>(trip.at(column)) : otherwise) / horizon.step_h();
        };
        int const first = static_cast<int>(steps_in("after_h", 0) + solver_tolerance);
        int const end = std::min(horizon.periods,
                                 first + static_cast<int>(std::ceil(
                                             steps_in("repaired_after_h", study.hours) - solver_tolerance)));
        auto const fail = [&](auto const& units, std::vector<std::vector<bool>>& out) {
            if (auto const* unit = find_by_id(units, std::get<std::string>(trip.at("element"))))
                for (int step = first; step < end; ++step)
                    out[unit - units.data()][step] = true;
        };
        fail(project.generators, day.generator_out);
        fail(project.batteries, day.battery_out);
        fail(project.renewables, day.renewable_out);
    }
    for (std::size_t i = 0; i < project.renewables.size(); ++i)
        for (int step = 0; step < horizon.periods; ++step)
            day.available_kw[i][step] *= day.renewable_out[i][step] ? 0 : 1;
}

Project forecast_project(Project const& project, Study const& study, Day const& forecast) {
    Horizon const horizon = Horizon::of(project.info, study);
    int const steps = horizon.step_min / dispatch_horizon(project, study).step_min;
    Project expected = project;
    for (std::size_t i = 0; i < project.loads.size(); ++i)
        set_demand(expected, expected.loads[i], horizon, means_of(forecast.demand_kw[i], steps));
    for (std::size_t i = 0; i < project.renewables.size(); ++i)
        set_available(expected, expected.renewables[i], horizon, means_of(forecast.available_kw[i], steps));
    return expected;
}

} // namespace islet
