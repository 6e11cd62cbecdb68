#include "report/reported_run.hpp"

#include "io/project_json.hpp"
#include "studies/designed_sizes.hpp"
#include "studies/run_study.hpp"
#include "studies/study_kind.hpp"
#include "studies/sweep/grid_of_points.hpp"

#include <ranges>

namespace islet {
namespace {

/// A damaged run is as good as none: the study is run again.
std::optional<Run> if_sound(ListedRun const& run) {
    try {
        return run.load();
    } catch (InputError const&) {
        return std::nullopt;
    }
}

} // namespace

ReportedRun ReportedRun::of(Run const& run, Project const& project) {
    Result const& result = *run.result;
    Study const* now = find_by_id(project.studies, result.study);
    Study const study_now = now ? *now : single_power_flow();
    ReportedRun reported{run.result, run.created, run.version};
    std::string const fingerprint = fingerprint_of(project, study_now);
    reported.is_current = study_now.id == result.study && result.is_for(fingerprint);
    // The project's own copy has the drawing as it is now.
    reported.inputs =
        reported.is_current && fingerprint == result.fingerprint ? project : read_project_json(*run.inputs);
    reported.inputs.site_plans.clear();
    reported.operated = result.applied_to(reported.inputs);
    Study const* study = find_by_id(reported.inputs.studies, result.study);
    reported.study = study ? *study : single_power_flow();
    return reported;
}

bool ReportedRun::simplifies_network() const {
    Study const* swept = swept_study(inputs, study);
    Study const& solved = swept ? *swept : study;
    Field const& network = *find_field(fields_of("studies", solved), "network");
    return solved.network != NetworkModel::ac && (!network.applies || network.applies(solved));
}

std::optional<Run> current_run(RunList const& runs, Project const& project, Study const& study) {
    std::string const fingerprint = fingerprint_of(project, study);
    for (auto const& listed : runs | std::views::reverse) {
        Result const& result = listed.outline;
        auto const done = result.metrics.find("points_done"), all = result.metrics.find("points");
        bool const is_shard =
            done != result.metrics.end() && all != result.metrics.end() && done->second < all->second;
        if (result.study == study.id && result.is_for(fingerprint) && !is_shard &&
            result.status != Status::cancelled && result.status != Status::failed)
            if (auto run = if_sound(listed))
                return run;
    }
    return std::nullopt;
}

std::vector<std::shared_ptr<Result const>> reusable_results(RunList const& runs, Project const& project,
                                                            Study const& study) {
    std::vector<std::shared_ptr<Result const>> results;
    if (runs.empty() || (study.kind != "sweep" && !design_for(project, study)))
        return results;
    std::string const own = fingerprint_of(project, study);
    for (auto const& listed : runs)
        if (auto const run = listed.outline.kind == "sweep" && listed.outline.fingerprint == own
                                 ? if_sound(listed)
                                 : std::nullopt)
            results.push_back(run->result);
    for (auto const& design : project.studies) {
        if (design.kind != "lifecycle_design")
            continue;
        std::string const inputs = fingerprint_of(project, design);
        auto const newest = std::find_if(runs.rbegin(), runs.rend(), [&](ListedRun const& run) {
            return run.outline.kind == design.kind && run.outline.is_for(inputs) && run.has_plan &&
                   run.outline.status != Status::cancelled;
        });
        if (auto const run = newest == runs.rend() ? std::nullopt : if_sound(*newest))
            results.push_back(run->result);
    }
    return results;
}

} // namespace islet
