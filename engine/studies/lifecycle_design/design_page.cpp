#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/tables.hpp"
#include "studies/lifecycle_design/design_report.hpp"
#include "studies/lifecycle_design/design_settings.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::string design_verdict(Project const& project, Study const& study, Result const& result) {
    std::vector<std::string> built;
    auto const proposed = sizes_in(result.additions);
    for (auto const& [unit, size] : proposed)
        if (size.kw > 0)
            built.push_back(fmt::format("{} ({})", unit.id, size_text(size)));
    double const cost = result.objective.value_or(0);
    std::string text = proposed.empty() ? "As drawn, the project"
                                        : (built.empty() ? "Build nothing. The project"
                                                         : "Build " + listed(built, 6) + ". That");
    text += fmt::format(" {} {} over {}", cost < 0 ? "earns" : "costs", result.money(std::abs(cost), 0),
                        counted(static_cast<std::size_t>(DesignSettings::of(study).years), "year", "years"));
    if (auto const saving = result.metrics.find("net_present_value");
        saving != result.metrics.end() && !built.empty())
        text += fmt::format(", {} {} than {}", result.money(std::abs(saving->second), 0),
                            (saving->second < 0) == (cost < 0) ? "less" : "more", result.page.verdict);
    return text + network_clause(project, study.network);
}

void add_design_headlines(Page& page, Project const& project, Result const& result) {
    auto const& metrics = result.metrics;
    auto const shown = [&](char const* key, auto const& format) {
        return metrics.contains(key) ? std::string{format(metrics.at(key))} : "none";
    };
    auto const years = [](double value) { return fixed(value, 1) + " years"; };
    bool const is_compared = metrics.contains("net_present_value");
    page.headlines.push_back(
        {"Net present cost", result.money(metrics.at("net_present_cost"), 0),
         is_compared ? "against " + fixed(metrics.at("baseline_net_present_cost"), 0) : ""});
    page.headlines.push_back({"Up front", result.money(metrics.at("upfront_cost"), 0),
                              "then " + fixed(metrics.at("first_year_cost"), 0) + " a year"});
    if (metrics.contains("lcoe"))
        page.headlines.push_back(
            {"LCOE", fixed(metrics.at("lcoe"), 4) + " /kWh",
             metrics.contains("baseline_lcoe") ? "against " + fixed(metrics.at("baseline_lcoe"), 4) : ""});
    if (is_compared) {
        page.headlines.push_back({"IRR", shown("irr", [](double rate) { return fixed(100 * rate, 1) + "%"; }),
                                  "on the extra outlay"});
        page.headlines.push_back({"Payback", shown("payback_years", years),
                                  "discounted: " + shown("discounted_payback_years",
                                                         [](double value) { return fixed(value, 1); })});
    }
    std::string detail = metrics.at("total_co2_kg") > 0
                             ? rounded(metrics.at("total_co2_kg") / 1000) + " t CO₂ a year"
                             : "of the energy served";
    page.headlines.push_back(
        {"Renewable", fixed(100 * metrics.at("renewable_share"), 1) + "%", std::move(detail)});
    if (metrics.at("not_served_kwh") > 0.005)
        page.headlines.push_back({"Not served", rounded(metrics.at("not_served_kwh")) + " kWh",
                                  percent(metrics.at("unserved_share")) + " of demand"});
    if (auto const lowest = lowest_voltage(project, result))
        page.headlines.push_back({"Lowest voltage", fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
}

} // namespace

void report_outage(YearPlan const& design, Result& result) {
    if (!design.outage)
        return;
    Result const& outage = *design.outage;
    append(result.messages, outage.messages);
    add_note(result.messages,
             "The critical load is carried for {}, with the outage foreseen and no generator "
             "failing. An outage survival study tries every other start.",
             duration_text(std::llround(60 * outage.horizon.hours())));
    Chart chart{"outage", "Through the outage from " + outage.horizon.date(0) + " " + outage.horizon.clock(0),
                ChartKind::columns, "Power", "kW"};
    chart.across_label = "Hours into the outage";
    for (int t = 0; t < outage.horizon.periods; ++t)
        chart.categories.push_back(exact(tidy(t * outage.horizon.step_h())));
    chart.traces = {{"Renewables", Tone::pv, TraceStyle::area, total_of(outage, "renewables", "p_kw")},
                    {"Generators", Tone::generator, TraceStyle::area, total_of(outage, "generators", "p_kw")},
                    {"Batteries", Tone::battery, TraceStyle::area, total_of(outage, "batteries", "p_kw")},
                    {"Critical load", Tone::load, TraceStyle::step, total_of(outage, "loads", "p_kw")}};
    result.metrics["outage_served_kwh"] = outage.horizon.step_h() * sum_of(chart.traces.back().values);
    drop_empty_traces(chart);
    if (!chart.traces.empty())
        result.page.charts.push_back(std::move(chart));
}

Page design_page(Project const& project, Study const& study, Result const& result) {
    Page page = result.page;
    page.verdict = design_verdict(project, study, result);
    add_design_headlines(page, project, result);
    add_cost_chart(page, result);
    add_dispatch_chart(page, project, result, study.network != NetworkModel::copper_plate);
    add_calendar_charts(page, project, result);
    add_voltage_charts(page, project, result, voltage_note(study.network));
    add_cost_table(page, result);
    add_equipment_table(page, project, result);
    add_network_tables(page, project, result);
    return page;
}

} // namespace islet
