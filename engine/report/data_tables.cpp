#include "report/data_tables.hpp"

#include "model/limits.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "report/input_tables.hpp"
#include "studies/common/charts.hpp"
#include "studies/sweep/grid_of_points.hpp"

#include <fmt/format.h>

#include <set>
#include <span>

namespace islet {
namespace {

/// Well below what a spreadsheet holds.
constexpr std::size_t most_sheet_columns = 16'000;

/// From the ending of a series' or a metric's name.
std::string unit_of(std::string_view key, std::string const& currency) {
    static std::vector<std::pair<std::string_view, std::string_view>> const endings{{"_kw", "kW"},
                                                                                    {"_kwh", "kWh"},
                                                                                    {"_kvar", "kvar"},
                                                                                    {"_pu", "p.u."},
                                                                                    {"_deg", "°"},
                                                                                    {"_kg", "kg"},
                                                                                    {"_l", "L"},
                                                                                    {"_h", "h"},
                                                                                    {"hours", "h"},
                                                                                    {"years", "years"},
                                                                                    {"price", "¤/kWh"},
                                                                                    {"lcoe", "¤/kWh"},
                                                                                    {"cost", "¤"},
                                                                                    {"bill", "¤"},
                                                                                    {"bound", "¤"},
                                                                                    {"payment", "¤"},
                                                                                    {"saving", "¤"},
                                                                                    {"present_value", "¤"},
                                                                                    {"soc", "share"},
                                                                                    {"loading", "share"},
                                                                                    {"share", "share"},
                                                                                    {"probability", "share"},
                                                                                    {"confidence", "share"}};
    if (key.ends_with("_margin"))
        key.remove_suffix(std::string_view{"_margin"}.size());
    for (auto const& [ending, unit] : endings)
        if (key.ends_with(ending))
            return unit_text(unit, currency);
    return {};
}

std::vector<OutputTable> series_tables(Result const& result, bool by_list) {
    int const periods = result.horizon.periods;
    limits::require_memory(2.0 * sizeof(Value) * periods * static_cast<double>(result.series.all().size()),
                           "The table of time series");
    std::vector<OutputTable> tables;
    std::map<std::string, std::size_t> open;
    for (auto const& series : result.series.all()) {
        auto const* list = find_list(series.key.list);
        std::string const name =
            by_list ? "Series of " + (list ? lower_case(list->title) : series.key.list) : "Series";
        if (!open.contains(name) || (by_list && tables[open[name]].rows[0].size() >= most_sheet_columns)) {
            open[name] = tables.size();
            auto& rows = tables
                             .emplace_back(OutputTable{
                                 name, {{std::string{"Time"}, std::string{"From the start (h)"}}}})
                             .rows;
            for (int t = 0; t < periods; ++t)
                rows.push_back({result.horizon.start_date.empty()
                                    ? result.horizon.label(t)
                                    : fmt::format("{0:04}-{1:02}-{2:02} {3}", result.horizon.moment(t).year,
                                                  result.horizon.moment(t).month,
                                                  result.horizon.moment(t).day, result.horizon.clock(t)),
                                t * result.horizon.step_h()});
        }
        auto& rows = tables[open[name]].rows;
        rows[0].emplace_back(heading_text(
            {series.key.element + " " + series.key.quantity, unit_of(series.key.quantity, result.currency)}));
        for (int t = 0; t < periods; ++t)
            rows[t + 1].push_back(series.kind == SeriesKind::label ? Value{series.label_at(t)}
                                                                   : Value{series.values[t]});
    }
    return tables;
}

Table summary_table(ReportRequest const& request, ReportedRun const& run, Compliance const& compliance) {
    Result const& result = *run.result;
    Table table{"Summary",
                {{"Item"}, {"Value"}},
                {{"Project", request.title()},
                 {"Client", request.project.client},
                 {"Author", request.project.author},
                 {"Revision", request.project.revision},
                 {"Date", request.date},
                 {"Study", result.study}}};
    for (auto const& caveat : caveats_of(run, compliance))
        table.rows.push_back({caveat.title, caveat.text});
    table.rows.push_back({"Verdict", result.page.verdict});
    table.rows.push_back({"Status", std::string{status_key(result.status)}});
    if (result.objective)
        table.rows.push_back({heading_text({"Objective", result.currency}), *result.objective});
    for (auto const& message : result.messages)
        table.rows.push_back({message.severity == Severity::note
                                  ? "Note"
                                  : (message.severity == Severity::warning ? "Warning" : "Error"),
                              message.text});
    return table;
}

/// All but the series.
std::vector<Table> tables_of_run(ReportRequest const& request, std::size_t index) {
    ReportedRun const& run = *request.runs[index];
    Result const& result = *run.result;
    Compliance const compliance = Compliance::of(run);
    auto const wants = [&](ReportSection section) { return request.sections.contains(section); };
    std::vector<Table> tables;
    auto const add_all = [&](std::vector<Table> const& more) {
        tables.insert(tables.end(), more.begin(), more.end());
    };
    if (wants(ReportSection::summary)) {
        tables.push_back(summary_table(request, run, compliance));
        Table& metrics = tables.emplace_back(Table{"Metrics", {{"Metric"}, {"Value"}, {"Unit"}}});
        for (auto const& [key, value] : result.metrics)
            metrics.rows.push_back({key, value, unit_of(key, result.currency)});
    } else if (request.sections != std::set{ReportSection::series}) {
        Table& caveats = tables.emplace_back(Table{"Caveats", {{"Caveat"}, {"Why"}}});
        for (auto const& caveat : caveats_of(run, compliance))
            caveats.rows.push_back({caveat.title, caveat.text});
    }
    if (wants(ReportSection::costs) && !result.costs.empty()) {
        Table& costs = tables.emplace_back(Table{"Costs", {{"Item"}, {"Cost", result.currency}}});
        for (auto const& [heading, amount] : result.costs)
            costs.rows.push_back({cost_label(heading), amount});
        costs.rows.push_back({"Total", result.objective.value_or(0)});
    }
    if (wants(ReportSection::compliance))
        tables.push_back(compliance.table(result.horizon));
    for (auto const& table : result.page.tables)
        if (wants(ReportSection::tables) && (table.title != "Costs" || result.costs.empty()))
            tables.push_back(table);
    if (wants(ReportSection::inputs)) {
        auto const first = tables.size();
        add_all(setting_tables(run.inputs, run.study));
        if (Study const* swept = swept_study(run.inputs, run.study))
            add_all(setting_tables(run.inputs, *swept));
        add_all(element_tables(run.inputs));
        for (auto& table : std::span{tables}.subspan(first))
            table.title.insert(0, "Input ");
    }
    if (wants(ReportSection::method)) {
        Table& method = tables.emplace_back(Table{"Method", {{"Method and its limits"}}});
        for (auto& text : method_of(run))
            method.rows.push_back({std::move(text)});
    }
    if (wants(ReportSection::provenance))
        tables.push_back(request.provenance(index));
    return tables;
}

} // namespace

OutputTable output_table(Table const& table) {
    OutputTable output{table.title, {{}}};
    for (auto const& column : table.columns)
        output.rows[0].emplace_back(heading_text(column));
    for (auto const& row : table.rows)
        for (auto& line = output.rows.emplace_back(); auto const& cell : row)
            line.push_back(std::visit([](auto const& value) { return Value{value}; }, cell));
    return output;
}

std::vector<OutputTable> data_tables(ReportRequest const& request, bool series_by_list) {
    std::vector<OutputTable> tables;
    for (std::size_t run = 0; run < request.runs.size(); ++run) {
        auto const first = tables.size();
        for (auto const& table : tables_of_run(request, run))
            if (!table.rows.empty())
                tables.push_back(output_table(table));
        if (request.sections.contains(ReportSection::series))
            std::ranges::move(series_tables(*request.runs[run]->result, series_by_list),
                              std::back_inserter(tables));
        for (auto& table : std::span{tables}.subspan(first))
            table.name.insert(0, request.runs.size() > 1 ? std::to_string(request.number_of(run)) + " " : "");
    }
    if (tables.empty())
        throw InputError{
            "The chosen sections hold no table for this run. Choose more, or write a PDF or HTML file."};
    return tables;
}

} // namespace islet
