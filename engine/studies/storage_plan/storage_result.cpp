#include "studies/storage_plan/storage_result.hpp"

#include "model/additions.hpp"
#include "model/text.hpp"
#include "model/unique_ids.hpp"
#include "studies/common/charts.hpp"

#include <fmt/format.h>

#include "devices/battery/step.hpp"
#include "devices/step.hpp"
#include "studies/planning/plan_words.hpp"
#include <numeric>

namespace islet {
namespace {

Battery battery_of(StorageUnit const& unit, Equipment const& place) {
    EquipmentType const& type = *unit.type;
    Battery battery{place};
    battery.capacity_kwh = unit.capacity_kwh;
    battery.charge_kw = tidy(type.charge_rate * unit.capacity_kwh / type.charge_efficiency);
    battery.discharge_kw = tidy(type.discharge_rate * unit.capacity_kwh * type.discharge_efficiency);
    battery.charge_efficiency = type.charge_efficiency;
    battery.discharge_efficiency = type.discharge_efficiency;
    battery.soc_min = tidy(1 - type.depth_of_discharge);
    battery.om_per_kwh_h = type.om_per_kwh_year / 8760;
    if (type.cycle_life)
        battery.discharge_cost =
            tidy(type.capital_per_kwh.value_or(0) / (*type.cycle_life * type.discharge_efficiency));
    return battery;
}

void store_batteries(StorageRun const& run, Trading const& trading, Project const& whole, Result& result) {
    Table table = script_table("batteries", "Batteries",
                               {{"Bus", "", 0, "bus"},
                                {"Type", "", 0, "type"},
                                {"Capacity", "kWh", 1, "kwh"},
                                {"Arbitrage depth", "", 3, "arbitrage_depth"},
                                {"Reserve depth", "", 3, "reserve_depth"},
                                {"Cycles a year", "", 0, "cycles_a_year"},
                                {"Replacements", "", 0, "replacements"},
                                {"Name", "", 0, "element"}});
    UniqueIds ids{whole};
    double& built_kwh = result.metrics["built_kwh"];
    for (std::size_t index = 0; index < run.units.size(); ++index) {
        StorageUnit const& unit = run.units[index];
        std::string const& bus = run.feeder.network().bus_at(unit.place).id;
        Battery& battery =
            result.additions.batteries.emplace_back(battery_of(unit, {{ids.take("battery" + bus)}, bus}));
        battery.soc_initial = 1 - unit.depth + trading.start_kwh[index] / unit.capacity_kwh;
        auto const& p_kw = result.series.set(battery, "p_kw", trading.p_kw[index]);
        result.series.set(battery, "q_kvar", std::vector<double>(p_kw.size()));
        result.series.set(battery, "soc", states_of_charge(battery, p_kw, result.horizon.step_h()));
        battery.soc_initial = std::min(1.0, tidy(battery.soc_initial));
        table.rows.push_back({bus, unit.type->id, unit.capacity_kwh, unit.depth,
                              tidy(unit.type->depth_of_discharge - unit.depth), trading.cycles_a_year[index],
                              static_cast<double>(trading.replacements[index]), battery.id});
        built_kwh += unit.capacity_kwh;
        if (unit.capacity_kwh >= run.options.most_kwh && ++result.metrics["batteries_at_largest"] == 1)
            add_warning(result.messages,
                        "The battery at bus {} is as large as the study allows, and a larger one may "
                        "save more. The plan takes prices as given, however much it trades.",
                        in_quotes(bus));
    }
    if (!table.rows.empty())
        result.page.tables.push_back(std::move(table));
}

void store_equipment(StorageRun const& run, Result& result) {
    Project const& project = run.feeder.project();
    SetPoints flow{project, result};
    hold_all_set_points(flow);
    for (auto const& unit : project.generators) {
        result.series.set(unit, "p_kw", run.appraiser.record().p_kw_of(unit, run.plan.trading.generated_kw));
        result.series.set(unit, "q_kvar", run.appraiser.record().q_kvar_of(unit));
    }
    for (auto const& unit : project.renewables) {
        auto& p_kw = result.series.at(unit, "p_kw");
        for (std::size_t t = 0; t < run.plan.trading.curtailed_kw.size(); ++t)
            if (double const curtailed_kw = run.plan.trading.curtailed_kw[t]; curtailed_kw > 0)
                p_kw[t] *= 1 - curtailed_kw / run.market.renewable_kw[t];
    }
}

void store_costs(StorageCosts const& plan, StorageCosts const& nothing, Result& result) {
    Table table = script_table("against_nothing", "Against building nothing",
                               {{"Term", "", 0, "term"},
                                {"Nothing", result.currency, 0, "nothing"},
                                {"This plan", result.currency, 0, "plan"},
                                {"Change", result.currency, 0, "change"}});
    Chart chart{"cost_changes", "Costs against building nothing", ChartKind::bars, "Change", result.currency};
    auto const before = nothing.by_heading(), after = plan.by_heading();
    for (std::size_t term = 0; term < after.size(); ++term) {
        auto const& [heading, amount] = after[term];
        double const change = amount - before[term].second;
        result.costs[heading] = amount;
        if (amount == 0 && change == 0 && (heading == "curtailment" || heading == "fuel"))
            continue;
        // Here it is all the energy settled on the day, and not only a premium on it.
        std::string const label = heading == "imbalance" ? "Imbalance energy" : cost_label(heading);
        table.rows.push_back({label, before[term].second, amount, change});
        chart.traces.push_back(
            {label, change > 0 ? Tone::generator : Tone::battery, TraceStyle::area, {change}});
    }
    table.rows.push_back({"Total", nothing.total(), plan.total(), plan.total() - nothing.total()});
    result.page.tables.push_back(std::move(table));
    if (!result.additions.batteries.empty())
        result.page.charts.push_back(std::move(chart));
    result.objective = plan.total();
    result.metrics["cost_of_nothing"] = nothing.total();
    result.metrics["saving"] = nothing.total() - plan.total();
}

/// Of the scenario with the most weight, since a whole year is too dense to read.
void add_day_charts(StorageRun const& run, std::vector<double> const& bought_kw,
                    std::vector<double> const& metered_kw, Result& result) {
    auto const& scenarios = run.appraiser.scenarios();
    int const length = run.market.periods_a_day();
    std::vector<int> days;
    for (auto const& scenario : scenarios)
        if (scenario.component == scenarios.front().component)
            days.push_back(scenario.day);
    int const first = days[days.size() / 2] * length;
    auto const trace = [&](char const* label, Tone tone, TraceStyle style,
                           std::vector<double> const& values) {
        Trace steps{label, tone, style};
        for (int t = 0; t < length; ++t) {
            steps.values.insert(steps.values.end(), 2, values[first + t]);
            steps.across.insert(steps.across.end(),
                                {t * result.horizon.step_h(), (t + 1) * result.horizon.step_h()});
        }
        return steps;
    };
    result.page.charts.push_back(
        xy_chart("procurement_day", "Procurement on a typical day, " + result.horizon.date(first), "Power",
                 "kW", "Hour",
                 {trace("Net load", Tone::load, TraceStyle::line, run.market.net_kw),
                  trace("With storage", Tone::battery, TraceStyle::line, metered_kw),
                  trace("Bought a day ahead", Tone::grid, TraceStyle::dashed, bought_kw)}));
    if (run.units.empty()) {
        auto& traces = result.page.charts.back().traces;
        traces.erase(traces.begin() + 1);
    }
    Table table = script_table("scenarios", "Scenarios",
                               {{"Day", "", 0, "date"},
                                {"Day index", "", 0, "day"},
                                {"Component", "", 0, "component"},
                                {"Weight", "", 4, "weight"}});
    auto in_order = scenarios;
    std::ranges::sort(in_order, {}, &DailyScenario::day);
    for (auto const& [day, component, weight] : in_order)
        table.rows.push_back(
            {result.horizon.date(day * length), static_cast<double>(day), component + 1.0, weight});
    result.page.tables.push_back(std::move(table));
}

void add_limit_findings(StorageRun const& run, Result& result) {
    RecordedFlows const flows = run.appraiser.flow_record(run.units, run.plan.trading);
    double const step_h = result.horizon.step_h(),
                 without_h = step_h * run.appraiser.without_storage().broken_periods();
    result.metrics["violation_hours"] = step_h * flows.broken_periods();
    result.metrics["violation_hours_without"] = without_h;
    auto const& spilled_kw = run.appraiser.trading_without_storage().curtailed_kw;
    result.metrics["curtailed_kwh_without"] =
        step_h * std::accumulate(spilled_kw.begin(), spilled_kw.end(), 0.0);
    if (auto const saving = run.plan.saving_unmended)
        add_note(result.messages,
                 "Without storage the feeder breaks a limit for {} h, and this plan mends "
                 "that. With Mend limits off, the best plan saves {}.",
                 hours_text(without_h), round_money(result, *saving));
    if (flows.broken_periods() == 0)
        return;
    Breach const& worst = flows.breaches[flows.worst_period()];
    lead_with(
        result.messages,
        {Severity::warning,
         fmt::format("At worst, {} at {}. {}", run.feeder.words(worst),
                     result.horizon.label(flows.worst_period()),
                     run.settings.mend_limits ? "No storage was found that mends this. Allow more or larger "
                                                "batteries, widen the limit or strengthen the feeder."
                                              : "Turn on Mend limits to size storage for this."),
         run.feeder.element_of(worst)});
}

} // namespace

void store_storage(StorageRun const& run, Project const& whole, Result& result) {
    Trading const& trading = run.plan.trading;
    store_batteries(run, trading, whole, result);
    store_equipment(run, result);
    if (!run.feeder.confirm(with_additions(run.feeder.project(), result.additions), result))
        return;
    std::string const& grid = run.feeder.grid().id;
    std::vector<double> metered_kw = run.market.net_kw, loss_kw = result.series.at({"grids", grid, "p_kw"});
    for (auto const& p_kw : trading.p_kw)
        add_to(metered_kw, p_kw, -1);
    if (!trading.curtailed_kw.empty()) {
        add_to(metered_kw, trading.curtailed_kw);
        add_to(metered_kw, trading.generated_kw, -1);
    }
    add_to(loss_kw, metered_kw, -1);
    store_costs(run.appraiser.costs(trading, loss_kw), run.appraiser.costs_of_nothing(), result);
    result.series.set({"grids", grid, "forecast_kw"}, run.market.forecast_kw);
    auto const& bought_kw = result.series.set({"grids", grid, "day_ahead_kw"}, trading.day_ahead_kw);
    add_to(result.series.set({"grids", grid, "imbalance_kw"}, metered_kw), bought_kw, -1);
    add_day_charts(run, bought_kw, metered_kw, result);
    add_limit_findings(run, result);
}

} // namespace islet
