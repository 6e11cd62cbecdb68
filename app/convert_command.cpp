#include "app/console.hpp"
#include "io/project_json.hpp"
#include "model/text.hpp"
#include "studies/run_study.hpp"

#include <fmt/format.h>

namespace islet::app {

int convert_command(Arguments const& arguments) {
    Path const input = path_from(arguments.project), output = path_from(arguments.output);
    std::string const extension = extension_of(output);
    concerning(arguments.output, [&] {
        if (extension != ".islet" && extension != ".json")
            throw InputError{"The output must end in .islet or .json."};
        if (std::error_code error; std::filesystem::equivalent(input, output, error))
            throw InputError{"The output is the input. Choose another name."};
    });
    OpenedFile file = concerning(arguments.project, [&] { return open_project(input, WithRuns::yes); });

    // Unfinished work converts as it is, but a network that Islet cannot study is not imported.
    Problems problems = check_project(file.project);
    if (file.kind == FileKind::network && has_errors(problems))
        throw FileError{arguments.project, InputError{problems}};
    if (extension == ".json" && !file.runs.empty())
        file.notes.push_back(fmt::format("JSON holds no runs, so {} only in this file.",
                                         counted(file.runs.size(), "run stays", "runs stay")));
    for (auto const& note : file.notes)
        problems.push_back({.severity = Severity::note, .text = note});
    for (auto problem : problems) {
        problem.severity = std::min(problem.severity, Severity::warning);
        print_error(problem_line(arguments.project, problem));
    }

    concerning(arguments.output, [&] {
        if (extension == ".json")
            write_text_file(output, write_project_json(file.project));
        else
            save_store(output, {file.project, file.runs});
    });
    print_out(fmt::format(
        "Wrote {} with {} and {}.\n", arguments.output, counted(file.project.buses.size(), "bus", "buses"),
        counted(file.project.lines.size() + file.project.transformers.size(), "branch", "branches")));
    return exit_code::success;
}

} // namespace islet::app
