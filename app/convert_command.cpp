#include "app/console.hpp"
#include "app/series_arguments.hpp"
#include "io/overrides.hpp"
#include "model/text.hpp"
#include "studies/run_study.hpp"

#include <fmt/format.h>

namespace islet::app {

int convert_command(Arguments const& arguments) {
    Path const input = path_from(arguments.project), output = path_from(arguments.output);
    std::string const extension = extension_of(output);
    concerning(arguments.output, [&] {
        if (extension != ".islet" && extension != ".json" && !is_network_output(output))
            throw InputError{"The output must end in .islet or .json for a project, .m for MATPOWER, or "
                             ".xlsx, .csv or / for tables."};
        if (std::error_code error; std::filesystem::equivalent(input, output, error))
            throw InputError{"The output is the input. Choose another name."};
    });
    OpenedFile file = concerning(arguments.project, [&] {
        OpenedFile opened = open_project(input, WithRuns::yes, nullptr, table_format(arguments));
        for (auto const& assignment : arguments.overrides)
            apply_override(opened.project, assignment);
        return opened;
    });

    // Unfinished work converts as it is, but a network that Islet cannot study is not imported.
    Problems problems = check_project(file.project);
    auto const spoils_network = [](Problem const& problem) {
        return problem.severity == Severity::error && problem.element.list != "studies";
    };
    if (file.kind == FileKind::network && std::ranges::any_of(problems, spoils_network))
        throw FileError{arguments.project, InputError{problems}};
    if (extension != ".islet" && !file.runs.empty())
        file.notes.push_back(fmt::format("{} holds no runs, so {} only in this file.",
                                         extension == ".json" ? "JSON" : "The output",
                                         counted(file.runs.size(), "run stays", "runs stay")));
    for (auto problem : problems) {
        problem.severity = std::min(problem.severity, Severity::warning);
        print_error(problem_line(arguments.project, problem));
    }
    print_notes(arguments.project, file.notes);

    concerning(arguments.output, [&] {
        if (extension == ".json")
            save_as_json(output, file.project);
        else if (extension == ".islet")
            write_store(arguments.output, {file.project, file.runs});
        else
            print_notes(arguments.output, export_network(file.project, output, arguments.start_h));
    });
    print_out(fmt::format(
        "Wrote {} with {} and {}.\n", arguments.output, counted(file.project.buses.size(), "bus", "buses"),
        counted(file.project.lines.size() + file.project.transformers.size(), "branch", "branches")));
    return exit_code::success;
}

} // namespace islet::app
