#include "app/console.hpp"
#include "model/text.hpp"

#include <CLI/CLI.hpp>
#include <QCoreApplication>

#include <cstdio>

namespace islet::app {
namespace {

using Command = int (*)(Arguments const&);

class CommandLine {
public:
    CommandLine() {
        app_.set_version_flag("--version", "Islet " ISLET_VERSION);
        app_.add_option("PROJECT", arguments_.project, "A project or network to open in the studio")
            ->type_name("");
        app_.require_subcommand(0, 1);
        app_.footer(
            "With no command, Islet opens the studio. Commands need no display; each has its own --help.\n"
            "Exit codes: 0 a result, 1 no plan, 2 bad input, 130 interrupted.");

        CLI::App* run = add("run", "Run a study and print its result", run_command,
                            "A run is stored in an .islet project; other files are never changed.\n"
                            "Ctrl+C stops the study and prints the best plan so far.\n\nExamples:\n"
                            "  islet run case33bw.m\n"
                            "  islet run feeder.json --study day --set battery.capacity_kwh=800 --json");
        add_study_options(run);
        run->add_flag("--json", arguments_.json, "Print only the result, as JSON, with every series");

        add("check", "List every problem in a project", check_command,
            "Exits with 2 if there is an error; warnings alone give 0.");

        CLI::App* convert =
            add("convert", "Convert between .islet and .json, or import a network", convert_command,
                "OUT is replaced if it exists.\n\nExample:\n  islet convert case33bw.m feeder.islet", "IN");
        convert->add_option("OUT", arguments_.output, "The file to write: .islet or .json")
            ->required()
            ->type_name("");

        CLI::App* exporter =
            add("export-model", "Write a study's optimisation model for another solver", export_model_command,
                "A study on the ac network is solved first, and its last linearisation written.\n\n"
                "Example:\n  islet export-model feeder.json day.lp --set day.network=linear");
        exporter->add_option("OUT", arguments_.output, "The file to write: .lp or .mps")
            ->required()
            ->type_name("");
        add_study_options(exporter);
    }

    int run(int& argc, char** argv) {
        try {
            if (argc > 1)
                refuse_mistyped_command(argv[1]);
            app_.parse(argc, argv);
        } catch (CLI::ParseError const& error) {
            return app_.exit(error) == 0 ? exit_code::success : exit_code::bad_input;
        }
        if (!chosen_)
            return studio_command(arguments_, argc, argv);
        QCoreApplication const application{argc, argv};
        return chosen_(arguments_);
    }

private:
    CLI::App* add(char const* name, char const* summary, Command command, char const* footer,
                  char const* input = "PROJECT") {
        CLI::App* subcommand = app_.add_subcommand(name, summary)->footer(footer)->callback([this, command] {
            chosen_ = command;
        });
        subcommand
            ->add_option(input, arguments_.project, "An .islet or .json project, or a MATPOWER .m network")
            ->required()
            ->type_name("");
        names_.emplace_back(name);
        return subcommand;
    }

    void add_study_options(CLI::App* command) {
        command
            ->add_option("--study", arguments_.study, "Which study (default: the first, or one power flow)")
            ->type_name("ID");
        command
            ->add_option("--set", arguments_.overrides,
                         "Change a field for this command only; may be repeated")
            ->type_name("ID.FIELD=VALUE")
            ->allow_extra_args(false);
    }

    /// A first word that is no command, no option and no file would otherwise open an empty studio.
    void refuse_mistyped_command(std::string const& word) const {
        std::error_code error;
        if (word.starts_with('-') || word.find('.') != std::string::npos ||
            std::ranges::count(names_, word) > 0 || std::filesystem::exists(path_from(word), error))
            return;
        throw CLI::ParseError{in_quotes(word) + " is not a command; Islet has " + listed(names_) + "." +
                                  suggestion(word, names_),
                              exit_code::bad_input};
    }

    CLI::App app_{
        "Islet plans microgrids on a radial network, and confirms each plan in an exact power flow.",
        "islet"};
    Arguments arguments_;
    std::vector<std::string> names_;
    Command chosen_ = nullptr;
};

int guarded_main(int& argc, char** argv) {
    try {
        return CommandLine{}.run(argc, argv);
    } catch (FileError const& error) {
        for (auto const& problem : error.problems())
            print_error(problem_line(error.file, problem));
        return exit_code::bad_input;
    } catch (Stopped const&) {
        return exit_code::interrupted;
    } catch (std::exception const& error) {
        print_error(std::string{"islet: error: "} + error.what());
        return exit_code::no_plan;
    }
}

} // namespace
} // namespace islet::app

int main(int argc, char** argv) {
    int const code = islet::app::guarded_main(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
        islet::app::print_error("islet: error: The output could not be written in full.");
        return islet::app::exit_code::bad_input;
    }
    return code;
}
