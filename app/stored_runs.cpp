#include "app/stored_runs.hpp"

#include "report/reported_run.hpp"
#include "studies/run_study.hpp"

namespace islet::app {

Run current_or_new_run(Arguments const& arguments, OpenedFile const& file) {
    bool const is_store = file.kind == FileKind::store;
    return concerning(arguments.project, [&] {
        Study const study = choose_study(file.project, arguments.study);
        if (auto current = current_run(file.runs, file.project, study))
            return std::move(*current);
        ConsoleControl const console;
        RunControl control = console.control();
        control.earlier = reusable_results(file.runs, file.project, study);
        Run run = Run::of(file.project, run_study(file.project, study, control));
        control.throw_if_stopped();
        try {
            if (is_store)
                store_run(arguments, run);
        } catch (InputError const& error) {
            print_error(problem_line(arguments.project,
                                     {.severity = Severity::warning,
                                      .text = std::string{"The run is not stored. "} + error.what()}));
        }
        return run;
    });
}

void store_run(Arguments const& arguments, Run const& run) {
    Path const path = path_from(arguments.project);
    if (Path const place = append_run(path, run); place != path)
        print_notes(arguments.project,
                    {"Warning: another program is using it, so the run is saved beside it, in " +
                     path_text(place) + "."});
}

std::vector<Run> numbered_runs(Arguments const& arguments, OpenedFile const& file) {
    return mapped<Run>(arguments.runs, [&](int number) {
        ListedRun const& listed = numbered_run(file.runs, number);
        try {
            return listed.load();
        } catch (InputError const& error) {
            throw InputError{"Run {}: {}", number, error.what()};
        }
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
