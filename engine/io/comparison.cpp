#include "io/comparison.hpp"

#include "io/project_json.hpp"
#include "model/field_text.hpp"
#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/run_study.hpp"
#include "studies/sweep/point_table.hpp"

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

std::string letter_of(std::size_t run) {
    return {static_cast<char>('A' + run)};
}

/// By element and field, in the project's order.
class InputSheet {
public:
    explicit InputSheet(std::size_t runs) : runs_{runs} {}

    void add(std::size_t run, Run const& stored) {
        run_ = run;
        Project const project = read_project_json(*stored.inputs);
        currency_ = project.info.currency;
        add("Project", project_list().fields, project.info);
        for (auto const& list : element_lists())
            for (std::size_t index = 0; list.key != "studies" && index < list.size(project); ++index)
                add(describe(ElementRef{list.key, list.at(project, index).id}), list.fields,
                    list.at(project, index));
        Study const* named = find_by_id(project.studies, stored.result->study);
        Study const study = named ? *named : single_power_flow();
        add("Study", fields_of("studies", study), study);
        if (Study const* swept = swept_study(project, study))
            add("Swept study", fields_of("studies", *swept), *swept);
    }

    Table differences() const {
        Table table = script_table("inputs", "Inputs that differ",
                                   {{"Element", "", 0, "element"}, {"Field", "", 0, "field"}});
        for (std::size_t run = 0; run < runs_; ++run)
            table.columns.push_back({letter_of(run), "", 0, letter_of(run)});
        for (auto const& key : order_) {
            auto const& entries = entries_.at(key);
            // Where a run lacks the element, one row says so, and its fields add nothing.
            auto const& presence = entries_.at({key.first, ""});
            std::set<Value> values;
            for (std::size_t run = 0; run < runs_; ++run)
                if (key.second.empty() || presence[run].value != Value{})
                    values.insert(entries[run].value);
            if (values.size() < 2)
                continue;
            auto& row = table.rows.emplace_back(std::vector<Cell>{key.first, key.second});
            for (auto const& entry : entries)
                row.emplace_back(entry.text);
        }
        return table;
    }

private:
    using Key = std::pair<std::string, std::string>;
    struct Entry {
        Value value;
        std::string text = "–";
    };

    void note(Key const& key, Value value, std::string text) {
        auto const [entries, is_new] = entries_.try_emplace(key, runs_);
        if (is_new)
            order_.push_back(key);
        entries->second[run_] = {std::move(value), std::move(text)};
    }

    void add_field(std::string const& owner, std::string const& prefix, Field const& field,
                   Value const& value) {
        std::string const label = prefix + heading_text({field.label, unit_text(field.unit, currency_)}) +
                                  (field.group.empty() || !prefix.empty() ? "" : ", " + field.key);
        if (auto const* rows = std::get_if<Records>(&value)) {
            for (std::size_t row = 0; row < rows->size(); ++row) {
                std::string const name =
                    value_text(cell_of((*rows)[row], "element")) +
                    (rows->at(row).contains("field") ? "." + value_text(cell_of((*rows)[row], "field")) : "");
                for (auto const& column : field.columns) {
                    Value const cell = cell_of((*rows)[row], column.key);
                    add_field(
                        owner,
                        fmt::format("{} {}: ", field.label, name.empty() ? std::to_string(row + 1) : name),
                        column, cell == Value{} ? column.default_value : cell);
                }
            }
        } else if (auto const* numbers = std::get_if<std::vector<double>>(&value)) {
            note({owner, label}, value,
                 fmt::format("{}, mean {:.6g}", value_text(value),
                             sum_of(*numbers) /
                                 static_cast<double>(std::max<std::size_t>(1, numbers->size()))));
        } else {
            note({owner, label}, value, value == Value{} ? field.when_absent : value_text(value));
        }
    }

    void add(std::string const& owner, Fields const& fields, Element const& element) {
        if (std::ranges::none_of(fields, &Field::affects_results))
            return;
        note({owner, ""}, true, "present");
        for (auto const& field : fields)
            if (field.affects_results && field.key != "id")
                add_field(owner, "", field, field.get(element));
    }

    std::size_t runs_, run_ = 0;
    std::string currency_;
    std::vector<Key> order_;
    std::map<Key, std::vector<Entry>> entries_;
};

Table figure_table(std::vector<Run> const& runs, std::string const& currency) {
    Table table = script_table("figures", "Figures", {{"Figure", "", 0, "figure"}});
    std::vector<std::map<std::string, double>> figures;
    std::map<std::pair<int, std::string>, std::string> labels;
    for (auto const& run : runs) {
        table.columns.push_back(
            {letter_of(figures.size()), "", adaptive_decimals, letter_of(figures.size())});
        auto& own = figures.emplace_back(PointOutcome::of(*run.result).figures);
        for (auto const& [key, value] : own)
            labels[{key == "objective" ? 0 : (key.find('.') == std::string::npos ? 3 : 2), key}] =
                heading_text(figure_column(key, currency));
        for (auto const& [heading, amount] : run.result->costs) {
            own["costs/" + heading] = amount;
            labels[{1, "costs/" + heading}] = heading_text({"Cost: " + cost_label(heading), currency});
        }
    }
    for (std::size_t run = 1; run < runs.size(); ++run)
        table.columns.push_back({letter_of(run) + " − A", "", adaptive_decimals, letter_of(run) + "_less_A"});
    for (auto const& [rank, label] : labels) {
        std::string const& key = rank.second;
        auto& row = table.rows.emplace_back(std::vector<Cell>{label});
        for (auto const& own : figures)
            row.push_back(own.contains(key) ? Cell{own.at(key)} : Cell{});
        for (std::size_t run = 1; run < runs.size(); ++run)
            row.push_back(figures[0].contains(key) && figures[run].contains(key)
                              ? Cell{figures[run].at(key) - figures[0].at(key)}
                              : Cell{});
    }
    return table;
}

void overlay_series(std::vector<Run> const& runs, Result& compared) {
    for (auto const& [list, quantity, title] : {std::tuple{"grids", "p_kw", "Grid import"},
                                                {"generators", "p_kw", "Generators"},
                                                {"renewables", "p_kw", "Renewables"},
                                                {"batteries", "p_kw", "Battery output"},
                                                {"loads", "p_kw", "Load served"},
                                                {"lines", "loss_kw", "Line losses"}}) {
        Chart chart{std::string{"compare_"} + list, title, ChartKind::time, "Power", "kW"};
        for (std::size_t run = 0; run < runs.size(); ++run)
            if (runs[run].result->has_plan())
                chart.traces.push_back({letter_of(run), series_tone(run), TraceStyle::step,
                                        total_of(*runs[run].result, list, quantity)});
        Chart visible = chart;
        if (drop_empty_traces(visible); !visible.traces.empty())
            compared.page.charts.push_back(std::move(chart));
    }
}

/// Charts that every run has, and whose first traces mean the same thing.
void overlay_charts(std::vector<Run> const& runs, bool shares_horizon, Result& compared) {
    for (Chart overlay : runs.front().result->page.charts) {
        bool const is_curve =
            overlay.kind == ChartKind::xy && !overlay.traces.empty() && overlay.traces[0].period < 0;
        if (!is_curve && !(shares_horizon && overlay.id == "soc") && overlay.id != "bills")
            continue;
        overlay.traces.clear();
        for (std::size_t run = 0; run < runs.size(); ++run) {
            auto const& charts = runs[run].result->page.charts;
            auto const own = std::ranges::find_if(charts, [&](Chart const& each) {
                return each.id == overlay.id && each.kind == overlay.kind &&
                       each.across_label == overlay.across_label;
            });
            if (own == charts.end())
                continue;
            Trace trace{letter_of(run),
                        series_tone(run),
                        own->traces.front().style,
                        own->traces.front().values,
                        {},
                        own->traces.front().across};
            if (overlay.id == "soc")
                trace.label += ": " + own->traces.front().label;
            if (overlay.id == "bills") {
                trace = {letter_of(run), series_tone(run), TraceStyle::step,
                         std::vector<double>(own->categories.size())};
                for (auto const& part : own->traces)
                    add_to(trace.values, part.values, part.style == TraceStyle::area ? 1 : 0);
            }
            overlay.traces.push_back(std::move(trace));
        }
        if (overlay.traces.size() > 1)
            compared.page.charts.push_back(std::move(overlay));
    }
}

} // namespace

Result compare_runs(std::vector<Run> const& runs) {
    if (runs.size() < 2 || runs.size() > most_compared)
        throw InputError{"Choose from 2 to {} runs to compare.", most_compared};
    Result const& first = *runs.front().result;
    Result compared{.study = "Comparison",
                    .kind = "comparison",
                    .status = Status::solved,
                    .currency = first.currency,
                    .horizon = first.horizon};
    InputSheet inputs{runs.size()};
    Table listed_runs = script_table("runs", "Runs",
                                     {{"Run", "", 0, "run"},
                                      {"Study", "", 0, "study"},
                                      {"When (UTC)", "", 0, "created"},
                                      {"Status", "", 0, "status"},
                                      {"Verdict", "", 0, "verdict"}});
    Chart costs{"compare_costs", "Cost", ChartKind::bars, "Cost", first.currency};
    bool shares_horizon = true, is_alike = true;
    for (std::size_t run = 0; run < runs.size(); ++run) {
        Result const& result = *runs[run].result;
        inputs.add(run, runs[run]);
        listed_runs.rows.push_back({letter_of(run), result.study, runs[run].created,
                                    std::string{status_key(result.status)}, result.page.verdict});
        auto const& headlines = result.page.headlines;
        compared.page.headlines.push_back(
            {letter_of(run) + ": " + result.study,
             headlines.empty() ? status_label(result.status) : headlines[0].value,
             headlines.empty() ? "" : headlines[0].label});
        if (result.objective)
            costs.traces.push_back({letter_of(run), series_tone(run), TraceStyle::area, {*result.objective}});
        shares_horizon = shares_horizon && result.horizon == first.horizon;
        is_alike = is_alike && result.kind == first.kind && result.currency == first.currency &&
                   result.horizon.hours() == first.horizon.hours();
        for (char const* key : {"years", "discount_rate"})
            if (result.metrics.contains(key) && first.metrics.contains(key))
                is_alike = is_alike && result.metrics.at(key) == first.metrics.at(key);
    }
    compared.page.tables = {inputs.differences(), figure_table(runs, first.currency), std::move(listed_runs)};
    std::size_t const differing = compared.page.tables[0].rows.size();
    compared.page.verdict = differing == 0 ? "The runs have the same inputs."
                                           : "The runs differ in " + counted(differing, "input.", "inputs.");
    if (!is_alike) {
        compared.messages.push_back({Severity::warning,
                                     "These runs differ in kind, length, discount rate or currency, so "
                                     "their costs cannot be set against each other."});
    } else if (costs.traces.size() > 1) {
        auto ranked = costs.traces;
        std::ranges::stable_sort(ranked, {}, &Trace::values);
        double const lead = ranked[1].values[0] - ranked[0].values[0];
        compared.page.verdict +=
            lead < 0.005 ? fmt::format(" {} and {} cost the same.", ranked[0].label, ranked[1].label)
                         : fmt::format(" {} costs {} less than {}.", ranked[0].label,
                                       compared.money(lead, lead < 1e4 ? 2 : 0), ranked[1].label);
        compared.page.charts.push_back(std::move(costs));
    }
    overlay_charts(runs, shares_horizon, compared);
    if (!shares_horizon)
        compared.messages.push_back(
            {.text = "The runs cover different periods, so their series are not laid over each other."});
    else if (first.horizon.periods > 1)
        overlay_series(runs, compared);
    return compared;
}

} // namespace islet
