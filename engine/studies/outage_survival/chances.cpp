#include "studies/outage_survival/chances.hpp"

#include "model/parallel.hpp"
#include "uncertainty/random.hpp"

#include <cmath>

namespace islet {
namespace {

/// The starts are split into so many batches whatever the number of cores, so that a seed has one result.
constexpr int start_batches = 48;

/// When a generator breaks down, in periods of running.
struct FailureModel {
    /// The chance that it never starts, and the rate of breakdowns a period.
    double dead = 0, rate = 0;

    /// The chance that it cannot run this many periods.
    double within(int periods) const { return dead - (1 - dead) * std::expm1(-rate * periods); }
    /// The inverse of that, up to `most`.
    int life_at(double chance, int most) const {
        if (chance >= within(most))
            return most;
        return chance < dead
                   ? 0
                   : std::min(most - 1, static_cast<int>(-std::log1p(-(chance - dead) / (1 - dead)) / rate));
    }
};

std::vector<FailureModel> failure_models(std::vector<CriticalIsland> const& islands, double step_h) {
    std::vector<FailureModel> failures;
    for (auto const& island : islands)
        for (auto const& unit : island.generators)
            failures.push_back({1 - (1 - unit.forced_outage_rate) * (1 - unit.start_failure),
                                unit.mtbf_h ? step_h / *unit.mtbf_h : 0});
    return failures;
}

/// Lives of which at least one is short. `chance` lies below the chance of that, and picks the first short
/// one.
void draw_breakdown(std::vector<FailureModel> const& failures, double chance, int longest, Random& random,
                    std::vector<int>& lives) {
    double all_sound = 1;
    bool has_broken = false;
    for (std::size_t index = 0; index < lives.size(); ++index) {
        double const breaks = failures[index].within(longest);
        lives[index] = failures[index].life_at(has_broken ? random.uniform() : chance / all_sound, longest);
        has_broken = has_broken || lives[index] < longest;
        chance = std::max(0.0, chance - all_sound * breaks);
        all_sound *= 1 - breaks;
    }
}

} // namespace

Chances chances_of(std::vector<CriticalIsland> const& islands, Horizon const& horizon,
                   OutageOptions const& options, RunControl const& control) {
    auto const failures = failure_models(islands, horizon.step_h());
    double all_sound = 1;
    for (auto const& failure : failures)
        all_sound *= 1 - failure.within(options.longest);
    int const samples = all_sound < 1 ? options.samples : 0;

    std::vector<double> const by_duration(options.longest + 1), by_start(horizon.periods);
    Chances all{by_duration, by_duration, by_start, by_start};
    // A batch first counts the outages that end at each duration.
    std::vector<Chances> batches(start_batches, {by_duration, by_duration});
    in_parallel(start_batches, core_count(), [&](int number) {
        Chances& batch = batches[number];
        OutageSimulation simulation{islands, options.priority, horizon.step_h()};
        Random random = Random::stream(options.seed, {number});
        std::vector<int> const sound(failures.size(), options.longest);
        std::vector<int> lives = sound;
        for (int first = horizon.periods * number / start_batches;
             first < horizon.periods * (number + 1) / start_batches; ++first) {
            control.throw_if_stopped();
            auto const count = [&](Survival endurance, double weight) {
                batch.by_duration[endurance.periods] += weight / horizon.periods;
                all.by_start[first] += endurance.periods >= options.target ? weight : 0;
                if (endurance.cause != Cause::none)
                    batch.by_cause.at(static_cast<std::size_t>(endurance.cause)) += weight / horizon.periods;
            };
            Survival const unbroken = simulation.survive(first, options.longest, sound);
            count(unbroken, all_sound);
            batch.without_breakdowns[unbroken.periods] += 1.0 / horizon.periods;
            all.periods_survived[first] = unbroken.periods;
            for (int sample = 0; sample < samples; ++sample) {
                draw_breakdown(failures, (1 - all_sound) * (sample + random.uniform()) / samples,
                               options.longest, random, lives);
                // Breakdowns that would come after the end change nothing.
                Survival broken = std::ranges::min(lives) > unbroken.periods
                                      ? unbroken
                                      : simulation.survive(first, options.longest, lives);
                if (broken.cause != Cause::none)
                    broken.cause = broken.periods < unbroken.periods ? Cause::breakdown : unbroken.cause;
                count(broken, (1 - all_sound) / samples);
            }
            all.by_start[first] = std::min(1.0, all.by_start[first]);
        }
    });
    for (auto const& batch : batches) {
        add_to(all.by_duration, batch.by_duration);
        add_to(all.without_breakdowns, batch.without_breakdowns);
        std::ranges::transform(all.by_cause, batch.by_cause, all.by_cause.begin(), std::plus{});
    }
    for (auto* curve : {&all.by_duration, &all.without_breakdowns}) {
        for (int periods = options.longest; periods-- > 0;)
            (*curve)[periods] += (*curve)[periods + 1];
        double const total = curve->front();
        std::ranges::transform(*curve, curve->begin(), [total](double chance) { return chance / total; });
    }
    if (samples > 0)
        all.standard_error =
            0.5 * (1 - all_sound) / std::sqrt(static_cast<double>(samples) * horizon.periods);
    return all;
}

} // namespace islet
