#include "app/console.hpp"
#include "studies/run_study.hpp"

namespace islet::app {

int export_model_command(Arguments const& arguments) {
    Path const output = path_from(arguments.output);
    std::string const extension = extension_of(output);
    if (extension != ".lp" && extension != ".mps")
        throw FileError{arguments.output, InputError{"The output must end in .lp or .mps."}};
    Project const project = open_with_overrides(arguments).project;
    std::string const text = concerning(arguments.project, [&] {
        ConsoleControl const console;
        return export_model(project, choose_study(project, arguments.study),
                            extension == ".lp" ? ModelFormat::lp : ModelFormat::mps, console.control());
    });
    concerning(arguments.output, [&] { write_text_file(output, text); });
    print_out("Wrote " + arguments.output + ".\n");
    return exit_code::success;
}

} // namespace islet::app
