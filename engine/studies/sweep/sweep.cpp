#include "studies/sweep/sweep.hpp"

#include "model/parallel.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/alarm.hpp"
#include "studies/run_study.hpp"
#include "studies/sweep/point_table.hpp"
#include "studies/sweep/shared_work.hpp"

#include <fmt/format.h>

#include "studies/designed_sizes.hpp"
#include <mutex>
#include <set>

namespace islet {
namespace {

Problems validate_sweep(Project const& project, Study const& study) {
    try {
        GridOfPoints const grid{project, study};
        // What is wrong only at some points fails only those. What is wrong at both ends is refused now.
        Problems problems;
        for (std::size_t const point : {std::size_t{0}, grid.points().size() - 1}) {
            Project const varied = grid.project_at(point);
            problems = check_project(varied, find_by_id(varied.studies, grid.swept().id));
            if (!has_errors(problems))
                return {};
        }
        return {error_in(study, "study",
                         "It cannot run at either end of the sweep. " + describe(problems.front()))};
    } catch (InputError const& error) {
        return error.problems();
    }
}

/// The default is meant for one study, and each point has that already.
double own_limit_s(Study const& sweep) {
    return sweep.time_limit_s == Study{}.time_limit_s ? std::numeric_limits<double>::infinity()
                                                      : sweep.time_limit_s;
}

/// Nothing if it was stopped.
std::optional<PointOutcome> run_point(GridOfPoints const& grid, std::size_t point, SharedWork& shared,
                                      std::stop_token const& stop) {
    try {
        SharedWork::Visit const visit{shared};
        Project const project = grid.project_at(point);
        Result const result = run_study(project, *find_by_id(project.studies, grid.swept().id), {stop});
        return stop.stop_requested() ? std::nullopt : std::optional{PointOutcome::of(result)};
    } catch (InputError const& error) {
        return PointOutcome{"invalid", {}, error.what()};
    }
}

void add_sweep_messages(GridOfPoints const& grid, PointOutcomes const& outcomes, Result& result) {
    for (bool const has_plan : {false, true}) {
        std::vector<std::size_t> points;
        for (auto const& [point, outcome] : outcomes)
            if (outcome.figures.empty() != has_plan && (!has_plan || !outcome.message.empty()))
                points.push_back(point);
        if (!points.empty())
            add_warning(result.messages, "{} {}. At point {} ({}): {}",
                        counted(points.size(), "point has", "points have"),
                        has_plan ? "a warning" : "no plan", points.front() + 1, grid.describe(points.front()),
                        outcomes.at(points.front()).message);
    }
}

void report_points(StudyInput const& input, GridOfPoints const& grid, PointOutcomes const& outcomes,
                   Result& result) {
    std::set<std::string> known;
    for (auto const& [point, outcome] : outcomes)
        for (auto const& [key, value] : outcome.figures)
            known.insert(key);
    std::vector<std::string> const keys{known.begin(), known.end()};
    std::string const figure = charted_figure(input.study, keys),
                      wanted = SweepSettings::of(input.study).figure;
    if (!wanted.empty() && figure != wanted && !keys.empty())
        add_warning(result.messages, "No point has a figure {}, so {} is charted. They have {}.{}",
                    in_quotes(wanted), in_quotes(figure), listed(keys, keys.size()),
                    suggestion(wanted, keys));
    add_sweep_messages(grid, outcomes, result);
    Project const first = grid.project_at(0);
    if (Study const* design = design_for(first, *find_by_id(first.studies, grid.swept().id)))
        add_note(result.messages, "Each point has the sizes that design {} finds for it.",
                 in_quotes(design->id));
    else if (Study const* unused = design_for(input.project, grid.swept()))
        add_note(result.messages,
                 "The sweep varies a size, so the other units are as drawn, and not as design {} finds them.",
                 in_quotes(unused->id));
    result.metrics = {
        {"points", static_cast<double>(grid.points().size())},
        {"points_done", static_cast<double>(outcomes.size())},
        {"points_without_plan", static_cast<double>(std::ranges::count_if(outcomes, [](auto const& each) {
             return each.second.figures.empty();
         }))}};
    result.page.tables = {
        point_table(grid, outcomes,
                    {figure, "objective", "lcoe", "irr", "mean_survived_h", "least_survived_h", "v_min_pu"},
                    result.currency)};
}

void solve_sweep(StudyInput const& input, Result& result) {
    GridOfPoints const grid{input.project, input.study};
    SweepShare const& share = input.control.sweep;
    PointOutcomes outcomes;
    for (auto const& earlier : input.control.earlier)
        if (earlier->fingerprint == result.fingerprint)
            for (auto& [point, outcome] : outcomes_in(*earlier, grid))
                // A crash or a time limit may not happen again.
                if (bool const is_final = outcome.status != "failed" && outcome.status != "no_plan";
                    is_final || (share.shard == 0 && !outcomes.contains(point)))
                    outcomes[point] = std::move(outcome);
    if (share.shard > 0 && !outcomes.empty())
        result.messages.push_back({.text = counted(outcomes.size(), "point was", "points were") +
                                           " kept from an earlier run of the same inputs."});

    std::vector<std::size_t> open;
    for (std::size_t point = 0; point < grid.points().size(); ++point)
        if (!outcomes.contains(point) && static_cast<int>(point % share.shards) + 1 == share.shard)
            open.push_back(point);
    // Points that are under way at the limit are dropped, so that each one kept is what a whole run gives.
    Alarm const alarm{input.control.stop, 0, own_limit_s(input.study)};
    SharedWork shared;
    std::mutex mutex;
    std::size_t done = 0;
    input.control.report({.stage = "Sweeping " + counted(open.size(), "point", "points"), .share_done = 0});
    in_parallel(static_cast<int>(open.size()), core_count(), [&](int index) {
        auto outcome = alarm.token().stop_requested() ? std::nullopt
                                                      : run_point(grid, open[index], shared, alarm.token());
        if (!outcome)
            return;
        std::scoped_lock const lock{mutex};
        outcomes[open[index]] = std::move(*outcome);
        ++done;
        input.control.report({.stage = fmt::format("Swept {} of {} points", done, open.size()),
                              .share_done = static_cast<double>(done) / static_cast<double>(open.size())});
    });
    if (outcomes.empty() && alarm.token().stop_requested())
        throw Stopped{};
    result.status = done < open.size() ? Status::cancelled : Status::solved;
    if (done < open.size())
        lead_with(result.messages,
                  {.text = (input.control.stop.stop_requested()
                                ? "Stopped early"
                                : fmt::format("The time limit of {:g} s ended the sweep",
                                              input.study.time_limit_s)) +
                           ". The points done are kept, and the sweep can go on from them."});
    report_points(input, grid, outcomes, result);
}

Fields sweep_fields() {
    // The swept study has its own time and method.
    Fields common = list_of("studies").fields;
    for (auto& field : common)
        if (!field.group.empty())
            field.applies = [](Element const&) { return false; };
    return study_fields<SweepSettings>(SweepSettings::table(), std::move(common));
}

} // namespace

std::string charted_figure(Study const& sweep, std::vector<std::string> const& keys) {
    for (std::string const& key :
         {SweepSettings::of(sweep).figure, {"objective"}, {"survival_probability"}, {"losses_kw"}})
        if (std::ranges::count(keys, key) > 0)
            return key;
    return keys.empty() ? "" : keys.front();
}

StudyKind sweep_kind() {
    return {.key = "sweep",
            .label = "Sweep",
            .help = "Runs another study again and again while one or two numbers vary.",
            .fields = sweep_fields(),
            .validate = validate_sweep,
            .solve = solve_sweep,
            // Each point has had its own check.
            .audit = [](Project const&, Study const&, Result const&) { return Messages{}; },
            .present = sweep_page,
            .runs_others = true};
}

} // namespace islet
