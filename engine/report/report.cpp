#include "report/report.hpp"

#include "model/text.hpp"
#include "report/input_tables.hpp"
#include "studies/common/tables.hpp"
#include "studies/study_kind.hpp"
#include "studies/sweep/grid_of_points.hpp"

#include <fmt/format.h>

#include "model/sizes.hpp"
#include <span>

namespace islet {
namespace {

using block::Paragraph;

constexpr std::size_t most_printed_rows = 400, most_printed_columns = 26;

/// A few elements with many fields read better with a row for each field.
Table turned(Table const& table) {
    Table result{table.title, {{table.columns.front().label}}};
    for (auto const& row : table.rows)
        result.columns.push_back({cell_text(row.front(), table.columns.front()), "", as_entered});
    for (std::size_t column = 1; column < table.columns.size(); ++column) {
        auto& line = result.rows.emplace_back(std::vector<Cell>{heading_text(table.columns[column])});
        for (auto const& row : table.rows)
            line.push_back(row[column]);
    }
    return result;
}

/// Of a sweep; otherwise empty.
Table extremes_of_points(Result const& result) {
    Table extremes{"Extremes at each point"};
    auto const points = std::ranges::find(result.page.tables, "points", &Table::key);
    for (std::size_t column = 0; points != result.page.tables.end() && column < points->columns.size();
         ++column) {
        if (!std::set<std::string>{"point", "status", "v_min_pu", "v_max_pu", "max_loading"}.contains(
                points->columns[column].key))
            continue;
        extremes.columns.push_back(points->columns[column]);
        extremes.rows.resize(points->rows.size());
        for (std::size_t row = 0; row < extremes.rows.size(); ++row)
            extremes.rows[row].push_back(points->rows[row][column]);
    }
    return extremes;
}

class Composer {
public:
    explicit Composer(ReportRequest const& request)
        : request_{request}, is_single_{request.runs.size() == 1} {
        for (auto const& run : request.runs)
            compliance_.push_back(Compliance::of(*run));
    }

    std::vector<Block> compose() {
        add_caveats();
        if (wants(ReportSection::summary))
            add_summary();
        auto const first_page = std::ssize(blocks_);
        for (std::size_t run = 0; run < request_.runs.size(); ++run)
            add_run(run);
        if (std::ssize(blocks_) > first_page)
            blocks_.emplace(blocks_.begin() + first_page, block::Contents{});
        return std::move(blocks_);
    }

private:
    bool wants(ReportSection section) const { return request_.sections.contains(section); }
    void say(std::string text, Paragraph::Style style = Paragraph::Style::body) {
        blocks_.emplace_back(Paragraph{std::move(text), style});
    }

    std::string add_heading(int level, std::string text) {
        chapter_ += level == 1 ? 1 : 0;
        part_ = level == 1 ? 0 : part_ + 1;
        std::string number = level == 1 ? std::to_string(chapter_) : fmt::format("{}.{}", chapter_, part_);
        blocks_.emplace_back(block::Heading{level, number, std::move(text)});
        return number;
    }

    std::string open(ReportSection section) {
        return add_heading(is_single_ ? 1 : 2, section_names()[static_cast<std::size_t>(section)].label);
    }

    void add_table(Table const& whole, bool with_title = true) {
        if (whole.rows.empty())
            return;
        auto const columns =
            static_cast<std::ptrdiff_t>(std::min(whole.columns.size(), most_printed_columns));
        Table table{with_title ? whole.title : "", {whole.columns.begin(), whole.columns.begin() + columns}};
        for (auto const& row : std::span{whole.rows}.first(std::min(whole.rows.size(), most_printed_rows)))
            table.rows.emplace_back(row.begin(), row.begin() + columns);
        std::vector<std::string> cuts;
        if (table.rows.size() < whole.rows.size())
            cuts.push_back(
                fmt::format("{} of {}", table.rows.size(), counted(whole.rows.size(), "row", "rows")));
        if (table.columns.size() < whole.columns.size())
            cuts.push_back(fmt::format("{} of {} columns", columns, whole.columns.size()));
        blocks_.emplace_back(std::move(table));
        if (!cuts.empty())
            say("These are the first " + listed(cuts) +
                    ". The report as a workbook or CSV file has them all.",
                Paragraph::Style::note);
    }

    /// Those of several runs are grouped, so that page one holds them all.
    void add_caveats() {
        if (auto caveat = equipment_caveat())
            blocks_.emplace_back(std::move(*caveat));
        std::vector<Caveat> grouped;
        std::map<std::string, std::vector<std::string>> names;
        for (std::size_t run = 0; run < request_.runs.size(); ++run) {
            for (auto const& caveat : caveats_of(*request_.runs[run], compliance_[run])) {
                if (!names.contains(caveat.title))
                    grouped.push_back(caveat);
                names[caveat.title].push_back(request_.name_of(run));
            }
        }
        for (auto& caveat : grouped) {
            if (!is_single_)
                caveat.text = "This applies to " + listed(names[caveat.title]) + ".";
            blocks_.emplace_back(std::move(caveat));
        }
    }

    /// Where the runs do not all have the same units at the same sizes.
    std::optional<Caveat> equipment_caveat() const {
        constexpr std::size_t most_named = 5;
        std::vector<std::map<std::string, Size>> sizes;
        std::set<std::string> differing;
        for (auto const& run : request_.runs) {
            auto& own = sizes.emplace_back();
            for (auto const& [unit, size] : sizes_in(run->operated))
                differing.insert(own.emplace(unit.id, size).first->first);
        }
        std::erase_if(differing, [&](std::string const& id) {
            return std::ranges::all_of(sizes, [&](auto& own) { return own[id] == sizes.front()[id]; });
        });
        if (differing.empty())
            return std::nullopt;
        std::string text = "The runs of this report are not on the same equipment, so the figures of one do "
                           "not hold for another.";
        for (std::size_t run = 0; run < sizes.size(); ++run) {
            auto units = mapped<std::string>(differing, [&](auto const& id) {
                return sizes[run][id].kw > 0 ? fmt::format("{} ({})", id, size_text(sizes[run][id]))
                                             : "no " + id;
            });
            text += fmt::format(" {} has {}.", request_.name_of(run), listed(units, most_named));
        }
        return Caveat{Severity::warning, "Different equipment", text};
    }

    void add_findings(std::size_t index) {
        Result const& result = *request_.runs[index]->result;
        say(result.page.verdict, Paragraph::Style::lead);
        if (!result.page.headlines.empty())
            blocks_.emplace_back(result.page.headlines);
        for (auto& text : summary_of(*request_.runs[index], compliance_[index]))
            say(std::move(text));
    }

    void add_summary() {
        add_heading(1, "Summary");
        if (is_single_)
            add_findings(0);
        for (std::size_t run = 0; !is_single_ && run < request_.runs.size(); ++run)
            say(request_.name_of(run) + ": " + request_.runs[run]->result->page.verdict);
    }

    void add_inputs(std::size_t index) {
        ReportedRun const& run = *request_.runs[index];
        std::string const number = open(ReportSection::inputs);
        if (!request_.project.description.empty() && index == 0)
            say(request_.project.description);
        say("Powers are totals over three phases, and voltages are between lines. A field that is not shown "
            "is zero, off or absent. A name in place of a number is a profile.",
            Paragraph::Style::note);
        auto const add_all = [&](std::vector<Table> const& tables) {
            for (auto const& table : tables)
                add_table(table.rows.size() <= 4 && table.columns.size() > 8 ? turned(table) : table);
        };
        add_all(setting_tables(run.inputs, run.study));
        if (Study const* swept = swept_study(run.inputs, run.study))
            add_all(setting_tables(run.inputs, *swept));
        std::vector<Table> elements = element_tables(run.inputs);
        if (elements == elements_) {
            say("The network, equipment and profiles are summarised in section " + elements_section_ + ".");
            return;
        }
        add_all(elements_ = std::move(elements));
        elements_section_ = number;
    }

    void add_results(std::shared_ptr<Result const> const& shown) {
        Result const& result = *shown;
        if (wants(ReportSection::charts) && !result.page.charts.empty()) {
            open(ReportSection::charts);
            for (auto const& chart : result.page.charts)
                blocks_.emplace_back(block::ChartFigure{shown, &chart});
        }
        auto const is_money = [](Table const& table) {
            return table.key == "cash_flow" || table.key == "bills" || table.key == "layer_costs";
        };
        if (wants(ReportSection::costs) && !result.costs.empty()) {
            open(ReportSection::costs);
            say("Revenue and credits are negative.", Paragraph::Style::note);
            Page costs;
            add_cost_table(costs, result);
            add_table(costs.tables.front(), false);
            for (auto const& table : result.page.tables)
                if (is_money(table))
                    add_table(table);
        }
        if (!wants(ReportSection::tables) || (result.page.tables.empty() && result.messages.empty()))
            return;
        open(ReportSection::tables);
        for (auto const& message : result.messages)
            blocks_.emplace_back(Caveat{message.severity, "", message.text});
        for (auto const& table : result.page.tables)
            if (result.costs.empty() || (table.title != "Costs" && !is_money(table)))
                add_table(table);
    }

    void add_run(std::size_t index) {
        ReportedRun const& run = *request_.runs[index];
        if (!is_single_) {
            add_heading(1, request_.name_of(index));
            for (auto& caveat : caveats_of(run, compliance_[index]))
                blocks_.emplace_back(std::move(caveat));
            if (wants(ReportSection::summary))
                add_findings(index);
        }
        if (wants(ReportSection::diagram)) {
            open(ReportSection::diagram);
            blocks_.emplace_back(block::DiagramFigure{request_.runs[index]});
        }
        if (wants(ReportSection::inputs))
            add_inputs(index);
        add_results(run.result);
        if (wants(ReportSection::compliance)) {
            open(ReportSection::compliance);
            say(compliance_scope(run, compliance_[index]));
            add_table(extremes_of_points(*run.result));
            for (bool const of_voltages : {true, false}) {
                Table table = compliance_[index].table(run.result->horizon);
                table.title = of_voltages ? "Voltage limits" : "Loading and exchange limits";
                table.columns[1].decimals = table.columns[2].decimals = of_voltages ? 4 : 1;
                std::erase_if(table.rows, [&](auto const& row) {
                    return std::get<std::string>(row[0]).ends_with("(p.u.)") != of_voltages;
                });
                add_table(table);
            }
        }
        if (wants(ReportSection::method)) {
            open(ReportSection::method);
            for (auto& text : method_of(run))
                say(std::move(text));
        }
        if (wants(ReportSection::provenance)) {
            open(ReportSection::provenance);
            add_table(request_.provenance(index), false);
        }
    }

    ReportRequest const& request_;
    bool is_single_;
    std::vector<Compliance> compliance_;
    std::vector<Block> blocks_;
    int chapter_ = 0, part_ = 0;
    /// The last tables of elements that were printed, and where.
    std::vector<Table> elements_;
    std::string elements_section_;
};

} // namespace

std::vector<Choice> const& section_names() {
    static std::vector<Choice> const names{{"summary", "Summary"},
                                           {"diagram", "One-line diagram"},
                                           {"inputs", "Inputs and assumptions"},
                                           {"charts", "Charts"},
                                           {"costs", "Costs"},
                                           {"tables", "Results in detail"},
                                           {"compliance", "Compliance"},
                                           {"method", "Method and its limits"},
                                           {"provenance", "Provenance"},
                                           {"series", "Time series"}};
    return names;
}

std::set<ReportSection> all_sections() {
    std::set<ReportSection> all;
    for (std::size_t index = 0; index < section_names().size(); ++index)
        all.insert(static_cast<ReportSection>(index));
    return all;
}

std::string ReportRequest::name_of(std::size_t run) const {
    return runs.size() == 1 ? runs[run]->result->study
                            : fmt::format("Run {} ({})", number_of(run), runs[run]->result->study);
}

Table ReportRequest::provenance(std::size_t run) const {
    Table table = provenance_of(*runs[run], version);
    for (auto const& change : overrides)
        table.rows.push_back({"Changed for this report", change});
    return table;
}

Report compose_report(ReportRequest const& request) {
    if (request.sections == std::set{ReportSection::series})
        throw InputError{"Time series go only into a workbook or a CSV file. Choose another section too."};
    auto const* kind = request.runs.size() == 1 ? find_study_kind(request.runs[0]->result->kind) : nullptr;
    auto const or_dash = [](std::string const& text) { return text.empty() ? "–" : text; };
    return {request.title(),
            kind ? kind->label + ": " + request.name_of(0)
                 : "Report on " + counted(request.runs.size(), "run", "runs"),
            request.project.logo,
            {{"Client", or_dash(request.project.client)},
             {"Author", or_dash(request.project.author)},
             {"Revision", or_dash(request.project.revision)},
             {"Date", request.date}},
            Composer{request}.compose()};
}

} // namespace islet
