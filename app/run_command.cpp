#include "app/stored_runs.hpp"
#include "app/summary.hpp"
#include "app/sweep_arguments.hpp"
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
        save_as_json(path, project);
    else
        write_store(path_text(path), {project});
}

} // namespace

int run_command(Arguments const& arguments) {
    OpenedFile file = open_with_overrides(arguments);
    Study const study = concerning(arguments.project, [&] {
        Study const chosen = choose_study(file.project, arguments.study);
        return arguments.point > 0 ? go_to_point(arguments, file.project, chosen) : chosen;
    });
    RunControl const work = earlier_work(arguments, file, study);
    if (!arguments.output.empty()) {
        concerning(arguments.output, [&] { check_output(arguments); });
        concerning(arguments.project, [&] { check_builds(study); });
    }
    bool interrupted = false;
    Result result = concerning(arguments.project, [&] {
        ConsoleControl const console;
        RunControl control = console.control();
        control.sweep = work.sweep;
        control.earlier = work.earlier;
        Result finished = run_study(file.project, study, control);
        interrupted = console.control().stop.stop_requested();
        return finished;
    });

    // Printed first, so that a file that cannot be written does not cost the result.
    print_result(result, arguments.json);
    int const code = exit_code_of(result);
    bool const has_plan = result.has_plan();
    Result const proposal{.additions = result.additions, .resizes = result.resizes};
    if (result.status == Status::failed && arguments.json)
        print_error(problem_line(arguments.project, {.text = result.messages.front().text}));
    if (file.kind == FileKind::store && (has_plan || result.status != Status::cancelled))
        concerning(arguments.project + " (storing the run)",
                   [&] { store_run(arguments, Run::of(file.project, std::move(result))); });

    if (has_plan && !arguments.output.empty()) {
        concerning(arguments.output,
                   [&] { write_applied(path_from(arguments.output), proposal.applied_to(file.project)); });
        if (!arguments.json)
            print_out("\nWrote " + arguments.output + ".\n");
    }

    return interrupted ? exit_code::interrupted : code;
}

} // namespace islet::app
