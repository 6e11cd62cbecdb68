#include "studies/chance_schedule/chance_schedule.hpp"

#include "audit/reserve_audit.hpp"
#include "model/schema.hpp"
#include "studies/chance_schedule/confidence.hpp"
#include "studies/chance_schedule/validation.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/common/time_shares.hpp"

namespace islet {
namespace {

/// Of the time. The rest is for sampling.
constexpr double planning_share = 0.9;

Fields make_table() {
    using S = ChanceSettings;
    tables::Table table;
    table.group("Reserve");
    table.add(&S::confidence, "confidence", "Confidence", "",
              "The probability, as a share, that the reserve covers the net load in each period.",
              {0, 1, true});
    table.optional("automatic", &S::step_kw, "step_kw", "Power step", "kW",
                   "Each distribution is rounded to multiples of this.", tables::above_zero);
    table.count(&S::samples, "samples", "Samples", "",
                "How many draws a period test the plan's confidence; 0 for no test.", {0, 1e7});
    add_swarm_fields(table);
    table.count(&S::swarm_samples, "swarm_samples", "Swarm's samples", "",
                "How many draws a period the swarm sizes its reserve from.", {10, 1e6});
    table.group("Extra runs");
    table.add(&S::confidence_curve, "confidence_curve", "Cost curve", "",
              "Also finds the cheapest plan at each confidence from 50% to 100%.");
    table.cosmetic();
    return table.unnamed();
}

NetLoad net_load_of(StudyInput const& input) {
    require_model_fits(input.project, input.study);
    return {input, normal_topology(input.project, Circuit{input.project}),
            ChanceSettings::of(input.study).step_kw};
}

void add_notes(Project const& project, NetLoad const& net_load, Result& result) {
    result.messages.insert(result.messages.end(), net_load.warnings().begin(), net_load.warnings().end());
    if (std::ranges::all_of(net_load.sequences(),
                            [](Sequence const& each) { return each.probabilities().size() == 1; }))
        add_warning(result.messages,
                    "Nothing is uncertain, so no reserve is held. Give loads and renewables a "
                    "forecast error, or a turbine a Weibull shape.");
    if (!project.grids.empty())
        add_note(result.messages, "The grid trades energy but holds none of the reserve.")
            .at(ref_of(project.grids[0]));
}

/// Replaces the exact plan in `result` with the swarm's, unless the study ends before that has one.
void plan_by_swarm(StudyInput const& expected, NetLoad const& net_load, ChanceSettings const& settings,
                   Result& result) {
    RunControl const own_time = with_time_share(expected.control, planning_share);
    Result flown{.study = result.study,
                 .kind = result.kind,
                 .currency = result.currency,
                 .fingerprint = result.fingerprint,
                 .horizon = result.horizon};
    SwarmHistory history;
    Ending ending = Ending::stopped;
    try {
        auto const required_kw =
            net_load.sampled_required_kw(settings.confidence, static_cast<int>(settings.swarm_samples));
        OperatingProblem problem = reserve_problem({expected.project, expected.study, own_time}, required_kw);
        use_swarm(problem, settings, history);
        ending = plan_reserve(problem, required_kw, flown);
    } catch (Stopped const&) {
        flown.series = {};
    }
    if (flown.has_plan()) {
        report_swarm(history, ending, result.objective, flown);
    } else if (ending == Ending::stopped || ending == Ending::out_of_time) {
        report_unfinished(expected, "the swarm had a plan, so this is the exact method's", result);
        return;
    } else {
        flown.status = Status::no_plan;
        flown.messages = {
            {Severity::error,
             "The swarm found no commitment that holds the reserve that its samples ask for. "
             "Give it more particles or iterations, or use the exact method, which has a plan."}};
    }
    result = std::move(flown);
}

void solve(StudyInput const& input, Result& result) {
    auto const settings = ChanceSettings::of(input.study);
    input.control.report({"Convolving the distributions"});
    NetLoad const net_load = net_load_of(input);
    StudyInput const expected{net_load.expected(), input.study, input.control};
    auto const required_kw = net_load.required_kw(settings.confidence);
    RunControl const own_time = with_time_share(input.control, settings.swarms() ? 0.5 : planning_share);
    OperatingProblem const problem = reserve_problem({expected.project, input.study, own_time}, required_kw);
    Ending const ending = plan_reserve(problem, required_kw, result);
    if (!result.has_plan()) {
        explain_missing_plan(
            problem.input, ending, [&] { return diagnose(problem); }, result);
        if (ending != Ending::out_of_time)
            add_highest_confidence(expected, net_load, settings.confidence, result);
        if (input.control.stop.stop_requested())
            throw Stopped{};
        return;
    }
    set_status_of_plan(ending, input.study, result);
    if (settings.swarms())
        plan_by_swarm(expected, net_load, settings, result);
    if (!result.has_plan())
        return;
    add_energy_metrics(input.project, result);
    add_notes(input.project, net_load, result);
    input.control.report({.stage = "Sampling the net load", .objective = result.objective});
    sample_confidence(input, net_load, settings, result);
    call_reserve(expected, net_load, problem.topologies, result);
    warn_of_unformed_islands(input.project, *problem.topologies.front(), result);
    if (!settings.confidence_curve)
        return;
    if (input.preview)
        input.preview(result);
    add_confidence_curve(expected, net_load, settings.confidence, result);
}

Model model(StudyInput const& input) {
    NetLoad const net_load = net_load_of(input);
    return operating_model(reserve_problem({net_load.expected(), input.study, input.control},
                                           net_load.required_kw(ChanceSettings::of(input.study).confidence)));
}

} // namespace

Fields const& ChanceSettings::table() {
    static Fields const fields = make_table();
    return fields;
}

StudyKind chance_schedule_kind() {
    Fields fields = study_fields<ChanceSettings>(ChanceSettings::table(), list_of("studies").fields);
    fields.insert(std::ranges::find(fields, "method", &Field::key), grid_forming_field());
    return {"chance_schedule",
            "Chance schedule",
            "An island's cheapest commitment, with spinning reserve that covers the net load at a chosen "
            "confidence.",
            std::move(fields),
            DeviceUse::of_ac_network().taking<Truck, FlexibleLoad, DumpLoad>(),
            require_one_island,
            solve,
            audit_chance_schedule,
            present_chance_schedule,
            model,
            {{"Trace cost against confidence", "confidence_curve", true, "confidence_curve"}}};
}

} // namespace islet
