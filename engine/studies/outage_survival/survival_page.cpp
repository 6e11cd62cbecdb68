#include "studies/outage_survival/chances.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

struct CauseWords {
    char const *key, *label, *clause;
    Tone tone;
};

constexpr auto cause_words = std::to_array<CauseWords>({
    {"fuel", "Fuel runs out", "the fuel runs out", Tone::generator},
    {"battery", "Batteries run empty", "the batteries run empty", Tone::battery},
    {"power", "Too little power", "the load exceeds all ratings", Tone::shed},
    {"no_former", "Nothing forms the grid", "nothing can form the grid", Tone::converter},
    {"breakdown", "A generator fails", "a generator fails", Tone::truck},
});

/// Never rounds a risk away.
std::string chance_text(double chance) {
    if (chance > 0.99995 && chance < 1 - roundoff)
        return "over 99.99%";
    return fixed(100 * chance, chance > 0.99 && chance < 1 - roundoff ? 2 : 1) + "%";
}

std::string hours_of(double hours) {
    return duration_text(std::llround(60 * hours));
}

void add_durations(Chances const& chances, Result& result) {
    Chart chart{"survival",
                "Chance of surviving",
                ChartKind::xy,
                "Chance",
                "%",
                {{"All outages", Tone::grid, TraceStyle::line},
                 {"If no generator fails", Tone::neutral, TraceStyle::dashed}}};
    chart.across_label = "Length of the outage (h)";
    Table table = script_table("durations", "By duration",
                               {{"Duration", "h", result.horizon.step_min % 60 == 0 ? 0 : 2, "hours"},
                                {"Survived", "", 4, "probability"},
                                {"If no generator fails", "", 4, "without_failures"}});
    for (std::size_t periods = 0; periods < chances.by_duration.size(); ++periods) {
        double const hours = static_cast<double>(periods) * result.horizon.step_h();
        table.rows.push_back({hours, chances.by_duration[periods], chances.without_breakdowns[periods]});
        for (auto& trace : chart.traces) {
            trace.across.push_back(hours);
            trace.values.push_back(100 * (&trace == chart.traces.data()
                                              ? chances.by_duration
                                              : chances.without_breakdowns)[periods]);
        }
    }
    chart.traces.resize(chances.standard_error > 0 ? 2 : 1);
    result.page.charts.push_back(std::move(chart));
    result.page.tables.push_back(std::move(table));
}

void add_seasons(Chances const& chances, Result& result) {
    struct Mean {
        double sum = 0, count = 0;
    };
    std::map<std::pair<int, int>, Mean> cells;
    std::map<int, Mean> months, hours;
    for (int t = 0; t < result.horizon.periods; ++t) {
        Moment const when = result.horizon.moment(t);
        for (Mean* mean : {&cells[{when.month, when.minute_of_day / 60}], &months[when.month],
                           &hours[when.minute_of_day / 60]})
            *mean = {mean->sum + chances.by_start[t], mean->count + 1};
    }
    Chart chart{"survival_map",
                "Surviving " + hours_of(result.metrics.at("outage_hours")) + ", by when it begins",
                ChartKind::heat, "Chance", "%"};
    chart.across_label = "Hour of the day";
    chart.rows_label = "Month";
    Table by_month =
        script_table("months", "By month", {{"Month", "", 0, "month"}, {"Survived", "", 4, "probability"}});
    Table by_hour =
        script_table("hours", "By hour", {{"Begins at", "h", 0, "hour"}, {"Survived", "", 4, "probability"}});
    for (auto const& [month, mean] : months) {
        by_month.rows.push_back({month_name(month), mean.sum / mean.count});
        chart.traces.push_back({month_name(month), Tone::grid});
    }
    for (auto const& [hour, mean] : hours) {
        by_hour.rows.push_back({static_cast<double>(hour), mean.sum / mean.count});
        chart.categories.push_back(std::to_string(hour));
    }
    for (auto const& [when, mean] : cells) {
        Trace& row = chart.traces.at(when.first - 1);
        row.across.push_back(static_cast<double>(std::distance(hours.begin(), hours.find(when.second))));
        row.values.push_back(100 * mean.sum / mean.count);
    }
    result.page.charts.push_back(std::move(chart));
    result.page.tables.insert(result.page.tables.end(), {std::move(by_month), std::move(by_hour)});
}

void add_causes(Chances const& chances, Result& result) {
    Chart chart{"causes", "What ends an outage within " + hours_of(result.metrics.at("longest_h")),
                ChartKind::bars, "Share of all outages", "%"};
    for (std::size_t cause = 0; cause < cause_words.size(); ++cause) {
        result.metrics[std::string{"ended_by_"} + cause_words[cause].key] = chances.by_cause[cause];
        if (chances.by_cause[cause] > 0)
            chart.traces.push_back({cause_words[cause].label,
                                    cause_words[cause].tone,
                                    TraceStyle::area,
                                    {100 * chances.by_cause[cause]}});
    }
    if (!chart.traces.empty())
        result.page.charts.push_back(std::move(chart));
}

} // namespace

void report_chances(Chances const& chances, OutageOptions const& options, Result& result) {
    double const step_h = result.horizon.step_h();
    auto& metrics = result.metrics;
    metrics["outage_hours"] = options.target * step_h;
    metrics["longest_h"] = options.longest * step_h;
    metrics["survival_probability"] = chances.by_duration[options.target];
    metrics["standard_error"] = chances.standard_error;
    metrics["mean_survived_h"] = step_h * (sum_of(chances.by_duration) - 1);
    metrics["least_survived_h"] = step_h * std::ranges::min(chances.periods_survived);
    auto const reliable =
        std::ranges::count_if(chances.by_duration, [](double chance) { return chance >= 0.95; });
    metrics["survived_95_h"] = step_h * static_cast<double>(reliable - 1);
    result.series.set({"system", "outage", "survival_probability"}, chances.by_start);
    add_to(result.series.set({"system", "outage", "survived_h"}, {}), chances.periods_survived, step_h);
    add_durations(chances, result);
    add_seasons(chances, result);
    add_causes(chances, result);
}

Page survival_page(Project const& project, Study const& /*study*/, Result const& result) {
    Page page = result.page;
    auto const& metrics = result.metrics;
    auto const share_of = [&](CauseWords const& cause) {
        return metrics.at(std::string{"ended_by_"} + cause.key);
    };
    CauseWords const& commonest = *std::ranges::max_element(cause_words, {}, share_of);
    double const longest_h = metrics.at("longest_h");
    page.verdict = fmt::format(
        "The critical load survives {} of outages that last {}. {}",
        chance_text(metrics.at("survival_probability")), hours_of(metrics.at("outage_hours")),
        share_of(commonest) > 0 ? fmt::format("Most often, supply ends because {}.", commonest.clause)
                                : "Nothing runs out within " + hours_of(longest_h) + ".");
    if (auto const broken = metrics.find("outage_limits_broken");
        broken != metrics.end() && broken->second > 0)
        page.verdict = "In an outage the island breaks a limit of the network, which must be mended before "
                       "these chances hold. " +
                       page.verdict;
    auto const hours = [&](char const* key, int decimals) {
        return fixed(metrics.at(key), decimals) +
               (metrics.at(key) > longest_h - solver_tolerance ? " h or more" : " h");
    };
    int const decimals = result.horizon.step_min % 60 == 0 ? 0 : 2;
    auto const& survived_h = result.series.at({"system", "outage", "survived_h"});
    page.headlines = {{"Survives " + exact(metrics.at("outage_hours")) + " h",
                       chance_text(metrics.at("survival_probability")),
                       "of " + fixed(result.horizon.periods, 0) + " starts"},
                      {"19 times in 20", hours("survived_95_h", decimals), "are survived"},
                      {"On average", hours("mean_survived_h", 1), "followed to " + exact(longest_h) + " h"},
                      {"Worst start, no failure", hours("least_survived_h", decimals),
                       "from " + result.horizon.label(static_cast<int>(std::ranges::min_element(survived_h) -
                                                                       survived_h.begin()))}};
    page.charts.push_back({"survived_map",
                           "Hours survived if no generator fails",
                           ChartKind::calendar,
                           "Survived",
                           "h",
                           {{"Survived", Tone::grid, TraceStyle::step, survived_h}}});
    Page normal;
    add_calendar_charts(normal, project, result);
    if (!normal.charts.empty() && normal.charts.front().id == "soc_map")
        page.charts.emplace_back(normal.charts.front()).title = "State of charge in normal operation";
    return page;
}

} // namespace islet
