#include "studies/power_flow/power_flow.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/tables.hpp"
#include "studies/power_flow/loading_case.hpp"

#include <fmt/format.h>

namespace islet {

Page present_power_flow(Project const& project, Study const& study, Result const& result) {
    Page page;
    bool const one_moment = result.horizon.periods == 1;
    auto const& metrics = result.metrics;
    auto const lowest = lowest_voltage(project, result), highest = highest_voltage(project, result);
    std::string const losses =
        one_moment ? rounded(metrics.at("losses_kw")) + " kW" : rounded(metrics.at("losses_kwh")) + " kWh";

    page.verdict = fmt::format(
        "The network loses {}{}{}; {}.", losses,
        one_moment ? "" : " in " + duration_text(std::llround(60 * result.horizon.hours())),
        lowest ? fmt::format(" and is lowest at {}, with {:.3f} p.u.", lowest->place, lowest->v_pu) : "",
        result.messages.empty()
            ? "every limit holds"
            : counted(result.messages.size(), "warning needs", "warnings need") + " a look");
    if (std::string const loading = loading_sentence(project, study, result); !loading.empty())
        page.verdict += " " + loading;
    double const served_kwh = metrics.at("served_kwh");
    page.headlines.push_back(
        {"Losses", losses,
         served_kwh > 0 ? percent(metrics.at("losses_kwh") / served_kwh) + " of the load" : ""});
    if (lowest && highest) {
        page.headlines.push_back({"Lowest voltage", fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
        page.headlines.push_back({"Highest voltage", fixed(highest->v_pu, 4) + " p.u.", highest->place});
    }
    if (!project.grids.empty())
        page.headlines.push_back({one_moment ? "From the grid" : "Mean from the grid",
                                  rounded(metrics.at("slack_p_kw")) + " kW",
                                  "and " + rounded(metrics.at("slack_q_kvar")) + " kvar"});
    if (metrics.contains("max_loading"))
        page.headlines.push_back(
            {"Highest loading", percent(metrics.at("max_loading")), "of a branch's rating"});

    add_voltage_charts(page, project, result);
    add_dispatch_chart(page, project, result, true);
    add_soc_chart(page, project, result);
    add_converter_charts(page, project, result);
    add_soft_open_point_charts(page, project, result);
    add_equipment_table(page, project, result);
    add_network_tables(page, project, result);
    add_period_table(page, project, result);
    return page;
}

} // namespace islet
