#include "app/stored_runs.hpp"

#include "report/reported_run.hpp"
#include "studies/run_study.hpp"

namespace islet::app {

Run current_or_new_run(Arguments const& arguments, OpenedFile const& file) {
    Path const path = path_from(arguments.project);
    bool const is_store = file.kind == FileKind::store;
    return concerning(arguments.project, [&] {
        Study const study = choose_study(file.project, arguments.study);
        std::vector<Run> const stored = is_store ? load_store(path, WithRuns::yes).runs : std::vector<Run>{};
        if (Run const* current = current_run(stored, file.project, study))
            return *current;
        ConsoleControl const console;
        RunControl control = console.control();
        for (auto const& run : stored)
            control.earlier.push_back(run.result);
        Run run = Run::of(file.project, run_study(file.project, study, control));
        control.throw_if_stopped();
        try {
            if (is_store)
                append_run(path, run);
        } catch (InputError const& error) {
            print_error(problem_line(arguments.project,
                                     {.severity = Severity::warning,
                                      .text = std::string{"The run is not stored. "} + error.what()}));
        }
        return run;
    });
}

bool has_plan_or_says_why(Arguments const& arguments, Result const& result) {
    if (result.has_plan())
        return true;
    print_error(problem_line(arguments.project, {.text = result.page.verdict}));
    for (auto const& message : result.messages)
        print_error(problem_line(arguments.project, {.severity = Severity::note, .text = message.text}));
    return false;
}

void check_output_place(Arguments const& arguments) {
    concerning(arguments.output, [&] {
        Path const path = path_from(arguments.output);
        std::error_code error;
        if (std::filesystem::equivalent(path_from(arguments.project), path, error))
            throw InputError{"This is the project itself, which would be lost. Name another file."};
        if (path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), error))
            throw InputError{"There is no such folder. Make it first."};
    });
}

} // namespace islet::app
