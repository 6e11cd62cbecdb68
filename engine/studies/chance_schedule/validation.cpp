#include "studies/chance_schedule/validation.hpp"

#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/replay.hpp"
#include "studies/common/time_shares.hpp"

#include <fmt/format.h>

#include <numeric>

namespace islet {
namespace {

constexpr int most_drawn_periods = 336;
constexpr std::size_t most_drawn_bins = 120;

/// The outline of a histogram between two powers, in percent a kW.
Trace outline(Sequence const& sequence, double from_kw, double to_kw, std::size_t merged) {
    Trace trace{.style = TraceStyle::area};
    auto const& probabilities = sequence.probabilities();
    double const half_kw = sequence.step_kw() / 2;
    std::size_t first = 0, end = probabilities.size();
    while (first < end && sequence.kw_at(first) < from_kw - half_kw)
        ++first;
    while (end > first && sequence.kw_at(end - 1) > to_kw + half_kw)
        --end;
    auto const add = [&](double kw, double height) {
        trace.across.push_back(kw);
        trace.values.push_back(height);
    };
    add(sequence.kw_at(first) - half_kw, 0);
    for (std::size_t bin = first; bin < end; bin += merged) {
        auto const group = std::span{probabilities}.subspan(bin, std::min(merged, end - bin));
        double const width_kw = sequence.step_kw() * static_cast<double>(group.size());
        double const height = 100 * std::accumulate(group.begin(), group.end(), 0.0) / width_kw;
        add(sequence.kw_at(bin) - half_kw, height);
        add(sequence.kw_at(bin) - half_kw + width_kw, height);
    }
    add(trace.across.back(), 0);
    return trace;
}

Chart distribution_chart(NetLoad const& net_load, double confidence) {
    Chart chart = xy_chart("net_load_distribution", "Net load", "Probability", "% a kW", "Net load (kW)");
    for (int t = 0; t < std::ssize(net_load.sequences()); ++t) {
        Sequence const& sequence = net_load.sequences()[t];
        double const quantile_kw = sequence.quantile_kw(confidence), mean_kw = sequence.mean_kw();
        double const from_kw = sequence.quantile_kw(least_shown),
                     to_kw = sequence.quantile_kw(1 - least_shown);
        auto const merged =
            1 + static_cast<std::size_t>((to_kw - from_kw) / sequence.step_kw()) / most_drawn_bins;
        Trace shape = outline(sequence, from_kw, to_kw, merged);
        shape.label = "Distribution";
        shape.tone = Tone::grid;
        shape.period = t;
        double const top = std::ranges::max(shape.values);
        chart.traces.push_back(std::move(shape));
        chart.traces.push_back(
            xy_trace("Mean", Tone::load, TraceStyle::dashed, {mean_kw, mean_kw}, {0, top}, t));
        chart.traces.push_back(xy_trace(fmt::format("{:g}% quantile", tidy(100 * confidence)),
                                        Tone::generator, TraceStyle::line, {quantile_kw, quantile_kw},
                                        {0, top}, t));
    }
    return chart;
}

void warn_if_short(NetLoad const& net_load, ChanceSettings const& settings,
                   std::vector<double> const& achieved, Result& result) {
    auto const lowest = std::ranges::min_element(achieved);
    int const t = static_cast<int>(lowest - achieved.begin());
    // Four standard errors, so that chance alone hardly ever raises it over a day's periods.
    double const error =
        4 * std::sqrt(settings.confidence * (1 - settings.confidence) / result.metrics.at("samples"));
    if (*lowest >= settings.confidence - error - fine_roundoff)
        return;
    add_warning(result.messages,
                "At {} the reserve covers {}% of the samples, which is below the confidence by more than "
                "sampling error. {}",
                result.horizon.label(t), fixed(100 * *lowest, 2),
                settings.swarms() ? fmt::format("The swarm sized it from only {} samples.",
                                                fixed(settings.swarm_samples, 0))
                                  : fmt::format("The sequences round to {:g} kW; take a finer step.",
                                                net_load.sequences()[t].step_kw()))
        .at({}, t);
}

/// Each load rises, and each renewable falls, by its share of the variance.
void add_deviation(NetLoad const& net_load, SeriesSet& series, int t, double total_kw) {
    double variance =
        sum_of(net_load.parts(), [&](auto const& part) { return part.sigma_kw[t] * part.sigma_kw[t]; });
    for (auto const& [element, distributions, signs, sigma_kw] : net_load.parts()) {
        double& p_kw = series.at(element, "p_kw")[t];
        double const kw = variance > 0 ? total_kw * sigma_kw[t] * sigma_kw[t] / variance : 0;
        double const moved_kw = element.list == "loads" ? p_kw + kw : p_kw - kw;
        series.at(element, "q_kvar")[t] *= p_kw > 0 ? std::max(0.0, moved_kw / p_kw) : 1;
        p_kw = moved_kw;
    }
}

} // namespace

void sample_confidence(StudyInput const& input, NetLoad const& net_load, ChanceSettings const& settings,
                       Result& result) {
    std::vector<double> held_kw;
    for (char const* list : {"generators", "batteries", "trucks"})
        add_to(held_kw, total_of(result, list, "reserve_kw"));
    result.series.set({"system", "reserve", "held_kw"}, held_kw);
    auto const store = [&](char const* quantity, auto const& figure) {
        std::vector<double> values(net_load.sequences().size());
        std::ranges::transform(net_load.sequences(), values.begin(), figure);
        result.series.set({"system", "net_load", quantity}, std::move(values));
    };
    store("mean_kw", [](Sequence const& each) { return each.mean_kw(); });
    store("sigma_kw", [](Sequence const& each) { return each.sigma_kw(); });
    store("quantile_kw", [&](Sequence const& each) { return each.quantile_kw(settings.confidence); });
    store("lower_quantile_kw",
          [&](Sequence const& each) { return each.quantile_kw(1 - settings.confidence); });
    result.metrics["step_kw"] = net_load.step_kw();
    if (result.horizon.periods <= most_drawn_periods)
        result.page.charts.push_back(distribution_chart(net_load, settings.confidence));
    if (settings.samples == 0)
        return;
    auto const [shares, samples] = net_load.share_covered(held_kw, static_cast<int>(settings.samples));
    if (samples < settings.samples)
        report_unfinished(
            input,
            samples == 0 ? "the confidence was sampled"
                         : fmt::format("all the samples were drawn, so the confidence rests on {} a period",
                                       fixed(samples, 0)),
            result);
    if (samples == 0)
        return;
    result.series.set({"system", "reserve", "confidence"}, shares);
    result.metrics.insert({{"lowest_confidence", std::ranges::min(shares)}, {"samples", samples}});
    warn_if_short(net_load, settings, shares, result);
}

void call_reserve(StudyInput const& input, NetLoad const& net_load, TopologySchedule const& topologies,
                  Result& result) {
    if (input.study.network == NetworkModel::copper_plate || input.project.buses.size() < 2)
        return;
    SeriesSet called = result.series;
    for (auto const& series : result.series.all())
        if (series.key.quantity == "reserve_kw")
            add_to(called.at({series.key.list, series.key.element, "p_kw"}), series.values);
    for (int t = 0; t < result.horizon.periods; ++t)
        add_deviation(net_load, called, t, result.series.at({"system", "reserve", "held_kw"})[t]);
    Circuit const circuit{input.project};
    auto const flows =
        solve_plan(input.project, circuit, topologies, demand_of(input.project, circuit, called), result);
    Messages const found =
        flows.divergence ? Messages{divergence_message(input.project, *flows.divergence, result.horizon)}
                         : limit_warnings(input.project, circuit, flows.solution, result.horizon);
    for (auto const& message : found)
        result.messages.push_back({Severity::warning, "If all the reserve is called: " + message.text,
                                   message.element, message.period});
}

} // namespace islet
