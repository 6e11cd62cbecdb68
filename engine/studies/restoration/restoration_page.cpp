#include "studies/restoration/restoration.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/tables.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::string verdict(Study const& study, Result const& result) {
    auto const& metrics = result.metrics;
    std::string text = fmt::format("The {} restores {} of the load",
                                   result.status == Status::optimal ? "best plan" : "best plan found",
                                   percent(metrics.at("restored_share")));
    if (metrics.contains("critical_restored_share"))
        text += fmt::format(" and {} of the critical load", percent(metrics.at("critical_restored_share")));
    if (metrics.contains("doing_nothing_restored_share"))
        text += fmt::format(", where doing nothing serves {} of all load",
                            percent(metrics.at("doing_nothing_restored_share")));
    if (auto const put_off = metrics.find("flexible_put_off_kwh");
        put_off != metrics.end() && put_off->second > 5 * negligible_kw)
        text +=
            fmt::format(", and leaves {} kWh of flexible load for after the study", rounded(put_off->second));
    if (study.network == NetworkModel::ac)
        return text + "; the exact power flow confirms every island.";
    return text + (study.network == NetworkModel::linear ? ", on a lossless model of the network."
                                                         : ", with the network ignored.");
}

void add_headlines(Page& page, Project const& project, Outage const& outage, Result const& result) {
    auto const& metrics = result.metrics;
    auto const count = [&](char const* metric) { return static_cast<std::size_t>(metrics.at(metric)); };
    for (auto const& [prefix, label] :
         {std::pair{std::string{"critical_"}, "Critical load"},
          {"other_", metrics.contains("critical_restored_share") ? "Other load" : "Load"}})
        if (metrics.contains(prefix + "restored_share"))
            page.headlines.push_back({label, percent(metrics.at(prefix + "restored_share")), "restored"});
    page.headlines.push_back(
        {"Not served", rounded(metrics.at("not_served_kwh")) + " kWh",
         "of " + rounded(metrics.at("not_served_kwh") + metrics.at("served_kwh")) + " kWh"});
    bool const is_weighted = outage.weights().normal != 1 || outage.weights().outage != 1;
    page.headlines.push_back({is_weighted ? "Weighted cost" : "Net cost",
                              result.money(result.objective.value_or(0)),
                              is_weighted ? fmt::format("outage weight {:g}", outage.weights().outage) : ""});
    if (outage.is_joint()) {
        page.headlines.push_back({"Normal hours", result.money(metrics.at("normal_cost")), "unweighted"});
        page.headlines.push_back({"Outage hours", result.money(metrics.at("outage_cost")), "unweighted"});
    }
    page.headlines.push_back(
        {"Switching", counted(count("switch_operations"), "operation", "operations"),
         project.trucks.empty() ? "" : counted(count("trips"), "truck trip", "truck trips")});
    if (bool const replayed = metrics.contains("ac_losses_kwh"); metrics.contains("losses_kwh"))
        page.headlines.push_back({"Losses",
                                  rounded(metrics.at(replayed ? "ac_losses_kwh" : "losses_kwh")) + " kWh",
                                  replayed ? "not in the plan" : "supplied"});
}

void add_restoration_curve(Page& page, Project const& project, Result const& result) {
    std::vector<double> critical_kw(result.horizon.periods), other_kw = critical_kw;
    for (auto const& load : project.loads)
        add_to(load.critical ? critical_kw : other_kw, result.series.at(load, "p_kw"));
    add_to(other_kw, total_of(result, FlexibleLoad::list.key, "p_kw"));
    Chart chart{"restoration",
                "Load restored",
                ChartKind::time,
                "Power",
                "kW",
                {{"Critical", Tone::battery, TraceStyle::area, std::move(critical_kw)},
                 {result.metrics.contains("critical_restored_share") ? "Other" : "Served", Tone::battery,
                  TraceStyle::area, std::move(other_kw)},
                 {"Demand", Tone::load, TraceStyle::step, total_load(result, "demand_kw")}}};
    if (auto const* nothing = result.series.find({"system", "doing_nothing", "served_kw"}))
        chart.traces.push_back({"Doing nothing", Tone::generator, TraceStyle::step, *nothing});
    page.charts.push_back(std::move(chart));
}

void add_trade_off_curve(Page& page, Table const& table, Result const& result) {
    Chart chart{"trade_off",      "Trade-off over the outage weight",
                ChartKind::curve, "Cost",
                result.currency,  {{"Normal hours", Tone::truck}, {"Outage hours", Tone::truck}}};
    for (auto const& row : table.rows) {
        if (!std::holds_alternative<double>(row[1]))
            continue;
        chart.categories.push_back(fmt::format("{:.2g}", std::get<double>(row[0])));
        chart.traces[0].values.push_back(std::get<double>(row[1]));
        chart.traces[1].values.push_back(std::get<double>(row[2]));
    }
    if (!chart.categories.empty())
        page.charts.push_back(std::move(chart));
}

} // namespace

Page present_restoration(Project const& project, Study const& study, Result const& result) {
    Outage const outage{project, study};
    Page page{.verdict = verdict(study, result), .tables = result.page.tables};
    add_headlines(page, project, outage, result);

    for (auto const& table : result.page.tables)
        if (table.key == "trade_off")
            add_trade_off_curve(page, table, result);
    add_restoration_curve(page, project, result);
    add_dispatch_chart(page, project, result, study.network != NetworkModel::copper_plate);
    add_truck_charts(page, project, result);
    add_soft_open_point_charts(page, project, result);
    add_soc_chart(page, project, result);
    add_voltage_charts(page, project, result, study.network == NetworkModel::linear ? " (linear model)" : "");
    // Switching changes the way along the feeder, so only the map is true at every time.
    std::erase_if(page.charts, [](Chart const& chart) { return chart.kind == ChartKind::feeder; });
    add_cost_chart(page, result);

    page.tables.push_back(crew_order(project, outage, result));
    add_plan_tables(page, project, result);
    return page;
}

} // namespace islet
