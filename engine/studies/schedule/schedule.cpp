#include "studies/schedule/schedule.hpp"

#include "audit/audit.hpp"
#include "formulation/devices.hpp"
#include "model/schema.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/common/operate.hpp"
#include "studies/common/shared_bus.hpp"

namespace islet {
namespace {

OperatingProblem problem_of(StudyInput const& input) {
    require_model_fits(input.project, input.study);
    SearchOptions options = search_options(input.study);
    options.dives = !input.project.trucks.empty();
    return {input, normal_topologies(input.project, input.study),
            [&study = input.study](Operation& operation) {
                formulate_devices(operation);
                keep_islands_formed(operation, study);
            },
            options};
}

void solve(StudyInput const& input, Result& result) {
    OperatingProblem const problem = problem_of(input);
    Ending const ending = operate_or_explain(problem, result);
    if (!result.has_plan())
        return;
    set_status_of_plan(ending, input.study, result);
    add_energy_metrics(input.project, result);
    warn_of_unformed_islands(input.project, *problem.topologies.front(), result);
}

Problems validate(Project const& project, Study const& study) {
    return study.network == NetworkModel::copper_plate ? Problems{} : grids_sharing_a_bus(project);
}

} // namespace

StudyKind schedule_kind() {
    Fields fields = list_of("studies").fields;
    fields.push_back(grid_forming_field());
    return {"schedule",
            "Schedule",
            "The cheapest commitment and dispatch within every limit.",
            std::move(fields),
            DeviceUse::of_ac_network().taking<Truck, Converter, FlexibleLoad, DumpLoad>(),
            validate,
            solve,
            audit_plan,
            present_schedule,
            [](StudyInput const& input) { return operating_model(problem_of(input)); }};
}

} // namespace islet
