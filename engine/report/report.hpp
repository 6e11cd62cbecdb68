#pragma once

#include "model/field.hpp"
#include "report/statements.hpp"

#include <memory>
#include <set>

// A report as data: what it says, and nothing of how a page or a browser shows it.
namespace islet {

enum class ReportSection {
    summary,
    diagram,
    inputs,
    charts,
    costs,
    tables,
    compliance,
    method,
    provenance,
    series
};

/// In the order of `ReportSection`.
std::vector<Choice> const& section_names();
std::set<ReportSection> all_sections();

struct ReportRequest {
    /// For the title block.
    ProjectInfo project;
    std::vector<std::shared_ptr<ReportedRun const>> runs;
    std::set<ReportSection> sections = all_sections();
    std::string version, date;
    /// Such as "battery.capacity_kwh=800": what the command line changed in the project.
    std::vector<std::string> overrides;
    /// Each run's place among the stored ones, from 1.
    std::vector<std::size_t> numbers;

    std::string title() const { return project.name.empty() ? "Untitled project" : project.name; }
    std::size_t number_of(std::size_t run) const { return run < numbers.size() ? numbers[run] : run + 1; }
    /// Its study, with a number where there are several runs.
    std::string name_of(std::size_t run) const;
    Table provenance(std::size_t run) const;
};

namespace block {

struct Heading {
    /// 1 and 2 are numbered and listed in the contents.
    int level = 1;
    std::string number, text;
};

struct Paragraph {
    enum class Style { body, lead, note };
    std::string text;
    Style style = Style::body;
};

struct Contents {};

struct ChartFigure {
    std::shared_ptr<Result const> result;
    Chart const* chart;
};

struct DiagramFigure {
    std::shared_ptr<ReportedRun const> run;
};

} // namespace block

using Block = std::variant<block::Heading, block::Paragraph, block::Contents, Caveat, std::vector<Headline>,
                           Table, block::ChartFigure, block::DiagramFigure>;

struct Report {
    std::string title, subtitle;
    /// An image in base64, or empty.
    std::string logo;
    /// Client, author, revision and date.
    std::vector<std::pair<std::string, std::string>> title_block;
    /// The caveats come first, whatever sections were chosen.
    std::vector<Block> blocks;
};

Report compose_report(ReportRequest const& request);

} // namespace islet
