#include "app/console.hpp"
#include "app/summary.hpp"
#include "io/project_json.hpp"
#include "io/result_json.hpp"

#include "model/text.hpp"
#include "studies/run_study.hpp"

namespace islet::app {
namespace {

/// Before the run, which may be long.
void check_output(Arguments const& arguments) {
    Path const path = path_from(arguments.output);
    if (extension_of(path) != ".islet" && extension_of(path) != ".json")
        throw InputError{"The output must end in .islet or .json."};
    if (std::error_code error; std::filesystem::equivalent(path_from(arguments.project), path, error))
        throw InputError{"A run does not change the project that it reads. Name another file."};
}

void check_builds(Study const& study) {
    if (auto const* kind = find_study_kind(study.kind); kind && !kind->builds)
        throw InputError{"Study " + in_quotes(study.id) +
                         " builds nothing, so --apply has nothing to add. Name a plan with --study."};
}

void write_applied(Path const& path, Project const& project) {
    if (extension_of(path) == ".json")
        write_text_file(path, write_project_json(project));
    else
        save_store(path, {project});
}

} // namespace

int run_command(Arguments const& arguments) {
    OpenedFile const file = open_with_overrides(arguments);
    if (!arguments.output.empty()) {
        concerning(arguments.output, [&] { check_output(arguments); });
        concerning(arguments.project, [&] { check_builds(choose_study(file.project, arguments.study)); });
    }
    bool interrupted = false;
    Result result = concerning(arguments.project, [&] {
        ConsoleControl const console;
        Result finished =
            run_study(file.project, choose_study(file.project, arguments.study), console.control());
        interrupted = console.control().stop.stop_requested();
        return finished;
    });

    // Printed first, so that a file that cannot be written does not cost the result.
    if (arguments.json)
        write_result_json(result, print_out);
    else
        print_out(summary_of(result));
    bool const has_plan = result.has_plan();
    Result const proposal{.additions = result.additions, .resizes = result.resizes};
    if (result.status == Status::failed && arguments.json)
        print_error(problem_line(arguments.project, {.text = result.messages.front().text}));
    if (file.kind == FileKind::store && (has_plan || result.status != Status::cancelled))
        concerning(arguments.project + " (storing the run)", [&] {
            append_run(path_from(arguments.project), Run::of(file.project, std::move(result)));
        });

    if (has_plan && !arguments.output.empty()) {
        concerning(arguments.output,
                   [&] { write_applied(path_from(arguments.output), proposal.applied_to(file.project)); });
        if (!arguments.json)
            print_out("\nWrote " + arguments.output + ".\n");
    }

    if (interrupted)
        return exit_code::interrupted;
    return has_plan ? exit_code::success : exit_code::no_plan;
}

} // namespace islet::app
