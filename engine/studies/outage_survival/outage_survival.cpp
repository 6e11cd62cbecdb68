#include "studies/study_kind.hpp"

#include "audit/design_audit.hpp"

#include "model/text.hpp"
#include "studies/common/alarm.hpp"
#include "studies/common/settings.hpp"
#include "studies/outage_survival/chances.hpp"
#include "studies/planning/finishing.hpp"
#include "studies/sweep/shared_work.hpp"
#include "studies/year/year_planner.hpp"

#include <fmt/format.h>

#include <utility>

namespace islet {
namespace {

struct SurvivalSettings : Element {
    double outage_hours = 24;
    std::optional<double> longest_h;
    Priority priority = Priority::generators_first;
    double standby_soc = 0;
    double samples = 16;

    static Fields const& table() {
        static Fields const fields = [] {
            using S = SurvivalSettings;
            tables::Table table;
            table.group("Outage");
            table.add(&S::outage_hours, "outage_hours", "Outage of interest", "h",
                      "The length that the headline and the map by month and hour are for.", {0, 8760, true});
            table.optional(
                "automatic", &S::longest_h, "longest_h", "Followed for", "h",
                "How long each outage is followed. Left out, a week or twice the outage of interest, "
                "whichever is longer.",
                {0, 8760, true});
            table.add(&S::priority, "priority", "Priority", "",
                      "Generators first keeps the batteries full as a reserve. Batteries first saves fuel.",
                      tables::any,
                      {{"generators_first", "Generators first"}, {"batteries_first", "Batteries first"}});
            table.add(&S::standby_soc, "standby_soc", "Charge kept back", "",
                      "Normal operation keeps the batteries above this state of charge, so that an outage "
                      "finds it there.",
                      tables::share);
            table.group("Method");
            table.count(&S::samples, "samples", "Failure samples", "",
                        "Cases of generator failure for each start.", {1, 10000});
            return table.unnamed();
        }();
        return fields;
    }
    static SurvivalSettings of(Study const& study) { return settings_of<SurvivalSettings>(table(), study); }
};

OutageOptions outage_options(Study const& study) {
    SurvivalSettings const settings = SurvivalSettings::of(study);
    auto const periods = [&](double hours) {
        return static_cast<int>(std::ceil(hours * 60 / study.step_min - roundoff));
    };
    return {settings.priority, periods(settings.outage_hours),
            periods(settings.longest_h.value_or(std::max(168.0, 2 * settings.outage_hours))),
            static_cast<int>(settings.samples), static_cast<int>(study.seed)};
}

Problems validate_survival(Project const& project, Study const& study) {
    Problems problems = validate_year(project, study);
    SurvivalSettings const settings = SurvivalSettings::of(study);
    ElementRef const element = ref_of(study);
    if (std::ranges::none_of(project.loads, &Load::critical))
        problems.push_back(error_in(
            element, "",
            "No load is critical, so there is nothing to keep alive. Mark the loads that must be served."));
    if (settings.longest_h.value_or(settings.outage_hours) < settings.outage_hours)
        problems.push_back(
            error_in(element, "longest_h",
                     "That is shorter than the outage of interest. Lengthen it, or leave it out."));
    if (std::abs(std::remainder(60 * settings.outage_hours, study.step_min)) > solver_tolerance ||
        settings.outage_hours < 0.01)
        problems.push_back(
            error_in(element, "outage_hours", "That is not a whole number of steps. Round it."));
    for (auto const& battery : project.batteries)
        if (settings.standby_soc > battery.soc_max)
            problems.push_back(error_in(element, "standby_soc",
                                        fmt::format("Battery {} is never above {}. Keep less back.",
                                                    in_quotes(battery.id), exact(battery.soc_max))));
    return problems;
}

Project in_normal_operation(Project project, Study const& study) {
    for (auto& battery : project.batteries)
        battery.soc_min = std::max(battery.soc_min, SurvivalSettings::of(study).standby_soc);
    return project;
}

/// Without what counts only in an outage, so that the points of a sweep over it share one normal year.
std::pair<Project, Study> normal_inputs(StudyInput const& input) {
    Project project = in_normal_operation(input.project, input.study);
    project.studies.clear();
    for (auto& unit : project.generators) {
        unit.tank_l = unit.mtbf_h = std::nullopt;
        unit.forced_outage_rate = unit.start_failure = 0;
    }
    Study study = input.study;
    std::erase_if(study.settings, [](auto const& setting) {
        return find_field(SurvivalSettings::table(), setting.first) != nullptr;
    });
    return {std::move(project), std::move(study)};
}

YearPlan plan_normal_year(StudyInput const& input, RunControl const& control) {
    auto const inputs = normal_inputs(input);
    int const periods = Horizon::of(input.project.info, input.study).periods;
    return SharedWork::once(inputs, 2 * NetworkSolution::estimated_bytes(input.project, periods), [&] {
        YearSpec spec{inputs.first, inputs.second, {}, {1, 0}};
        spec.keeps_initial_charge = true;
        return YearPlanner{std::move(spec), control}.plan(
            {.stage = "Operating the normal year", .is_main = true});
    });
}

/// With as many of the study's samples as there is time for, which it then states.
Chances chances_in_time(std::vector<CriticalIsland> const& islands, Horizon const& horizon,
                        OutageOptions& options, RunControl const& control) {
    int const wanted = std::exchange(options.samples, 1);
    Alarm const alarm{control.stop, stop_grace_s()};
    Deadline const clock;
    Chances chances =
        chances_of(islands, horizon, options, {.stop = alarm.token(), .deadline = control.deadline});
    if (chances.standard_error == 0) {
        options.samples = wanted; // No generator can fail.
        return chances;
    }
    // That trial also ran the case with no failure, so it overstates what a sample takes.
    OutageOptions fuller = options;
    fuller.samples =
        static_cast<int>(std::clamp(control.deadline.remaining_s() / clock.elapsed_s(), 1.0, 1.0 * wanted));
    try {
        if (fuller.samples > 1)
            chances = chances_of(islands, horizon, fuller, control);
    } catch (Stopped const&) {
        return chances;
    }
    options = fuller;
    return chances;
}

void solve_survival(StudyInput const& input, Result& result) {
    RunControl const control = with_time_to_finish(input);
    YearPlan normal = plan_normal_year(input, control);
    if (!normal.exists()) {
        explain_missing_year(normal, false, result);
        return;
    }
    result.series = std::move(normal.year.series);
    result.messages = std::move(normal.year.messages);
    append(result.messages, year_input_notes(input.project, result.horizon));
    if (is_cut_short(normal.ending) || normal.was_hurried)
        result.messages.push_back(
            {Severity::warning, cut_short_text(input.study, control) +
                                    " before the normal year was run at least cost. The chances are those "
                                    "of a valid year, whose batteries may be charged differently."});
    result.metrics = normal.year.metrics;
    result.metrics["normal_year_cost"] = normal.cash.present_cost();
    control.report({.stage = "Running the outages"});
    OutageOptions options = outage_options(input.study);
    int const wanted = options.samples;
    Chances const chances = chances_in_time(critical_islands(input.project, input.study, result),
                                            result.horizon, options, input.control);
    if (options.samples < wanted)
        add_warning(result.messages,
                    "{} before all failures were sampled. Each start has {} of the {} samples, and the "
                    "standard error allows for that.",
                    cut_short_text(input.study, control), options.samples, wanted);
    report_chances(chances, options, result);
    result.status = control.stop.stop_requested() ? Status::cancelled : Status::solved;
}

} // namespace

StudyKind outage_survival_kind() {
    return {.key = "outage_survival",
            .label = "Outage survival",
            .help = "How long the critical loads last if the grid fails, from every hour of the year.",
            .fields = study_fields<SurvivalSettings>(SurvivalSettings::table(), year_fields()),
            .devices = DeviceUse::of_ac_network().taking<FlexibleLoad, DumpLoad>(),
            .validate = validate_survival,
            .solve = solve_survival,
            .audit =
                [](Project const& project, Study const& study, Result const& result) {
                    Messages const faults = audit_year(in_normal_operation(project, study), study, result);
                    return faults.empty() ? audit_survival(project, result) : faults;
                },
            .present = survival_page,
            .usual_hours = 8760,
            .settles_bills = true};
}

} // namespace islet
