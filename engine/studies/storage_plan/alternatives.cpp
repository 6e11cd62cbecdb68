#include "studies/storage_plan/storage_result.hpp"

#include "model/text.hpp"

#include <array>
#include <fmt/format.h>

namespace islet {
namespace {

char const* remark(Appraisal const& appraisal) {
    return appraisal.excess > 0 ? "breaks a limit" : "";
}

void add_bus_map(StorageRun const& run, std::vector<Appraisal> appraisals, std::size_t index,
                 Result& result) {
    if (appraisals.empty())
        return;
    StorageUnit const unit = appraisals.front().units[index];
    Table table = script_table(
        "worth_by_bus", "Worth by bus",
        {{"Bus", "", 0, "bus"}, {"Saving", result.currency, 0, "saving"}, {"Remark", "", 0, "remark"}});
    result.page.bus_map = {"Saving", result.currency};
    std::ranges::stable_sort(appraisals, &Appraisal::is_better_than);
    for (auto const& appraisal : appraisals) {
        std::string const& bus = run.feeder.network().bus_at(appraisal.units[index].place).id;
        table.rows.push_back({bus, appraisal.saving, remark(appraisal)});
        if (appraisal.excess == 0)
            result.page.bus_map.values[bus] = appraisal.saving;
    }
    add_note(result.messages,
             "The map shows the saving with {} kWh of {} at each bus in turn{}. It and the curves "
             "estimate losses with {}.",
             rounded(unit.capacity_kwh), in_quotes(unit.type->id),
             table.rows.size() > result.page.bus_map.values.size() ? ", except where that breaks a limit"
                                                                   : "",
             counted(run.appraiser.scenarios().size(), "scenario day", "scenario days"));
    result.page.tables.push_back(std::move(table));
}

/// Up to where it first breaks a limit, having kept them.
Trace capacity_curve(StorageRun const& run, StorageUnits units, std::size_t index, double most_kwh) {
    constexpr int sizes = 24;
    Trace trace{units[index].type->id, Tone::battery, TraceStyle::line};
    std::vector<StorageUnits> plans;
    for (int size = 0; size <= sizes; ++size) {
        units[index].capacity_kwh = most_kwh * size / sizes;
        plans.push_back(units);
    }
    for (auto const& appraisal : run.appraiser.appraise(plans)) {
        if (appraisal.excess > 0 && !trace.values.empty())
            break;
        if (appraisal.excess == 0) {
            trace.across.push_back(appraisal.units[index].capacity_kwh);
            trace.values.push_back(-appraisal.saving);
        }
    }
    return trace;
}

} // namespace

void add_alternatives(StorageRun const& run, StorageSearch const& search, Result& result) {
    // The largest battery is the one that is varied. With none, a small one shows how far from paying it is.
    StorageUnits units = run.units;
    if (units.empty())
        units = {search.unit_of(*run.options.types.front(), run.options.places.front(),
                                run.options.most_kwh / 10)};
    std::size_t const index = std::ranges::max_element(units, {}, &StorageUnit::capacity_kwh) - units.begin();
    double const most_kwh = std::min(run.options.most_kwh, 2.5 * units[index].capacity_kwh);
    Chart chart{"capacity", "Cost against capacity", ChartKind::xy, "Against nothing", result.currency};
    chart.across_label =
        fmt::format("Capacity at bus {} (kWh)", run.feeder.network().bus_at(units[index].place).id);
    Table table = script_table("chemistries", "Chemistries",
                               {{"Type", "", 0, "type"},
                                {"Capacity", "kWh", 1, "kwh"},
                                {"Arbitrage depth", "", 3, "arbitrage_depth"},
                                {"Saving", result.currency, 0, "saving"},
                                {"Remark", "", 0, "remark"}});
    std::optional<Appraisal> mapped;
    constexpr std::array tones{Tone::battery, Tone::grid, Tone::pv, Tone::truck, Tone::shed, Tone::wind};
    for (auto const* type : run.options.types) {
        bool const is_chosen = !run.units.empty() && type == units[index].type;
        Appraisal best = is_chosen ? run.appraiser.appraise(units) : search.as_type(units, index, *type);
        if (StorageUnit const& unit = best.units[index];
            is_chosen || unit.capacity_kwh > 2 * negligible_share * run.options.most_kwh) {
            table.rows.push_back(
                {type->id, unit.capacity_kwh, unit.depth, best.saving, is_chosen ? "chosen" : remark(best)});
        } else {
            table.rows.push_back({type->id, Cell{}, Cell{}, Cell{}, "pays at no size"});
            best.units[index].depth = type->depth_of_discharge;
        }
        if (Trace curve = capacity_curve(run, best.units, index, most_kwh); !curve.values.empty()) {
            curve.tone = tones.at(chart.traces.size() % tones.size());
            chart.traces.push_back(std::move(curve));
        }
        best.units[index].capacity_kwh = units[index].capacity_kwh;
        if (Appraisal sized = run.appraiser.appraise(best.units);
            is_chosen || (run.units.empty() && (!mapped || sized.is_better_than(*mapped))))
            mapped = std::move(sized);
    }
    if (mapped && !run.units.empty())
        chart.traces.push_back(xy_trace("This plan", Tone::generator, TraceStyle::marks,
                                        {units[index].capacity_kwh}, {-mapped->saving}));
    if (!chart.traces.empty())
        result.page.charts.push_back(std::move(chart));
    result.page.tables.push_back(std::move(table));
    if (mapped)
        add_bus_map(run, search.at_every_place(mapped->units, index), index, result);
}

void add_explorations(StorageRun const& run, Result& result) {
    auto const& explorations = run.plan.explorations;
    constexpr std::array tones{Tone::battery, Tone::grid, Tone::generator};
    auto const& names = find_field(StorageSettings::table(), "search")->choices;
    Chart chart{"convergence", "Convergence, before the local search", ChartKind::xy, "Best saving",
                result.currency};
    chart.across_label = "Evaluations";
    Table table = script_table("searches", "The three searches compared",
                               {{"Search", "", 0, "search"},
                                {"Evaluations", "", 0, "evaluations"},
                                {"Restarts", "", 0, "restarts"},
                                {"Its own saving", result.currency, 0, "saving"},
                                {"Remark", "", 0, "remark"},
                                {"Its own plan", "", 0, "plan"},
                                {"After the local search", result.currency, 0, "refined_saving"}});
    for (auto const& each : explorations) {
        auto const number = static_cast<std::size_t>(each.strategy);
        Trace trace{names[number].label, tones.at(number), TraceStyle::line};
        for (auto const& [evaluations, saving] : each.savings) {
            trace.across.push_back(evaluations);
            trace.values.push_back(saving);
        }
        auto built = mapped<std::string>(each.best.units, [&](auto const& unit) {
            return fmt::format("{} kWh of {} at bus {}", rounded(unit.capacity_kwh), unit.type->id,
                               run.feeder.network().bus_at(unit.place).id);
        });
        table.rows.push_back({trace.label, static_cast<double>(each.evaluations),
                              static_cast<double>(each.restarts), each.best.saving, remark(each.best),
                              built.empty() ? "nothing" : listed(built), each.refined_saving});
        if (!trace.values.empty())
            chart.traces.push_back(std::move(trace));
    }
    if (!chart.traces.empty())
        result.page.charts.push_back(std::move(chart));
    if (explorations.size() > 1)
        result.page.tables.push_back(std::move(table));
    result.metrics["evaluations"] = explorations.front().evaluations;
    result.metrics["saving_before_refining"] = explorations.front().best.saving;
}

} // namespace islet
