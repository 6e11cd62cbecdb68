#include "app/stored_runs.hpp"
#include "app/summary.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/figures/drawing_figure.hpp"
#include "ui/report/report_figures.hpp"
#include "ui/report/report_file.hpp"

#include <memory>
#include <set>

namespace islet::app {
namespace {

std::set<ReportSection> chosen_sections(std::vector<std::string> const& names) {
    std::vector<std::string> keys;
    for (auto const& section : section_names())
        keys.push_back(section.key);
    std::set<ReportSection> sections;
    for (auto const& name : names) {
        auto const found = std::ranges::find(keys, trimmed(name));
        if (found == keys.end())
            throw InputError{"There is no section " + in_quotes(name) + "; a report has " + listed(keys) +
                             "." + suggestion(name, keys)};
        sections.insert(static_cast<ReportSection>(found - keys.begin()));
    }
    return names.empty() ? all_sections() : sections;
}

ui::Figure named_figure(std::string const& name, Project const& project,
                        std::shared_ptr<Result const> const& result) {
    if (name == "drawing")
        return ui::whole_drawing({project, result.get(), peak_period(*result)});
    std::vector<std::string> ids{"drawing"};
    for (auto const& chart : result->page.charts) {
        if (chart.id == name)
            return ui::ChartView::on_paper(result, chart, peak_period(*result)).first;
        ids.push_back(chart.id);
    }
    throw InputError{"This result has no figure " + in_quotes(name) + "; it has " + listed(ids, ids.size()) +
                     "." + suggestion(name, ids)};
}

void check_report_name(Arguments const& arguments) {
    std::string const extension = extension_of(path_from(arguments.output));
    bool const is_picture = extension == ".png" || extension == ".svg";
    if (arguments.figure.empty() && is_picture)
        throw InputError{
            "A picture holds one figure. Name it with --figure: drawing, or a chart such as dispatch."};
    if (arguments.figure.empty())
        ui::report_format(path_from(arguments.output));
    else if (!is_picture && extension != ".pdf")
        throw InputError{"A figure's name must end in .png, .svg or .pdf."};
}

} // namespace

int report_command(Arguments const& arguments) {
    concerning(arguments.output, [&] { check_report_name(arguments); });
    auto const sections = concerning("--sections", [&] { return chosen_sections(arguments.sections); });
    OpenedFile file = open_with_overrides(arguments);
    check_output_place(arguments);
    for (auto const& [key, text] : arguments.title_block) {
        std::string const value =
            key == "logo" ? concerning(text, [&, &name = text] { return ui::read_logo(path_from(name)); })
                          : text;
        find_field(project_list().fields, key)->set(file.project.info, value);
    }
    concerning(arguments.project, [&] { ui::logo_of(file.project.info.logo); });
    std::vector<Run> const runs =
        arguments.runs.empty()
            ? std::vector{current_or_new_run(arguments, file)}
            : concerning(arguments.project, [&] { return numbered_runs(arguments, file); });
    ReportRequest request =
        concerning(arguments.project, [&] { return ui::request_for(file.project, runs); });
    request.sections = sections;
    request.overrides = arguments.overrides;
    request.numbers.assign(arguments.runs.begin(), arguments.runs.end());
    Path const output = path_from(arguments.output);
    concerning(arguments.output, [&] {
        if (arguments.figure.empty())
            write_text_file(
                output, ui::report_bytes(request, ui::report_format(output),
                                         arguments.paper == "letter" ? QPageSize::Letter : QPageSize::A4));
        else
            named_figure(arguments.figure, file.project, runs.front().result)
                .save(QString::fromStdString(arguments.output));
    });
    int code = exit_code::success;
    for (auto const& run : request.runs) {
        code = std::max(code, exit_code_of(*run->result));
        for (auto const& caveat : caveats_of(*run, Compliance::of(*run)))
            print_error(problem_line(arguments.project, {.severity = Severity::warning,
                                                         .text = caveat.title + ". " + caveat.text}));
    }
    print_out("Wrote " + arguments.output + ".\n");
    return code;
}

} // namespace islet::app
