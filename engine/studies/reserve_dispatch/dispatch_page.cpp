#include "studies/reserve_dispatch/reserve_dispatch.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/tables.hpp"
#include "studies/reserve_dispatch/boundaries.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::size_t most_unit_charts = 7;

std::string verdict(DispatchSettings const& settings, Result const& result) {
    double const objective = result.objective.value_or(0), missing_kwh = result.metrics.at("not_served_kwh");
    double const penalty = result.costs.contains("deviation") ? result.costs.at("deviation") : 0;
    return fmt::format(
        "On the {} day the microgrid {} {}, against a plan of {}, and {}.{}",
        settings.real_time == RealTimeData::sampled ? "sampled" : "recorded",
        objective < 0 ? "earns" : "costs", result.money(std::abs(objective)),
        result.money(result.metrics.at("day_ahead_cost")),
        missing_kwh > 0.005 ? fmt::format("leaves {} kWh of load unserved", rounded(missing_kwh))
                            : "serves all load",
        penalty > 0.05 * std::abs(objective)
            ? fmt::format(" That counts {} as the study's penalty on leaving the plan, which is no bill.",
                          result.money(penalty))
            : "");
}

void add_headlines(Page& page, Project const& project, Result const& result) {
    auto const& metrics = result.metrics;
    auto const index = [&](char const* key) { return fmt::format("{:.3g}%", 100 * metrics.at(key)); };
    page.headlines = {
        {"Total cost", result.money(result.objective.value_or(0)),
         fixed(metrics.at("real_time_cost"), 2) + " in real time"},
        {"Reserve called",
         rounded(metrics.at("reserve_called_kwh") + metrics.at("reserve_down_called_kwh")) + " kWh",
         "of " + rounded(metrics.at("reserve_held_kwh") + metrics.at("reserve_down_held_kwh")) + " held"},
        {"FOPP", index("fopp"), index("following_fopp") + " error-free"},
        {"LNSP", index("lnsp"), "load not supplied"},
        {"PNUP", index("pnup"), "power not used"}};
    if (auto const lowest = lowest_voltage(project, result))
        page.headlines.push_back({"Lowest voltage", fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
}

Chart band_chart(DispatchSettings const& settings, Result const& result) {
    Chart chart{"reserve", "Reserve bands and their use", ChartKind::time, "Upward and downward", "kW"};
    std::vector<double> called_kw;
    bool const is_fixed = settings.reserve_rule == ReserveRule::fixed;
    for (auto const& direction : directions) {
        auto const add = [&](char const* label, char const* quantity, Tone tone, TraceStyle style) {
            add_to(chart.traces.emplace_back(Trace{label, tone, style}).values,
                   result.series.at({"system", direction.element, quantity}), direction.sign);
        };
        add_to(called_kw, result.series.at({"system", direction.element, "called_kw"}), direction.sign);
        add("Held", "held_kw", Tone::load, TraceStyle::step);
        add(is_fixed ? "Required" : "Lower boundary", "required_kw", Tone::generator, TraceStyle::dashed);
        if (!is_fixed)
            add("Upper boundary", "upper_kw", Tone::grid, TraceStyle::dashed);
    }
    chart.traces.insert(chart.traces.begin(),
                        {"Called", Tone::battery, TraceStyle::area, std::move(called_kw)});
    return chart;
}

Chart net_load_chart(Result const& result) {
    std::vector<double> actual_kw = total_of(result, "loads", "demand_kw"),
                        forecast_kw = total_of(result, "loads", "forecast_kw");
    add_to(actual_kw, total_of(result, "renewables", "available_kw"), -1);
    add_to(forecast_kw, total_of(result, "renewables", "forecast_kw"), -1);
    return {"net_load",
            "Net load against its forecast",
            ChartKind::time,
            "Load less renewables",
            "kW",
            {{"Actual", Tone::pv, TraceStyle::step, std::move(actual_kw)},
             {"Forecast", Tone::load, TraceStyle::dashed, std::move(forecast_kw)}}};
}

void add_tracking_charts(Page& page, Project const& project, Result const& result) {
    std::size_t count = 0;
    auto const add = [&](char const* list, auto const& units, Tone tone) {
        for (auto const& unit : units) {
            auto const &p_kw = result.series.at({list, unit.id, "p_kw"}),
                       &plan_kw = result.series.at({list, unit.id, "plan_kw"});
            bool const is_idle =
                std::ranges::count(p_kw, 0.0) + std::ranges::count(plan_kw, 0.0) == 2 * std::ssize(p_kw);
            if (!is_idle && count++ < most_unit_charts)
                page.charts.push_back({"tracking_" + unit.id,
                                       "Plan against dispatch: " + unit.id,
                                       ChartKind::time,
                                       "Power",
                                       "kW",
                                       {{"Dispatch", tone, TraceStyle::step, p_kw, {list, unit.id}},
                                        {"Plan", Tone::load, TraceStyle::dashed, plan_kw, {list, unit.id}}}});
        }
    };
    add("grids", project.grids, Tone::grid);
    add("generators", project.generators, Tone::generator);
    add("batteries", project.batteries, Tone::battery);
}

} // namespace

Page present_reserve_dispatch(Project const& project, Study const& study, Result const& result) {
    auto const settings = DispatchSettings::of(study);
    Page page{.verdict = verdict(settings, result), .tables = result.page.tables};
    add_headlines(page, project, result);

    if (result.horizon.periods > 1) {
        add_dispatch_chart(page, project, result, study.network != NetworkModel::copper_plate);
        page.charts.push_back(band_chart(settings, result));
        add_tracking_charts(page, project, result);
        add_planned_soc_chart(page, project, result);
        page.charts.push_back(net_load_chart(result));
    }
    page.charts.insert(page.charts.end(), result.page.charts.begin(), result.page.charts.end());
    add_cost_chart(page, result);
    add_voltage_charts(page, project, result, voltage_note(study.network));
    add_truck_charts(page, project, result);

    add_equipment_table(page, project, result);
    add_period_table(page, project, result);
    add_network_tables(page, project, result);
    return page;
}

} // namespace islet
