#include "studies/hybrid_schedule/hybrid_schedule.hpp"

#include "model/areas.hpp"
#include "model/sampler.hpp"
#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/tables.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr int most_area_charts = 8;

void add_headlines(Page& page, Project const& project, Result const& result) {
    auto const& metrics = result.metrics;
    page.headlines = {{"Day ahead", result.money(metrics.at("day_ahead_cost")), "as planned"}};
    if (is_corrected(result)) {
        page.headlines.insert(page.headlines.begin(),
                              {"Total cost", result.money(result.objective.value_or(0)), "as it happened"});
        page.headlines.push_back({"Adjustment", result.money(metrics.at("adjustment_cost")), "in real time"});
    }
    if (metrics.contains("conversion_losses_kwh"))
        page.headlines.push_back(
            {"Converters lose", rounded(metrics.at("conversion_losses_kwh")) + " kWh",
             metrics.contains("losses_kwh") ? "network " + rounded(metrics.at("losses_kwh")) + " kWh" : ""});
    if (metrics.contains("admm_gap"))
        page.headlines.push_back({"ADMM to central", fmt::format("{:+.3f}%", 100 * metrics.at("admm_gap")),
                                  fixed(metrics.at("admm_iterations"), 0) + " iterations"});
    if (auto const lowest = lowest_voltage(project, result))
        page.headlines.push_back({"Lowest voltage", fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
}

void add_area_charts(Page& page, Project const& project, Result const& result) {
    auto const areas = areas_of(project, true);
    for (int area = 0; area <= std::min(most_area_charts - 1, std::ranges::max(areas)); ++area) {
        std::set<std::string> buses;
        for (std::size_t bus = 0; bus < areas.size(); ++bus)
            if (areas[bus] == area)
                buses.insert(project.buses[bus].id);
        Trace inflow{"Converters", Tone::converter, TraceStyle::area,
                     std::vector<double>(result.horizon.periods)};
        for (auto const& converter : project.converters)
            if (bool const is_from = buses.contains(converter.from); is_from != buses.contains(converter.to))
                add_to(inflow.values,
                       result.series.at({"converters", converter.id, is_from ? "p_kw" : "p_to_kw"}),
                       is_from ? -1 : 1);
        Bus const& first = project.buses[std::ranges::find(areas, area) - areas.begin()];
        std::string const kind = first.dc ? "the DC area" : "the AC area";
        page.charts.push_back(part_dispatch_chart(
            project, result, buses, std::ranges::max(areas) > 1 ? kind + " of bus " + first.id : kind,
            std::move(inflow)));
    }
}

void add_forecast_charts(Page& page, Project const& project, Result const& result) {
    for (auto const& [kind, name] : {std::pair{Resource::wind, "Wind"}, {Resource::pv, "PV"}}) {
        Chart chart{"forecast_" + lower_case(name),
                    fmt::format("{}: forecasts against the actual", name),
                    ChartKind::time,
                    "Available",
                    "kW",
                    {{"Actual", kind == Resource::wind ? Tone::wind : Tone::pv, TraceStyle::area},
                     {"Deterministic", Tone::load, TraceStyle::dashed},
                     {"Stochastic", Tone::truck, TraceStyle::step},
                     {"Fuzzy-stochastic", Tone::generator, TraceStyle::step}}};
        for (auto const& unit : project.renewables)
            for (std::size_t trace = 0; trace < chart.traces.size() && unit.kind == kind; ++trace)
                add_to(chart.traces[trace].values,
                       result.series.at({"renewables", unit.id,
                                         trace == 0 ? "available_kw"
                                                    : choice_of(forecast_models.at(trace - 1)).key + "_kw"}));
        if (!chart.traces[0].values.empty())
            page.charts.push_back(std::move(chart));
    }
}

Chart correction_chart(Result const& result) {
    Chart chart{"correction", "Real-time correction", ChartKind::time, "Above the plan", "kW"};
    for (auto const& [list, tone] :
         {std::pair{"generators", Tone::generator}, {"batteries", Tone::battery}, {"grids", Tone::grid}}) {
        Trace& trace = chart.traces.emplace_back(
            Trace{capitalised(list), tone, TraceStyle::area, total_of(result, list, "p_kw")});
        add_to(trace.values, total_of(result, list, "plan_kw"), -1);
    }
    Trace imbalance{"Imbalance", Tone::load, TraceStyle::step};
    for (auto const& [list, sign] : {std::pair{"loads", 1}, {"renewables", -1}}) {
        add_to(imbalance.values, total_of(result, list, "p_kw"), sign);
        add_to(imbalance.values, total_of(result, list, "plan_kw"), -sign);
    }
    chart.traces.push_back(std::move(imbalance));
    return chart;
}

void add_share_table(Page& page, Project const& project, Result const& result) {
    add_cost_table(page, result);
    Table& table = page.tables.back();
    table.title = "Cost shares";
    // Losses are supplied, so their cost lies within the other items.
    if (project.grids.size() == 1 && !project.converters.empty()) {
        auto const price = Sampler{project, result.horizon}.values(project.grids[0].buy_price),
                   lost_kw = total_of(result, "converters", "loss_kw");
        double cost = 0;
        for (std::size_t t = 0; t < price.size(); ++t)
            cost += result.horizon.step_h() * price[t] * lost_kw[t];
        table.rows.push_back({"Of it, conversion losses at the buy price", cost});
    }
    table.columns.push_back({"Share", "%"});
    for (auto& row : table.rows)
        row.push_back(result.objective > 0 ? Cell{100 * std::get<double>(row[1]) / *result.objective}
                                           : Cell{});
}

} // namespace

Page present_hybrid_schedule(Project const& project, Study const& study, Result const& result) {
    double const objective = result.objective.value_or(0), missing_kwh = result.metrics.at("not_served_kwh");
    ForecastModel const model = HybridSettings::of(study).forecast_model;
    Page page{
        .verdict = fmt::format(
            "Planned {}, the microgrid {} {} {}{}.",
            model == ForecastModel::perfect ? "with perfect foresight"
                                            : "on the " + lower_case(choice_of(model).label) + " forecast",
            objective < 0 ? "earns" : "costs", result.money(std::abs(objective)),
            is_corrected(result) ? "after correction" : "before any correction in real time",
            missing_kwh > 0.005 ? fmt::format(", and leaves {} kWh of load unserved", rounded(missing_kwh))
                                : ""),
        .tables = result.page.tables};
    add_headlines(page, project, result);

    if (result.horizon.periods > 1) {
        add_area_charts(page, project, result);
        add_converter_charts(page, project, result);
        if (is_corrected(result)) {
            add_forecast_charts(page, project, result);
            page.charts.push_back(correction_chart(result));
            add_planned_soc_chart(page, project, result);
        } else {
            add_soc_chart(page, project, result);
        }
    }
    page.charts.insert(page.charts.end(), result.page.charts.begin(), result.page.charts.end());
    add_cost_chart(page, result);
    add_voltage_charts(page, project, result, voltage_note(study.network));
    add_truck_charts(page, project, result);

    add_share_table(page, project, result);
    add_equipment_table(page, project, result);
    add_period_table(page, project, result);
    add_network_tables(page, project, result);
    return page;
}

} // namespace islet
