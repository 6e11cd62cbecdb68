#include "studies/generation_plan/generation_result.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/tables.hpp"
#include "studies/planning/plan_words.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::string built_words(Project const& additions) {
    std::map<std::string, std::pair<double, std::vector<std::string>>> by_kind;
    auto const add = [&](char const* kind, std::string const& bus, double kw) {
        auto& [total_kw, buses] = by_kind[kind];
        total_kw += kw;
        if (std::ranges::count(buses, bus) == 0)
            buses.push_back(bus);
    };
    for (auto const& unit : additions.generators)
        add("generators", unit.bus, unit.p_max_kw);
    for (auto const& unit : additions.renewables)
        add(unit.kind == Resource::pv ? "PV" : "wind", unit.bus, unit.rating_kw);
    std::vector<std::string> parts;
    parts.reserve(by_kind.size());
    for (auto const& [kind, built] : by_kind)
        parts.push_back(fmt::format("{} kW of {} at {} {}", fixed(built.first, 0), kind,
                                    built.second.size() == 1 ? "bus" : "buses", listed(built.second, 5)));
    return parts.empty() ? "nothing" : listed(parts);
}

} // namespace

Page present_generation(Project const& planned, GenerationSettings const& settings, Result const& result) {
    Page page = result.page;
    auto const& metrics = result.metrics;
    page.verdict = fmt::format("Build {}. {}", built_words(result.additions), replay_words(result));
    double const broken = metrics.at("violation_hours") / result.horizon.step_h();
    if (broken > periods_allowed(settings, result.horizon.periods) + 0.5)
        page.verdict = fmt::format("This plan misses its confidence of {}: it keeps the limits in only {} of "
                                   "the recorded hours. It builds {}. {}",
                                   percent(settings.confidence), percent(1 - broken / result.horizon.periods),
                                   built_words(result.additions), replay_words(result));
    else if (metrics.contains("missed_saving"))
        page.verdict = fmt::format("For the worst case, build {}. In a year as recorded, more would pay. {}",
                                   built_words(result.additions), replay_words(result));
    std::string const years = "over " + counted(static_cast<std::size_t>(settings.years), "year", "years");
    page.headlines = {{"New generation", fixed(metrics.at("built_kw"), 0) + " kW",
                       "peak load " + fixed(metrics.at("peak_load_kw"), 0) + " kW"},
                      {"Investment", round_money(result, result.costs.at("investment")),
                       "O&M " + fixed(result.costs.at("om"), 0)},
                      {"Worst-case cost", round_money(result, metrics.at("worst_case_cost")), years},
                      {"Cost as recorded", round_money(result, metrics.at("replayed_cost")), years},
                      {"Hours in the set", percent(metrics.at("share_of_hours_in_set")),
                       settings.set == SetKind::mixture ? percent(metrics.at("weight_kept")) + " by weight"
                                                        : "of those recorded"},
                      violation_headline(result)};
    add_cost_chart(page, result);
    add_dispatch_chart(page, planned, result, true);
    add_voltage_charts(page, planned, result);
    add_cost_table(page, result);
    add_equipment_table(page, planned, result);
    add_network_tables(page, planned, result);
    return page;
}

} // namespace islet
