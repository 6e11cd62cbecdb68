#include "app/stored_runs.hpp"
#include "app/summary.hpp"
#include "app/sweep_arguments.hpp"
#include "model/text.hpp"
#include "studies/run_study.hpp"
#include "studies/sweep/point_table.hpp"

#include <fmt/format.h>

namespace islet::app {
namespace {

Study sweep_to_merge(Project const& project, std::optional<std::string> const& id) {
    Study study = choose_study(project, id);
    if (auto const first = std::ranges::find(project.studies, "sweep", &Study::kind);
        !id && first != project.studies.end())
        study = *first;
    if (study.kind != "sweep")
        throw InputError{"Only a sweep has shards to merge. Name one with --study."};
    return study;
}

void require_whole(Project const& project, Study const& study, Result const& merged) {
    GridOfPoints const grid{project, study};
    PointOutcomes const outcomes = outcomes_in(merged, grid);
    std::vector<std::string> missing;
    for (std::size_t point = 0; point < grid.points().size(); ++point)
        if (!outcomes.contains(point))
            missing.push_back(std::to_string(point + 1));
    if (!missing.empty())
        throw InputError{fmt::format(
            "No shard has {} {}. Add the missing shards, or do the rest with `islet run --resume`.",
            missing.size() == 1 ? "point" : "points", listed(missing))};
}

} // namespace

int merge_command(Arguments const& arguments) {
    OpenedFile const file = open_with_overrides(arguments);
    Study const study =
        concerning(arguments.project, [&] { return sweep_to_merge(file.project, arguments.study); });
    RunControl control = earlier_work(arguments, file, study);
    control.sweep.shard = 0;
    return concerning(arguments.project, [&] {
        Result merged = run_study(file.project, study, control);
        require_whole(file.project, study, merged);
        print_result(merged, arguments.json);
        int const code = exit_code_of(merged);
        if (file.kind == FileKind::store)
            store_run(arguments, Run::of(file.project, std::move(merged)));
        return code;
    });
}

} // namespace islet::app
