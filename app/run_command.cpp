#include "app/console.hpp"
#include "app/summary.hpp"
#include "io/result_json.hpp"
#include "studies/run_study.hpp"

namespace islet::app {

int run_command(Arguments const& arguments) {
    OpenedFile const file = open_with_overrides(arguments);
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
    if (result.status == Status::failed && arguments.json)
        print_error(problem_line(arguments.project, {.text = result.messages.front().text}));
    if (file.kind == FileKind::store && (has_plan || result.status != Status::cancelled))
        concerning(arguments.project + " (storing the run)", [&] {
            append_run(path_from(arguments.project), Run::of(file.project, std::move(result)));
        });

    if (interrupted)
        return exit_code::interrupted;
    return has_plan ? exit_code::success : exit_code::no_plan;
}

} // namespace islet::app
