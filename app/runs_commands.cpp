#include "app/stored_runs.hpp"
#include "app/summary.hpp"
#include "io/comparison.hpp"

namespace islet::app {
namespace {

OpenedFile open_store(Arguments const& arguments) {
    Path const path = path_from(arguments.project);
    if (file_kind(path) != FileKind::store)
        throw InputError{"Only an .islet project keeps its runs. Convert it, and run its studies there."};
    OpenedFile file = open_project(path, WithRuns::yes);
    print_notes(arguments.project, file.notes);
    return file;
}

void print_list(RunList const& runs, std::string const& advice, bool as_json) {
    Result list{.study = "Runs",
                .kind = "runs",
                .status = Status::solved,
                .page = {runs.empty() ? "The project has no stored runs." : advice}};
    Table& table = list.page.tables.emplace_back(Table{"Stored runs",
                                                       {{"Run", "", 0, "run"},
                                                        {"Study", "", 0, "study"},
                                                        {"When (UTC)", "", 0, "created"},
                                                        {"Status", "", 0, "status"},
                                                        {"Objective", "", 2, "objective"},
                                                        {"Size", "MB", 2, "size_mb"},
                                                        {"Made by Islet", "", 0, "version"}},
                                                       {},
                                                       "runs"});
    for (auto const& run : runs)
        table.rows.push_back({static_cast<double>(table.rows.size() + 1), run.outline.study, run.created,
                              std::string{run.is_damaged ? "damaged" : status_key(run.outline.status)},
                              run.outline.objective ? Cell{*run.outline.objective} : Cell{},
                              static_cast<double>(run.bytes) / 1e6, run.version});
    print_result(list, as_json);
}

/// Reads each run, and marks those that fail.
void verify(RunList& runs) {
    for (auto& run : runs) {
        try {
            run.load();
        } catch (InputError const&) {
            run.is_damaged = true;
        }
    }
}

} // namespace

int runs_command(Arguments const& arguments) {
    return concerning(arguments.project, [&] {
        RunList runs = open_store(arguments).runs;
        if (!arguments.runs.empty()) {
            delete_runs(path_from(arguments.project), mapped<std::string>(arguments.runs, [&](int number) {
                            return numbered_run(runs, number).id;
                        }));
            runs = list_runs(path_from(arguments.project));
        }
        if (arguments.verify)
            verify(runs);
        auto const damaged = std::ranges::count_if(runs, &RunHeading::is_damaged);
        print_list(runs,
                   fmt::format("The project has {}{}.", counted(runs.size(), "stored run", "stored runs"),
                               damaged > 0 ? fmt::format(", {} of them damaged", damaged)
                                           : (arguments.verify ? ", and none is damaged" : "")),
                   arguments.json);
        return arguments.verify && damaged > 0 ? exit_code::bad_input : exit_code::success;
    });
}

int compare_command(Arguments const& arguments) {
    concerning(arguments.project, [&] {
        OpenedFile const file = open_store(arguments);
        if (arguments.runs.empty())
            print_list(file.runs, "Name two or more of these by number to compare them.", arguments.json);
        else
            print_result(compare_runs(numbered_runs(arguments, file)), arguments.json);
    });
    return exit_code::success;
}

} // namespace islet::app
