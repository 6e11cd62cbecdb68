#include "studies/chance_schedule/chance_schedule.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/tables.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr int most_table_rows = 2016;

std::vector<double> const& system_series(Result const& result, char const* element, char const* quantity) {
    return result.series.at({"system", element, quantity});
}

std::string verdict(ChanceSettings const& settings, Result const& result) {
    double const objective = result.objective.value_or(0), missing_kwh = result.metrics.at("not_served_kwh");
    return fmt::format(
        "The {} that holds reserve for {:g}% confidence {} {} over {}{}.",
        result.status == Status::optimal ? "cheapest plan" : "best plan found",
        tidy(100 * settings.confidence), objective < 0 ? "earns" : "costs", result.money(std::abs(objective)),
        duration_text(std::llround(60 * result.horizon.hours())),
        missing_kwh > 0.005 ? fmt::format(", and sheds {} kWh of load to do so", rounded(missing_kwh)) : "");
}

void add_headlines(Page& page, Project const& project, Result const& result) {
    auto const& required_kw = system_series(result, "reserve", "required_kw");
    auto const peak = std::ranges::max_element(required_kw);
    auto const reserve_cost = result.costs.find("reserve");
    page.headlines.push_back(
        {"Net cost", result.money(result.objective.value_or(0)),
         fixed(reserve_cost == result.costs.end() ? 0 : reserve_cost->second, 2) + " for reserve"});
    page.headlines.push_back({"Most reserve", rounded(*peak) + " kW",
                              "at " + result.horizon.label(static_cast<int>(peak - required_kw.begin()))});
    if (auto const* achieved = result.series.find({"system", "reserve", "confidence"}))
        page.headlines.push_back({"Least confidence", fixed(100 * std::ranges::min(*achieved), 2) + "%",
                                  fixed(result.metrics.at("samples"), 0) + " samples"});
    if (auto const highest = result.metrics.find("highest_confidence"); highest != result.metrics.end())
        page.headlines.push_back(
            {"Highest possible", fmt::format("{:g}%", tidy(100 * highest->second)), "with this equipment"});
    if (!project.renewables.empty())
        page.headlines.push_back({"Renewables", rounded(result.metrics.at("renewable_kwh")) + " kWh",
                                  rounded(result.metrics.at("curtailed_kwh")) + " kWh curtailed"});
    if (auto const lowest = lowest_voltage(project, result))
        page.headlines.push_back({"Lowest voltage", fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
}

std::vector<Trace> holders(Result const& result) {
    constexpr std::size_t most_apart = 4;
    std::vector<Trace> all;
    for (auto const& [list, tone] :
         {std::pair{"generators", Tone::generator}, {"batteries", Tone::battery}, {"trucks", Tone::truck}}) {
        std::vector<Trace> traces;
        for (auto const& [key, values, kind, labels] : result.series.all())
            if (key.list == list && key.quantity == "reserve_kw" && std::ranges::max(values) > least_shown)
                traces.push_back({key.element, tone, TraceStyle::area, values, {key.list, key.element}});
        if (traces.size() > most_apart)
            traces = {{capitalised(list), tone, TraceStyle::area, total_of(result, list, "reserve_kw")}};
        all.insert(all.end(), traces.begin(), traces.end());
    }
    return all;
}

void add_reserve_charts(Page& page, ChanceSettings const& settings, Result const& result) {
    if (result.horizon.periods < 2)
        return;
    Chart reserve{"reserve", "Reserve, and who holds it", ChartKind::time, "Reserve", "kW", holders(result)};
    reserve.traces.push_back(
        {"Required", Tone::load, TraceStyle::step, system_series(result, "reserve", "required_kw")});
    page.charts.push_back(std::move(reserve));
    auto const quantile = [](double share) { return fmt::format("{:g}% quantile", tidy(100 * share)); };
    page.charts.push_back(
        {"net_load",
         "Net load through the day",
         ChartKind::time,
         "Net load",
         "kW",
         {{quantile(settings.confidence), Tone::generator, TraceStyle::step,
           system_series(result, "net_load", "quantile_kw")},
          {"Mean", Tone::load, TraceStyle::step, system_series(result, "net_load", "mean_kw")},
          {quantile(std::round(1e9 * (1 - settings.confidence)) / 1e9), Tone::grid, TraceStyle::dashed,
           system_series(result, "net_load", "lower_quantile_kw")}}});
}

void add_confidence_chart(Page& page, ChanceSettings const& settings, Result const& result) {
    auto const* achieved = result.series.find({"system", "reserve", "confidence"});
    if (!achieved || result.horizon.periods < 2)
        return;
    Trace sampled{"Sampled", Tone::grid, TraceStyle::step};
    for (int t = 0; t < result.horizon.periods; ++t) {
        sampled.across.push_back(t * result.horizon.step_h());
        sampled.values.push_back(100 * (*achieved)[t]);
    }
    std::vector const ends{0.0, sampled.across.back()};
    double const asked = 100 * settings.confidence,
                 error = 196 * std::sqrt(settings.confidence * (1 - settings.confidence) /
                                         result.metrics.at("samples"));
    page.charts.push_back(xy_chart(
        "confidence", "Confidence achieved", "Samples covered", "%", "Hours from the start",
        {xy_trace("Sampling error (95%)", Tone::neutral, TraceStyle::area, {0, ends[1], ends[1], 0, 0},
                  {asked - error, asked - error, asked + error, asked + error, asked - error}),
         xy_trace("Asked for", Tone::load, TraceStyle::dashed, ends, {asked, asked}), std::move(sampled)}));
}

void add_reserve_table(Page& page, Result const& result) {
    if (result.horizon.periods > most_table_rows)
        return;
    Table table = table_by_period("Reserve", result.horizon);
    add_period_column(table, {"Net load", "kW"}, system_series(result, "net_load", "mean_kw"));
    add_period_column(table, {"Quantile", "kW"}, system_series(result, "net_load", "quantile_kw"));
    add_period_column(table, {"Required", "kW"}, system_series(result, "reserve", "required_kw"));
    for (auto const& holder : holders(result))
        add_period_column(table, {holder.label, "kW"}, holder.values);
    if (auto const* achieved = result.series.find({"system", "reserve", "confidence"}))
        add_period_column(table, {"Covered", "%", 2}, *achieved, 100);
    page.tables.push_back(std::move(table));
}

} // namespace

Page present_chance_schedule(Project const& project, Study const& study, Result const& result) {
    auto const settings = ChanceSettings::of(study);
    Page page{.verdict = verdict(settings, result), .tables = result.page.tables};
    add_headlines(page, project, result);

    add_dispatch_chart(page, project, result, study.network != NetworkModel::copper_plate);
    add_reserve_charts(page, settings, result);
    page.charts.insert(page.charts.end(), result.page.charts.begin(), result.page.charts.end());
    add_confidence_chart(page, settings, result);
    add_soc_chart(page, project, result);
    add_cost_chart(page, result);
    add_voltage_charts(page, project, result, voltage_note(study.network));
    add_truck_charts(page, project, result);
    add_soft_open_point_charts(page, project, result);

    add_reserve_table(page, result);
    add_plan_tables(page, project, result);
    return page;
}

} // namespace islet
