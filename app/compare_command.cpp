#include "app/console.hpp"
#include "app/summary.hpp"
#include "io/comparison.hpp"

#include <fmt/format.h>

namespace islet::app {

int compare_command(Arguments const& arguments) {
    concerning(arguments.project, [&] {
        Path const path = path_from(arguments.project);
        if (file_kind(path) != FileKind::store)
            throw InputError{"Only an .islet project keeps its runs. Convert it, and run its studies there."};
        std::vector<Run> const stored = load_store(path, WithRuns::yes).runs;
        if (arguments.runs.empty()) {
            Result list{.study = "Runs",
                        .kind = "runs",
                        .status = Status::solved,
                        .page = {stored.empty() ? "The project has no stored runs."
                                                : "Name two or more of these by number to compare them."}};
            Table& table = list.page.tables.emplace_back(Table{"Stored runs",
                                                               {{"Run", "", 0, "run"},
                                                                {"Study", "", 0, "study"},
                                                                {"When (UTC)", "", 0, "created"},
                                                                {"Status", "", 0, "status"},
                                                                {"Objective", "", 2, "objective"}},
                                                               {},
                                                               "runs"});
            for (auto const& run : stored)
                table.rows.push_back({static_cast<double>(table.rows.size() + 1), run.result->study,
                                      run.created, std::string{status_key(run.result->status)},
                                      run.result->objective ? Cell{*run.result->objective} : Cell{}});
            print_result(list, arguments.json);
            return;
        }
        std::vector<Run> chosen;
        for (int const number : arguments.runs) {
            if (number < 1 || number > std::ssize(stored))
                throw InputError{
                    fmt::format("There is no run {}; the project has {}. Leave the numbers out to list them.",
                                number, stored.size())};
            chosen.push_back(stored[number - 1]);
        }
        print_result(compare_runs(chosen), arguments.json);
    });
    return exit_code::success;
}

} // namespace islet::app
