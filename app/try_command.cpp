#include "app/series_arguments.hpp"
#include "app/stored_runs.hpp"
#include "io/json.hpp"
#include "studies/run_study.hpp"
#include "teaching/dispatch_file.hpp"

namespace islet::app {

int try_command(Arguments const& arguments) {
    OpenedFile const file = open_with_overrides(arguments);
    if (!arguments.output.empty())
        check_output_place(arguments);
    concerning(arguments.project, [&] {
        if (auto const why = Exercise::obstacle(file.project, choose_study(file.project, arguments.study)))
            throw InputError{*why};
    });
    Run const run = current_or_new_run(arguments, file);
    if (!has_plan_or_says_why(arguments, *run.result))
        return exit_code::no_plan;
    Exercise const exercise{file.project, run.result};
    Dispatch const dispatch =
        arguments.input.empty() ? exercise.simple_dispatch() : concerning(arguments.input, [&] {
            return read_dispatch(exercise, read_file(path_from(arguments.input)), table_format(arguments));
        });
    if (!arguments.output.empty())
        concerning(arguments.output, [&] {
            if (extension_of(path_from(arguments.output)) != ".csv")
                throw InputError{"The template's name must end in .csv."};
            write_text_file(path_from(arguments.output), write_dispatch(exercise, dispatch));
        });
    Marking const marking = exercise.mark(dispatch);
    std::vector<std::string> violations;
    violations.reserve(marking.violations.size());
    for (auto const& violation : marking.violations)
        violations.push_back(violation.text);
    if (arguments.json) {
        double const optimum = run.result->objective.value_or(0);
        print_out(
            Json{{"verdict", marking.verdict},
                 {"cost", marking.cost ? Json(*marking.cost) : Json{}},
                 {"optimum", optimum},
                 {"excess", marking.cost && violations.empty() ? Json(*marking.cost - optimum) : Json{}},
                 {"violations", violations}}
                .dump(1) +
            "\n");
    } else {
        print_out((arguments.input.empty() ? "The simple dispatch to start from:\n" : "") + marking.verdict +
                  "\n");
        for (auto const& text : violations)
            print_out("  " + text + "\n");
        if (!arguments.output.empty())
            print_out("Wrote " + arguments.output + ".\n");
    }
    return violations.empty() || arguments.input.empty() ? exit_code::success : exit_code::no_plan;
}

} // namespace islet::app
