#include "studies/reserve_dispatch/score.hpp"

#include "model/parallel.hpp"
#include "model/text.hpp"
#include "studies/common/time_shares.hpp"
#include "uncertainty/estimate.hpp"

#include <fmt/format.h>

#include "studies/reserve_dispatch/day_ahead.hpp"
#include <thread>

namespace islet {
namespace {

struct Index {
    char const* key;
    char const* label;
    double Score::*member;
    /// As a multiple of the metric.
    double scale;
    std::string unit;
};

struct Outcomes {
    /// Under the boundaries, and under the fixed rule.
    std::array<Score, 2> scores;
    bool breaks_limits = false;
    bool is_done = false;
};

/// The first so many of the days, if the study ends before all are done.
std::vector<Outcomes> run_days(std::array<RealTime const*, 2> const& layers, RunControl const& control) {
    RealTime const& first = *layers[0];
    std::vector<Outcomes> days(static_cast<std::size_t>(first.settings.sampled_days));
    auto const watcher = std::this_thread::get_id();
    try {
        in_parallel(
            static_cast<int>(days.size()), static_cast<int>(first.settings.threads.value_or(core_count())),
            [&](int number) {
                if (control.is_spent())
                    return;
                if (std::this_thread::get_id() == watcher)
                    control.report({"Dispatching the sampled days", number / first.settings.sampled_days});
                Day const day = sampled_day(first.project, first.study, first.forecast, number);
                for (std::size_t rule = 0; rule < layers.size(); ++rule) {
                    Dispatch const dispatch = layers.at(rule)->run(day, false, control);
                    days[number].scores.at(rule) = score_of(*layers.at(rule), day, dispatch);
                    days[number].breaks_limits = days[number].breaks_limits || !dispatch.breaches.empty();
                }
                days[number].is_done = true;
            });
    } catch (Stopped const&) {
        if (!days.front().is_done)
            return {};
    }
    days.erase(std::ranges::find(days, false, &Outcomes::is_done), days.end());
    return days;
}

void add_estimate(std::vector<Cell>& row, std::vector<double> const& samples, double scale,
                  std::string const& metric, Result& result) {
    auto const [mean, margin] = estimate_of(samples);
    row.insert(row.end(), {scale * mean, margin ? Cell{scale * *margin} : Cell{}});
    result.metrics[metric] = mean;
    if (margin)
        result.metrics[metric + "_margin"] = *margin;
}

/// Each rule's days from the best to the worst.
Chart spread_chart(Index const& index, std::array<std::vector<double>, 2> samples,
                   std::array<std::string, 2> const& labels) {
    constexpr std::size_t most_points = 500;
    Chart chart = xy_chart(
        std::string{index.key} + "_by_day",
        fmt::format("{} over {}", index.label, counted(samples[0].size(), "sampled day", "sampled days")),
        index.label, index.unit, "Days, from best to worst (%)");
    for (std::size_t rule = 0; rule < samples.size(); ++rule) {
        auto& values = samples.at(rule);
        std::ranges::sort(values);
        Trace& trace = chart.traces.emplace_back(
            Trace{labels.at(rule), rule == 0 ? Tone::grid : Tone::generator, TraceStyle::line});
        for (std::size_t point = 0, count = std::min(most_points, values.size()); point < count; ++point) {
            trace.values.push_back(index.scale * values[point * (values.size() - 1) / (count - 1)]);
            trace.across.push_back(100.0 * static_cast<double>(point) / static_cast<double>(count - 1));
        }
    }
    return chart;
}

/// At equal reserve, the table's key and the metrics' names say so, and there are no charts.
void store_comparison(std::vector<Outcomes> const& days, DispatchSettings const& settings,
                      bool at_equal_reserve, Result& result) {
    std::array const labels{rule_label(ReserveRule::boundaries, settings),
                            rule_label(ReserveRule::fixed, settings)};
    char const* prefix = at_equal_reserve ? "equal_" : "";
    Table table{at_equal_reserve ? "The same days, at equal reserve"
                                 : fmt::format("Means over {}, with 95% intervals",
                                               counted(days.size(), "sampled day", "sampled days")),
                {{"Index", "", 0, "index"},
                 {"Unit", "", 0, "unit"},
                 {labels[0], "", 2, "boundaries"},
                 {"±", "", 2, "boundaries_margin"},
                 {labels[1], "", 2, "fixed"},
                 {"±", "", 2, "fixed_margin"},
                 {"Difference", "", 2, "difference"},
                 {"±", "", 2, "difference_margin"}},
                {},
                at_equal_reserve ? "rules_at_equal_reserve" : "rules"};
    constexpr char const* per_myriad = "in 10,000";
    for (Index const& index : {Index{"fopp", "FOPP", &Score::fopp, 1e4, per_myriad},
                               Index{"lnsp", "LNSP", &Score::lnsp, 1e4, per_myriad},
                               Index{"pnup", "PNUP", &Score::pnup, 1e4, per_myriad},
                               Index{"held_kwh", "Reserve held", &Score::held_kwh, 1, "kWh"},
                               Index{"cost", "Total cost", &Score::total_cost, 1, result.currency}}) {
        std::array<std::vector<double>, 2> samples;
        for (auto const& day : days)
            for (std::size_t rule = 0; rule < samples.size(); ++rule)
                samples.at(rule).push_back(day.scores.at(rule).*index.member);
        std::vector<double> differences = samples[0];
        add_to(differences, samples[1], -1);
        auto& row = table.rows.emplace_back(std::vector<Cell>{index.label, index.unit});
        add_estimate(row, samples[0], index.scale, fmt::format("{}boundaries_{}", prefix, index.key), result);
        add_estimate(row, samples[1], index.scale, fmt::format("{}fixed_{}", prefix, index.key), result);
        add_estimate(row, differences, index.scale, fmt::format("{}difference_{}", prefix, index.key),
                     result);
        if (!at_equal_reserve && days.size() > 1 && index.member != &Score::held_kwh &&
            (sum_of(samples[0]) != 0 || sum_of(samples[1]) != 0))
            result.page.charts.push_back(spread_chart(index, std::move(samples), labels));
    }
    result.page.tables.insert(result.page.tables.begin() + (at_equal_reserve ? 1 : 0), std::move(table));
    if (auto const count = std::ranges::count(days, true, &Outcomes::breaks_limits);
        count > 0 && !at_equal_reserve)
        add_warning(result.messages,
                    "On {} of the sampled days a limit of the network could not be kept in every step.",
                    count);
}

/// A rule that holds more reserve is safer for that alone, so the fixed share is set to hold as much.
void compare_at_equal_reserve(RealTime const& boundaries, RunControl const& control, Result& result) {
    double load_kwh = sum_of(boundaries.forecast.demand_kw, [&](auto const& kw) {
        return boundaries.horizon.step_h() * sum_of(positive_part(kw));
    });
    if (load_kwh <= 0)
        return;
    // The fixed rule holds less than its share where the units lack the room, so its own days set the scale.
    double const fixed_kwh = result.metrics.at("fixed_held_kwh"),
                 kwh_a_share = fixed_kwh > 0 ? fixed_kwh / boundaries.settings.fixed_share : 2 * load_kwh;
    double const share =
        std::min(1.0, std::round(1e4 * result.metrics.at("boundaries_held_kwh") / kwh_a_share) / 1e4);
    Study study = boundaries.study;
    study.settings["fixed_share"] = share;
    Project const expected = forecast_project(boundaries.project, study, boundaries.forecast);
    control.report({"Planning at equal reserve"});
    RunControl const quiet = control.quiet();
    Result const plan =
        plan_day_ahead({expected, study, quiet}, ErrorGroups{boundaries.project}, ReserveRule::fixed, false);
    if (control.is_spent())
        throw Stopped{};
    if (!plan.has_plan()) {
        add_note(result.messages, "No plan was found with a fixed share that holds as much reserve, "
                                  "so the rules are not compared at equal reserve.");
        return;
    }
    RealTime const fixed{boundaries.project, study, boundaries.forecast, plan, ReserveRule::fixed, quiet};
    auto const days = run_days({&boundaries, &fixed}, control);
    if (static_cast<double>(days.size()) < fixed.settings.sampled_days)
        throw Stopped{};
    store_comparison(days, fixed.settings, true, result);
    result.metrics["equal_fixed_share"] = share;
}

} // namespace

void compare_rules(RealTime const& boundaries, RealTime const& fixed, RunControl const& control,
                   Result& result) {
    auto const days = run_days({&boundaries, &fixed}, control);
    if (days.empty())
        throw Stopped{};
    store_comparison(days, boundaries.settings, false, result);
    if (static_cast<double>(days.size()) < boundaries.settings.sampled_days)
        report_unfinished({boundaries.project, boundaries.study, control},
                          fmt::format("all the sampled days were run, so the rules are compared on {}",
                                      counted(days.size(), "day", "days")),
                          result);
    else
        compare_at_equal_reserve(boundaries, control, result);
}

} // namespace islet
