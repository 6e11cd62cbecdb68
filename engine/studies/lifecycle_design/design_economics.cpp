#include "model/text.hpp"
#include "studies/lifecycle_design/design_report.hpp"
#include "studies/year/accounts.hpp"

#include <cmath>

namespace islet {
namespace {

enum FlowGroup { equipment, upkeep, utility, fuel, other, group_count };

FlowGroup group_of(Payment const& payment) {
    static std::map<std::string, FlowGroup> const groups{
        {"om", upkeep},      {"maintenance", upkeep},    {"storage", upkeep},       {"grid", utility},
        {"export", utility}, {"demand_charge", utility}, {"fixed_charge", utility}, {"fuel", fuel},
        {"start", fuel}};
    auto const found = groups.find(payment.heading);
    return found != groups.end() ? found->second : (payment.accrues ? other : equipment);
}

struct YearOfFlow {
    std::array<double, group_count> amounts{};
    double total = 0, present = 0;
};

std::vector<YearOfFlow> by_year(CashFlow const& flow, double years) {
    std::vector<YearOfFlow> all(static_cast<std::size_t>(years) + 1);
    for (auto const& payment : flow.payments()) {
        YearOfFlow& year = all.at(static_cast<std::size_t>(std::ceil(payment.when - roundoff)));
        year.amounts.at(group_of(payment)) += payment.amount;
        year.total += payment.amount;
        year.present += flow.present_value(payment);
    }
    return all;
}

std::map<std::string, double> figures_of(YearSpec const& spec, YearPlan const& plan) {
    auto costs = plan.cash.present_costs();
    auto const& metrics = plan.year.metrics;
    std::map<std::string, double> figures{{"net_present_cost", plan.cash.present_cost()},
                                          {"upfront_cost", costs["capital"] + costs["incentive"]},
                                          {"first_year_cost", 0},
                                          {"first_year_bill", 0}};
    for (auto const& payment : plan.cash.payments()) {
        if (payment.accrues && payment.when == 1) {
            figures["first_year_cost"] += payment.amount;
            figures["first_year_bill"] += group_of(payment) == utility ? payment.amount : 0;
        }
    }
    // What customers pay, and what an interruption costs them, is no cost of supply.
    if (metrics.at("consumed_kwh") > 0)
        figures["lcoe"] = (plan.cash.present_cost() - costs["tariff"] - costs["interruption"]) /
                          (lifetime_factor(spec.finance, "om") * metrics.at("consumed_kwh"));
    for (char const* key :
         {"imported_kwh", "exported_kwh", "not_served_kwh", "renewable_share", "total_co2_kg", "fuel_l"})
        if (metrics.contains(key))
            figures[key] = metrics.at(key);
    return figures;
}

Table sizes_table(YearSpec const& spec, YearPlan const& design, std::string const& currency) {
    Table table = script_table("sizes", "Sizes",
                               {{"Candidate", "", 0, "element"},
                                {"Bus", "", 0, "bus"},
                                {"Rating", "kW", 1, "kw"},
                                {"Capacity", "kWh", 1, "kwh"},
                                {"Capital", currency, 0, "capital"},
                                {"Cost of owning", currency, 0, "owning_cost"},
                                {"Output", "kWh a year", 0, "output_kwh"},
                                {"Note", "", 0, "note"}});
    for (auto const& [unit, size] : sizes_in(design.project)) {
        auto const candidate = std::ranges::find(spec.candidates, unit.id, &Candidate::element);
        if (candidate == spec.candidates.end())
            continue;
        bool const stores = find_by_id(design.project.batteries, unit.id) != nullptr;
        char const* list =
            stores ? "batteries"
                   : (find_by_id(design.project.generators, unit.id) ? "generators" : "renewables");
        CashFlow flow{spec.finance};
        candidate->own(size, flow);
        bool const is_capped = size.kw == candidate->max_kw || (stores && size.kwh == candidate->max_kwh);
        table.rows.push_back({unit.id, unit.bus, size.kw, stores ? Cell{size.kwh} : Cell{},
                              flow.present_costs()["capital"], flow.present_cost(),
                              design.year.horizon.step_h() *
                                  sum_of(positive_part(design.year.series.at({list, unit.id, "p_kw"}))),
                              size.kw == 0 ? "Not built" : (is_capped ? "At its limit" : "")});
    }
    return table;
}

Table comparison_table(Result const& result, std::string const& baseline) {
    Table table{"Against " + baseline,
                {{"Figure"},
                 {"Design", "", adaptive_decimals},
                 {capitalised(baseline), "", adaptive_decimals},
                 {"Difference", "", adaptive_decimals}}};
    for (auto const& [label, key, unit, scale] :
         {std::tuple{"Net present cost", "net_present_cost", result.currency, 1.0},
          {"Up front", "upfront_cost", result.currency, 1},
          {"First year's cost", "first_year_cost", result.currency, 1},
          {"First year's bill", "first_year_bill", result.currency, 1},
          {"Cost of energy", "lcoe", unit_text("¤/kWh", result.currency), 1},
          {"Imported", "imported_kwh", "kWh a year", 1},
          {"Exported", "exported_kwh", "kWh a year", 1},
          {"Not served", "not_served_kwh", "kWh a year", 1},
          {"Fuel", "fuel_l", "l a year", 1},
          {"CO₂", "total_co2_kg", "kg a year", 1},
          {"Renewable share", "renewable_share", "%", 100}}) {
        auto const own = result.metrics.find(key),
                   usual = result.metrics.find(std::string{"baseline_"} + key);
        if (own != result.metrics.end() && usual != result.metrics.end() &&
            std::max(std::abs(own->second), std::abs(usual->second)) * scale > negligible_kw)
            table.rows.push_back({heading_text({label, unit}), scale * own->second, scale * usual->second,
                                  scale * (own->second - usual->second)});
    }
    return table;
}

void add_cash_flow(YearSpec const& spec, YearPlan const& design, Baseline const& baseline, Result& result) {
    std::string const& money = result.currency;
    Table table = script_table("cash_flow", "Cash flow",
                               {{"Year", "", 0, "year"},
                                {"Equipment", money, 0, "equipment"},
                                {"O&M", money, 0, "om"},
                                {"Utility", money, 0, "utility"},
                                {"Fuel", money, 0, "fuel"},
                                {"Other", money, 0, "other"},
                                {"Total", money, 0, "total"},
                                {"Present value", money, 0, "present_value"}});
    Chart flow{"cash_flow", "Cash flow", ChartKind::columns, "Cost", money};
    flow.across_label = "Year";
    constexpr std::array tones{Tone::battery, Tone::pv, Tone::grid, Tone::generator, Tone::neutral};
    for (std::size_t group = 0; group < group_count; ++group)
        flow.traces.push_back({table.columns[group + 1].label, tones.at(group), TraceStyle::area});
    Chart total{"cumulative_cost",
                "Cost to date, discounted",
                ChartKind::xy,
                "Present value",
                money,
                {{"Design", Tone::battery, TraceStyle::line}}};
    total.across_label = "Year";
    auto const own = by_year(design.cash, spec.finance.years),
               usual = by_year(baseline.plan.cash, spec.finance.years);
    if (baseline.plan.exists()) {
        table.columns.insert(table.columns.end(), {{capitalised(baseline.name), money, 0, "baseline"},
                                                   {"Saving", money, 0, "saving"}});
        total.traces.push_back({capitalised(baseline.name), Tone::neutral, TraceStyle::dashed});
    }
    for (std::size_t year = 0; year < own.size(); ++year) {
        auto& row = table.rows.emplace_back(std::vector<Cell>{static_cast<double>(year)});
        row.insert(row.end(), own[year].amounts.begin(), own[year].amounts.end());
        row.insert(row.end(), {own[year].total, own[year].present});
        if (baseline.plan.exists())
            row.insert(row.end(), {usual[year].total, usual[year].total - own[year].total});
        flow.categories.push_back(std::to_string(year));
        for (std::size_t group = 0; group < group_count; ++group)
            flow.traces[group].values.push_back(own[year].amounts.at(group));
        for (auto& trace : total.traces) {
            trace.values.push_back((year > 0 ? trace.values.back() : 0) +
                                   (&trace == total.traces.data() ? own : usual)[year].present);
            trace.across.push_back(static_cast<double>(year));
        }
    }
    drop_empty_traces(flow);
    result.page.tables.push_back(std::move(table));
    if (!flow.traces.empty())
        result.page.charts.insert(result.page.charts.end(), {std::move(flow), std::move(total)});
}

void add_bills(YearPlan const& design, Baseline const& baseline, Result& result) {
    if (design.project.grids.empty())
        return;
    std::string const& money = result.currency;
    Table table = script_table("bills", "Monthly bills",
                               {{"Month", "", 0, "month"},
                                {"Imported", "kWh", 0, "imported_kwh"},
                                {"Exported", "kWh", 0, "exported_kwh"},
                                {"Peak", "kW", 1, "peak_kw"},
                                {"Energy", money, 2, "energy"},
                                {"Demand", money, 2, "demand"},
                                {"Fixed", money, 2, "fixed"},
                                {"Credit", money, 2, "credit"},
                                {"Bill", money, 2, "bill"}});
    Chart chart{"bills",
                "Monthly bills, first year",
                ChartKind::columns,
                "Bill",
                money,
                {{"Energy", Tone::grid, TraceStyle::area},
                 {"Demand", Tone::generator, TraceStyle::area},
                 {"Fixed", Tone::neutral, TraceStyle::area},
                 {"Export credit", Tone::pv, TraceStyle::area}}};
    auto const bills = monthly_bills(design.project, design.year);
    auto const usual =
        baseline.plan.exists() ? monthly_bills(baseline.plan.project, baseline.plan.year) : bills;
    if (baseline.plan.exists()) {
        table.columns.push_back({capitalised(baseline.name), money, 2, "baseline"});
        chart.traces.push_back({capitalised(baseline.name), Tone::load, TraceStyle::step});
    }
    for (int month = 0; month < 12; ++month) {
        Bill const& bill = bills.at(month);
        table.rows.push_back({month_name(month + 1), bill.imported_kwh, bill.exported_kwh, bill.peak_kw,
                              bill.energy, bill.demand, bill.fixed, bill.credit, bill.total(),
                              usual.at(month).total()});
        table.rows.back().resize(table.columns.size());
        chart.categories.push_back(month_name(month + 1));
        std::array const heights{bill.energy, bill.demand, bill.fixed, bill.credit, usual.at(month).total()};
        for (std::size_t trace = 0; trace < chart.traces.size(); ++trace)
            chart.traces[trace].values.push_back(heights.at(trace));
    }
    drop_empty_traces(chart);
    result.page.tables.push_back(std::move(table));
    if (!chart.traces.empty())
        result.page.charts.push_back(std::move(chart));
}

} // namespace

void report_economics(YearSpec const& spec, YearPlan const& design, Baseline const& baseline,
                      Result& result) {
    auto& metrics = result.metrics;
    metrics["years"] = spec.finance.years;
    metrics["discount_rate"] = spec.finance.discount_rate;
    for (auto const& [key, value] : figures_of(spec, design))
        metrics[key] = value;
    result.page.tables.push_back(sizes_table(spec, design, result.currency));
    if (baseline.plan.exists()) {
        for (auto const& [key, value] : figures_of(spec, baseline.plan))
            metrics["baseline_" + key] = value;
        CashFlow const extra = design.cash.less(baseline.plan.cash);
        metrics["net_present_value"] = -extra.present_cost();
        bool const invests = metrics["upfront_cost"] > metrics["baseline_upfront_cost"] + 0.005;
        for (auto const& [key, value] : {std::pair{"irr", extra.rate_of_return()},
                                         {"payback_years", extra.payback_years(false)},
                                         {"discounted_payback_years", extra.payback_years(true)}})
            if (value && invests)
                metrics[key] = *value;
        result.page.tables.push_back(comparison_table(result, baseline.name));
        // The page is laid out later, and learns from this what the design was measured against.
        result.page.verdict = baseline.name;
    }
    add_cash_flow(spec, design, baseline, result);
    add_bills(design, baseline, result);
}

} // namespace islet
