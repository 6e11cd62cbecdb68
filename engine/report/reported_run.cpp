#include "report/reported_run.hpp"

#include "io/project_json.hpp"
#include "studies/run_study.hpp"
#include "studies/study_kind.hpp"
#include "studies/sweep/grid_of_points.hpp"

namespace islet {

ReportedRun ReportedRun::of(Run const& run, Project const& project) {
    Result const& result = *run.result;
    Study const* now = find_by_id(project.studies, result.study);
    Study const study_now = now ? *now : single_power_flow();
    ReportedRun reported{run.result, run.created};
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

Run const* current_run(std::vector<Run> const& runs, Project const& project, Study const& study) {
    std::string const fingerprint = fingerprint_of(project, study);
    auto const found = std::find_if(runs.rbegin(), runs.rend(), [&](Run const& run) {
        Result const& result = *run.result;
        auto const done = result.metrics.find("points_done"), all = result.metrics.find("points");
        bool const is_shard =
            done != result.metrics.end() && all != result.metrics.end() && done->second < all->second;
        return result.study == study.id && result.is_for(fingerprint) && !is_shard &&
               result.status != Status::cancelled && result.status != Status::failed;
    });
    return found == runs.rend() ? nullptr : &*found;
}

} // namespace islet
