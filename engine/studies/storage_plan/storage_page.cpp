#include "studies/storage_plan/storage_result.hpp"

#include "studies/common/charts.hpp"
#include "studies/common/tables.hpp"
#include "studies/planning/plan_words.hpp"

#include <fmt/format.h>

namespace islet {

Page present_storage(Project const& planned, StorageSettings const& settings, Result const& result) {
    Page page = result.page;
    double const saving = result.metrics.at("saving");
    std::string const years = "over " + counted(static_cast<std::size_t>(settings.years), "year", "years");
    std::vector<std::string> built, buses;
    if (auto const table = std::ranges::find(page.tables, "batteries", &Table::key);
        table != page.tables.end()) {
        for (auto const& row : table->rows)
            built.push_back(fmt::format("{} kWh of {} at bus {}", rounded(std::get<double>(row[2])),
                                        std::get<std::string>(row[1]),
                                        buses.emplace_back(std::get<std::string>(row[0]))));
    }
    if (built.empty())
        page.verdict = "Build nothing: no battery was found that pays " + years +
                       (settings.operation == StorageOperation::rule ? " under the thesis's rule. " : ". ");
    else if (saving >= 0)
        page.verdict =
            fmt::format("Build {}, which saves {} {}. ", listed(built), round_money(result, saving), years);
    else
        page.verdict = fmt::format("Build {} to keep the limits, at a net cost of {} {}. ", listed(built),
                                   round_money(result, -saving), years);
    if (result.metrics.contains("batteries_at_largest"))
        page.verdict += "That is the largest size that the study allows. ";
    if (result.metrics.at("violation_hours") == 0)
        page.verdict += replay_words(result);
    else
        page.verdict =
            fmt::format("The feeder breaks a limit in {} of {} recorded hours, and in {} without storage. {}",
                        hours_text(result.metrics.at("violation_hours")), hours_text(result.horizon.hours()),
                        hours_text(result.metrics.at("violation_hours_without")),
                        page.verdict.substr(0, page.verdict.size() - 1));
    page.headlines = {{"New storage", rounded(result.metrics.at("built_kwh")) + " kWh",
                       buses.empty() ? "" : (buses.size() == 1 ? "at bus " : "at buses ") + listed(buses, 3)},
                      {"Saving", round_money(result, saving), "against nothing"},
                      {"Investment", round_money(result, result.costs.at("investment")), "with replacements"},
                      {"Total cost", round_money(result, result.objective.value_or(0)), years},
                      violation_headline(result)};

    ElementRef const grid = ref_of(planned.grids.front());
    page.charts.push_back(
        {"procurement",
         "Procurement",
         ChartKind::time,
         "Power",
         "kW",
         {{"Bought a day ahead", Tone::grid, TraceStyle::step, result.series.at(grid, "day_ahead_kw"), grid},
          {"Imbalance", Tone::shed, TraceStyle::step, result.series.at(grid, "imbalance_kw"), grid}}});
    add_soc_chart(page, planned, result);
    add_voltage_charts(page, planned, result);
    add_network_tables(page, planned, result);
    return page;
}

} // namespace islet
