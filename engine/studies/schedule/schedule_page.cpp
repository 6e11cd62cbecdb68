#include "studies/schedule/schedule.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/tables.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::string verdict(Project const& project, Study const& study, Result const& result) {
    double const objective = result.objective.value_or(0);
    double const missing_kwh = result.metrics.at("not_served_kwh");
    std::string text = fmt::format("The {} {} {} over {}",
                                   result.status == Status::optimal ? "cheapest plan" : "best plan found",
                                   objective < 0 ? "earns" : "costs", result.money(std::abs(objective)),
                                   duration_text(std::llround(60 * result.horizon.hours())));
    text += missing_kwh > 0.005 ? fmt::format(" and leaves {} kWh of load unserved", rounded(missing_kwh))
                                : " and serves all load";
    return text + network_clause(project, study.network);
}

void add_headlines(Page& page, Project const& project, Study const& study, Result const& result) {
    auto const kwh = [&](char const* metric) { return rounded(result.metrics.at(metric)) + " kWh"; };
    double const served_kwh = result.metrics.at("served_kwh");
    double const objective = result.objective.value_or(0);
    page.headlines.push_back({"Net cost", result.money(objective),
                              served_kwh > 0 ? fixed(objective / served_kwh, 4) + " per kWh" : ""});
    page.headlines.push_back({"Load served", kwh("served_kwh"),
                              result.metrics.at("not_served_kwh") > 0.005
                                  ? kwh("not_served_kwh") + " not served"
                                  : "all of the demand"});
    if (!project.grids.empty())
        page.headlines.push_back({"Bought", kwh("imported_kwh"), kwh("exported_kwh") + " sold"});
    if (!project.renewables.empty())
        page.headlines.push_back({"Renewables", kwh("renewable_kwh"), kwh("curtailed_kwh") + " curtailed"});
    if (!project.dump_loads.empty())
        page.headlines.push_back({"Dumped", kwh("dumped_kwh"), "in dump loads"});
    auto const lowest = lowest_voltage(project, result);
    if (!lowest)
        return;
    page.headlines.push_back(
        {study.network == NetworkModel::linear ? "Lowest voltage (linear)" : "Lowest voltage",
         fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
    if (study.network == NetworkModel::ac)
        page.headlines.push_back({"Losses", kwh("losses_kwh"), "paid for"});
    else if (result.metrics.contains("ac_losses_kwh"))
        page.headlines.push_back({"Losses", kwh("ac_losses_kwh"), "not in the plan"});
}

} // namespace

Page present_schedule(Project const& project, Study const& study, Result const& result) {
    Page page{verdict(project, study, result)};
    add_headlines(page, project, study, result);

    add_dispatch_chart(page, project, result, study.network != NetworkModel::copper_plate);
    add_soc_chart(page, project, result);
    add_voltage_charts(page, project, result, voltage_note(study.network));
    add_cost_chart(page, result);
    add_price_chart(page, project, result);
    add_truck_charts(page, project, result);
    add_converter_charts(page, project, result);
    add_soft_open_point_charts(page, project, result);

    add_plan_tables(page, project, result);
    return page;
}

} // namespace islet
