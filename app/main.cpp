#include "app/console.hpp"
#include "io/ambiguous_input.hpp"
#include "io/series/options.hpp"
#include "model/text.hpp"
#include "ui/window/studio.hpp"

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
        run->add_option("--apply", arguments_.output,
                        "Write the project, with what the plan builds, to an .islet or .json file")
            ->type_name("OUT");

        CLI::Option* point = run->add_option("--point", arguments_.point,
                                             "Run one point of a sweep, and print its full result")
                                 ->type_name("N")
                                 ->check(CLI::Range(1, 1'000'000).description(""))
                                 ->group("Sweeps");
        run->add_option("--shard", arguments_.shard, "Run only every Nth point of a sweep, from the Ith")
            ->type_name("I/N")
            ->excludes(point)
            ->group("Sweeps");
        run->add_option("--resume", arguments_.parts,
                        "Keep the points in this --json result; may be repeated")
            ->type_name("FILE")
            ->allow_extra_args(false)
            ->excludes(point)
            ->group("Sweeps");
        add_result_commands();
        add_report_command();
        add_teaching_commands();

        add("check", "List every problem in a project", check_command,
            "Exits with 2 if there is an error; warnings alone give 0.");

        CLI::App* convert =
            add("convert", "Convert a project, or import or export a network", convert_command,
                "OUT is replaced, unless it is write-protected or from a newer Islet.\nWhat a format cannot "
                "hold is listed.\n\nExamples:\n"
                "  islet convert case33bw.m feeder.islet\n  islet convert feeder.islet tables.xlsx",
                "IN");
        convert
            ->add_option("OUT", arguments_.output,
                         "The file to write: .islet, .json, .m, .xlsx, .csv, or a folder/ of CSV files")
            ->required()
            ->type_name("");
        add_overrides(convert, "ID.FIELD=VALUE", "Change a field in the output; may be repeated");
        convert
            ->add_option("--hour", arguments_.start_h,
                         "The hour of the project that a MATPOWER case holds (default: 0)")
            ->type_name("H")
            ->check(CLI::Range(0.0, 1e6).description(""));
        add_data_commands();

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
        if (chosen_ == report_command)
            return ui::run_without_display(argv[0], [this] { return chosen_(arguments_); });
        QCoreApplication const application{argc, argv};
        return chosen_(arguments_);
    }

private:
    CLI::App* add_bare(char const* name, char const* summary, Command command, char const* footer) {
        names_.emplace_back(name);
        return app_.add_subcommand(name, summary)->footer(footer)->callback([this, command] {
            chosen_ = command;
        });
    }

    CLI::App* add(char const* name, char const* summary, Command command, char const* footer,
                  char const* input = "PROJECT") {
        CLI::App* subcommand = add_bare(name, summary, command, footer);
        subcommand
            ->add_option(input, arguments_.project,
                         "An .islet or .json project, or a network from MATPOWER, pandapower or tables")
            ->required()
            ->type_name("");
        add_flags(subcommand, table_format_fields());
        return subcommand;
    }

    void add_result_commands() {
        CLI::App* merge = add(
            "merge", "Join the shards of a sweep into its whole result", merge_command,
            "Shards stored in an .islet project need not be named.\n\nExample:\n"
            "  parallel 'islet run site.json --study tank --shard {}/4 --json > part{}.json' ::: 1 2 3 4\n"
            "  islet merge site.json part*.json --study tank");
        merge->add_option("PARTS", arguments_.parts, "What the shards printed with --json")->type_name("");
        add_study_options(merge);
        merge->get_option("--study")->description("Which sweep (default: the first)");
        merge->add_flag("--json", arguments_.json, "Print only the result, as JSON");

        CLI::App* runs = add_bare("runs", "List the stored runs with their sizes, or delete some",
                                  runs_command, "Example:\n  islet runs site.islet --delete 1,2");
        runs->add_option("PROJECT", arguments_.project, "An .islet project")->required()->type_name("");
        runs->add_option("--delete", arguments_.runs, "Delete the runs of these numbers, for good")
            ->type_name("N,…")
            ->delimiter(',')
            ->allow_extra_args(false);
        runs->add_flag("--verify", arguments_.verify, "Read every run, and exit with 2 if one is damaged");
        runs->add_flag("--json", arguments_.json, "Print the table as JSON");

        CLI::App* compare = add_bare("compare", "List the stored runs, or set some side by side",
                                     compare_command, "Example:\n  islet compare site.islet 2 3");
        compare->add_option("PROJECT", arguments_.project, "An .islet project")->required()->type_name("");
        compare->add_option("RUNS", arguments_.runs, "Two to six runs, by their numbers in the list")
            ->type_name("");
        compare->add_flag("--json", arguments_.json, "Print the tables as JSON");
    }

    void add_report_command() {
        CLI::App* report =
            add("report", "Write a report as PDF, HTML, a workbook or CSV", report_command,
                "The study is run unless an .islet project has a current run of it.\n\nExamples:\n"
                "  islet report site.islet site.pdf --client 'Valley Power' --revision B\n"
                "  islet report site.json series.csv --sections series\n"
                "  islet report site.json dispatch.svg --figure dispatch");
        report->add_option("OUT", arguments_.output, "The file to write: .pdf, .html, .xlsx or .csv")
            ->required()
            ->type_name("");
        add_study_options(report);
        CLI::Option* runs =
            report->add_option("--run", arguments_.runs, "Stored runs, by their numbers in 'islet runs'")
                ->type_name("N,…")
                ->delimiter(',')
                ->allow_extra_args(false)
                ->excludes("--study")
                ->excludes("--set");
        report
            ->add_option("--sections", arguments_.sections,
                         "Some of summary, diagram, inputs, charts, costs, tables, compliance, method, "
                         "provenance and series")
            ->type_name("NAME,…")
            ->delimiter(',')
            ->allow_extra_args(false);
        report->add_option("--paper", arguments_.paper, "Of a PDF (default: a4)")
            ->transform(CLI::IsMember({"a4", "letter"}, CLI::ignore_case).description(""))
            ->type_name("a4|letter");
        report
            ->add_option("--figure", arguments_.figure,
                         "Write only the drawing, or one chart, as .png, .svg or .pdf")
            ->type_name("drawing|CHART")
            ->excludes(runs);
        for (std::string const key : {"client", "author", "revision", "logo"})
            report
                ->add_option_function<std::string>(
                    "--" + key, [this, key](std::string const& text) { arguments_.title_block[key] = text; },
                    "In place of the project's " + key)
                ->type_name(key == "logo" ? "IMAGE" : "TEXT")
                ->group("Title block");
    }

    void add_teaching_commands() {
        CLI::App* explain = add("explain", "Say what sets a period's price, and which limits bind",
                                explain_command, "Example:\n  islet explain campus.json --at 19:00");
        add_study_options(explain);
        explain
            ->add_option("--at", arguments_.time,
                         "When the period begins: 19:00, or '3 Feb 19:00' (default: the peak of demand)")
            ->type_name("TIME");
        explain
            ->add_option("--bus", arguments_.target, "Where to price (default: the bus with the most demand)")
            ->type_name("ID");
        explain->add_flag("--json", arguments_.json, "Print it as JSON");

        CLI::App* attempt =
            add("try", "Check a dispatch of your own against a schedule's optimum", try_command,
                "Exits with 1 if the dispatch breaks a rule.\n\nExample:\n  islet try site.json --template "
                "mine.csv\n  islet try site.json mine.csv");
        CLI::Option* dispatch =
            attempt->add_option("DISPATCH", arguments_.input, "A CSV or .xlsx table of kW by period and unit")
                ->type_name("");
        attempt->add_option("--template", arguments_.output, "Write a simple dispatch to start from")
            ->type_name("OUT")
            ->excludes(dispatch);
        add_study_options(attempt);
        attempt->add_flag("--json", arguments_.json, "Print it as JSON");

        CLI::App* lesson = add_bare("lesson", "List the lessons, or print one", lesson_command,
                                    "Example:\n  islet lesson merit-order --answers");
        CLI::Option* name =
            lesson->add_option("NAME", arguments_.name, "Its name or number in the list")->type_name("");
        lesson->add_flag("--answers", arguments_.answers, "Run its studies and answer its questions")
            ->needs(name);
        lesson->add_option("--output", arguments_.output, "Write its project to a .json file")
            ->type_name("OUT")
            ->needs(name);
    }

    void add_data_commands() {
        CLI::App* profile =
            add_bare("profile", "Show how a time series or a weather file is read", profile_command,
                     "What is not given is inferred and noted, or asked for.\n\nExamples:\n"
                     "  islet profile meter.csv --column Consumption --json\n"
                     "  islet profile prices.csv --column SpotPriceEUR --where PriceArea=SE3\n"
                     "  islet profile denver.epw --column pv --set tilt_deg=25");
        profile
            ->add_option("FILE", arguments_.input, "CSV, TSV, text, .xlsx or weather; - for standard input")
            ->required()
            ->type_name("");
        profile->add_flag("--json", arguments_.json, "Print it as JSON, with every value");
        add_series_options(profile);

        CLI::App* importer = add_bare(
            "import", "Add a time series, weather, roads or a site plan to a project", import_command,
            "PROJECT is changed, unless --output names another file.\n\nExamples:\n"
            "  islet import site.islet meter.csv --column Consumption --for house\n"
            "  islet import site.islet denver.epw --for roof --set tilt_deg=25\n"
            "  islet import site.islet town.osm --station clinic=52.478,13.441");
        importer->add_option("PROJECT", arguments_.project, "An .islet or .json project")
            ->required()
            ->type_name("");
        importer
            ->add_option("FILE", arguments_.input,
                         "A series, weather, GeoJSON, OpenStreetMap XML or an image")
            ->required()
            ->type_name("");
        importer->add_option("--output", arguments_.output, "Write the project here instead")
            ->type_name("OUT");
        importer
            ->add_option("--for", arguments_.target,
                         "The element that the series drives, or all-loads or all-pv")
            ->type_name("ID[.FIELD]");
        importer
            ->add_option("--name", arguments_.name,
                         "Of the profile or site plan; a profile of that name is replaced")
            ->type_name("ID");
        importer
            ->add_option("--station", arguments_.stations,
                         "Give a bus a station on the nearest road; may be repeated")
            ->type_name("BUS[=LAT,LON]")
            ->allow_extra_args(false)
            ->group("Roads");
        importer->add_flag("--all-pieces", arguments_.all_pieces, "Keep roads that are cut off from the rest")
            ->group("Roads");
        add_series_options(importer);

        CLI::App* catalogue =
            add_bare("catalogue", "List the equipment catalogue, or add to it", catalogue_command,
                     "Give an element an entry's figures with --set ID.catalogue=NAME.");
        catalogue
            ->add_option("KIND", arguments_.name, "conductors, generators, pv, turbines, batteries or trucks")
            ->type_name("");
        catalogue->add_flag("--json", arguments_.json, "Print it as a catalogue file");
        catalogue->add_option("--add", arguments_.input, "Add a catalogue file's entries to your own")
            ->type_name("FILE");
    }

    /// One flag for each field.
    void add_flags(CLI::App* command, Fields const& fields) {
        for (auto const& field : fields) {
            auto const store = [this, key = field.key](std::string const& text) {
                arguments_.series[key] = text;
            };
            std::string kinds = field.type == FieldType::text ? "TEXT" : field.unit;
            for (auto const& choice : field.choices)
                kinds += (kinds.empty() ? "" : "|") + choice.key;
            CLI::Option* option =
                field.type == FieldType::flag
                    ? command->add_flag_callback(
                          flag_of(field.key), [store] { store("true"); }, field.help)
                    : command->add_option_function<std::string>(flag_of(field.key), store, field.help)
                          ->type_name(kinds);
            option->group(field.group);
        }
    }

    void add_series_options(CLI::App* command) {
        add_flags(command, series_fields());
        command->add_option("--type", arguments_.type, "A PV module or a turbine from the catalogue")
            ->type_name("NAME")
            ->group("Weather");
        add_overrides(command, "FIELD=VALUE", "A figure of the PV array or the turbine; may be repeated")
            ->group("Weather");
    }

    CLI::Option* add_overrides(CLI::App* command, char const* form, char const* help) {
        return command->add_option("--set", arguments_.overrides, help)
            ->type_name(form)
            ->allow_extra_args(false);
    }

    void add_study_options(CLI::App* command) {
        command
            ->add_option("--study", arguments_.study, "Which study (default: the first, or one power flow)")
            ->type_name("ID");
        add_overrides(command, "ID.FIELD=VALUE", "Change a field for this command only; may be repeated");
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
