#include "app/sweep_arguments.hpp"

#include "io/sweep_part.hpp"
#include "model/text.hpp"
#include "report/reported_run.hpp"
#include "studies/run_study.hpp"
#include "studies/sweep/grid_of_points.hpp"

#include <fmt/format.h>

#include <charconv>

namespace islet::app {
namespace {

void require_sweep(Study const& study) {
    if (study.kind != "sweep")
        throw InputError{
            fmt::format("Study {} is not a sweep, so it has no points or shards. Name one with --study.",
                        in_quotes(study.id))};
}

SweepShare parse_shard(std::string_view text) {
    auto const whole = [](std::string_view digits) {
        int number = 0;
        return std::from_chars(digits.begin(), digits.end(), number).ptr == digits.end() ? number : 0;
    };
    auto const slash = text.find('/');
    SweepShare share{whole(text.substr(0, slash)),
                     slash == std::string_view::npos ? 0 : whole(text.substr(slash + 1))};
    if (share.shard < 1 || share.shard > share.shards)
        throw InputError{
            fmt::format("--shard {}: Write it as I/N, with I from 1 to N, such as 2/8.", in_quotes(text))};
    return share;
}

} // namespace

RunControl earlier_work(Arguments const& arguments, OpenedFile const& file, Study const& study) {
    RunControl work;
    concerning(arguments.project, [&] {
        if (!arguments.shard.empty() || !arguments.parts.empty())
            require_sweep(study);
        if (!arguments.shard.empty())
            work.sweep = parse_shard(arguments.shard);
        work.earlier = reusable_results(file.runs, file.project, study);
    });
    for (auto const& name : arguments.parts) {
        concerning(name, [&] {
            Result part = read_sweep_part(path_from(name));
            if (part.fingerprint != fingerprint_of(file.project, study))
                throw InputError{"It comes from other inputs. Give the same project, --study and --set as "
                                 "when it was run."};
            work.earlier.push_back(std::make_shared<Result const>(std::move(part)));
        });
    }
    return work;
}

Study go_to_point(Arguments const& arguments, Project& project, Study const& sweep) {
    require_sweep(sweep);
    if (Problems problems = check_project(project, &sweep); has_errors(problems))
        throw InputError{std::move(problems)};
    GridOfPoints const grid{project, sweep};
    if (arguments.point > std::ssize(grid.points()))
        throw InputError{
            fmt::format("There is no point {}; the sweep has {}.", arguments.point, grid.points().size())};
    std::string const id = grid.swept().id;
    project = grid.project_at(arguments.point - 1);
    return *find_by_id(project.studies, id);
}

} // namespace islet::app
