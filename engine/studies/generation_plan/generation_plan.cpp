#include "studies/study_kind.hpp"

#include "audit/planning_audit.hpp"
#include "model/limits.hpp"
#include "model/text.hpp"
#include "network/network_solution.hpp"
#include "studies/generation_plan/generation_result.hpp"
#include "studies/planning/finishing.hpp"
#include "studies/planning/record_notes.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

Problems validate(Project const& project, Study const& study) {
    auto const settings = GenerationSettings::of(study);
    Problems problems = check_feeder(project, study, settings.grid);
    if (!problems.empty())
        return problems;
    auto const report = [&](std::string text) { problems.push_back(error_in(study, "", std::move(text))); };
    auto const sites = feeder_project(project, settings.grid).sites;
    if (sites.empty())
        report("The feeder has no candidate site. Place a site on each bus at which the plan may build.");
    bool has_type = false, has_candidate = false;
    for (auto const& type : project.equipment_types) {
        if (type.kind == Technology::battery || type.most_units == 0)
            continue;
        has_type = true;
        bool const has_site =
            std::ranges::any_of(sites, [&](Site const& site) { return can_build(site, type); });
        has_candidate = has_candidate || has_site;
        if (!type.rating_kw || !type.capital_per_kw)
            problems.push_back({Severity::error,
                                {"equipment_types", type.id},
                                type.rating_kw ? "capital_per_kw" : "rating_kw",
                                "A generation plan needs this figure. Give it, or set most_units to 0."});
        else if (!has_site && !sites.empty())
            problems.push_back(
                {Severity::warning,
                 {"equipment_types", type.id},
                 "",
                 type.kind == Technology::generator
                     ? "No site takes generators, so it is never built."
                     : fmt::format("No site has {}, so it is never built. Import weather for a site.",
                                   type.kind == Technology::wind ? "a wind speed" : "an irradiance")});
    }
    if (!has_type)
        report("The project has no type of generator, turbine or PV to buy. Offer some to plans from the "
               "equipment catalogue.");
    else if (!has_candidate && !sites.empty())
        report("No site can take any of the equipment types. Give the sites weather, or let them take "
               "generators.");
    return problems;
}

/// Owns what a run refers to.
struct Setting {
    explicit Setting(StudyInput const& input)
        : settings{GenerationSettings::of(input.study)},
          project{feeder_project(input.project, settings.grid)}, feeder{project},
          portfolio{feeder, settings, Horizon::of(project.info, input.study)}, model{portfolio, settings} {}

    GenerationSettings settings;
    Project project;
    Feeder feeder;
    Portfolio portfolio;
    GenerationModel model;
};

void require_fits(StudyInput const& input) {
    int const periods = Horizon::of(input.project.info, input.study).periods;
    std::size_t const candidates = input.project.sites.size() * input.project.equipment_types.size();
    limits::require_memory(NetworkSolution::estimated_bytes(input.project, periods) +
                               (48.0 * static_cast<double>(candidates) + 500) * periods,
                           "Study " + in_quotes(input.study.id));
}

Table comparison(StudyInput const& input, Setting const& setting, GenerationPlan const& chosen,
                 TimeBudget& budget, Result const& result) {
    Table table = script_table("sets", "The three sets compared",
                               {{"Set", "", 0, "set"},
                                {"Built", "kW", 0, "built_kw"},
                                {"Investment", result.currency, 0, "investment"},
                                {"Objective", result.currency, 0, "objective"},
                                {"Cost as recorded", result.currency, 0, "replayed_cost"},
                                {"Hours in the set", "%", 1, "percent_in_set"},
                                {"Past a limit", "h", 1, "violation_hours"},
                                {"Remark", "", 0, "remark"}});
    for (auto const& [kind, name] :
         {std::pair{SetKind::mixture, "mixture"}, {SetKind::budget, "budget"}, {SetKind::box, "box"}}) {
        GenerationSettings settings = setting.settings;
        settings.set = kind;
        auto& row = table.rows.emplace_back(table.columns.size());
        row.front() = name;
        row.back() = budget.spent() && !budget.stopped() ? "out of time" : "stopped";
        if (kind != chosen.kind && budget.spent())
            continue;
        try {
            GenerationPlan const plan =
                kind == chosen.kind
                    ? chosen
                    : plan_generation(input, setting.portfolio, setting.model, settings, budget);
            GenerationRun const run{setting.portfolio, setting.model, settings, plan};
            if (plan.solution.outcome == Outcome::infeasible)
                row.back() = "no plan withstands it";
            if (plan.hours.empty())
                continue;
            double built_kw = sum_of(setting.portfolio.plants, [&](auto const& plant) {
                return plant.type ? plant.units(run.choice()) * plant.rating_kw : 0;
            });
            row = {name,
                   built_kw,
                   run.building_costs().at("investment"),
                   plan.solution.objective,
                   run.replayed_cost(),
                   100 * plan.share_inside,
                   plan.broken_periods() * result.horizon.step_h(),
                   plan.solution.outcome == Outcome::optimal ? "" : "not proven"};
        } catch (Stopped const&) {
            continue;
        }
    }
    return table;
}

void solve(StudyInput const& input, Result& result) {
    require_fits(input);
    Setting const setting{input};
    // The rest is for the replay of every hour, and for the exact flows of the result.
    TimeBudget budget{input.control,
                      0.8 * input.control.deadline.remaining_s() - finishing_s(setting.project, input.study)};
    GenerationPlan const plan =
        plan_generation(input, setting.portfolio, setting.model, setting.settings, budget);
    GenerationRun const run{setting.portfolio, setting.model, setting.settings, plan};
    if (plan.hours.empty()) {
        input.control.throw_if_stopped();
        bool const is_infeasible = plan.solution.outcome == Outcome::infeasible;
        result.status = is_infeasible ? Status::infeasible : Status::no_plan;
        result.messages = {
            is_infeasible
                ? infeasibility_message(run)
                : Message{
                      Severity::error,
                      budget.spent()
                          ? "The time ran out before a plan withstood the whole set. Raise the time limit."
                          : "The solver found no plan. Look for figures of very different sizes."}};
        return;
    }
    bool const is_climbed = !plan.parts.front().set.axes.empty();
    bool const is_proven = plan.solution.outcome == Outcome::optimal && plan.held_periods.empty() &&
                           !is_climbed &&
                           plan.broken_periods() <= periods_allowed(setting.settings, result.horizon.periods);
    if (is_climbed)
        add_note(result.messages,
                 "The worst cases of this norm were found by climbing, and are not proven the worst.");
    result.status = is_proven ? Status::optimal : (budget.stopped() ? Status::cancelled : Status::feasible);
    if (plan.solution.outcome != Outcome::optimal)
        add_warning(
            result.messages,
            "The search ended before it had proven this plan the best. It does withstand the whole set.");
    if (setting.settings.hold_every_hour && plan.broken_periods() > 0 && !plan.cannot_hold && budget.spent())
        add_warning(result.messages, "The search ended before the plan was made to hold in every hour.");
    store_generation(run, input.project, result);
    if (!result.has_plan())
        return;
    add_robustness(run, result);
    for (auto const& notes : {record_notes(input.project, result.horizon, setting.portfolio.inputs),
                              feeder_notes(input.project, setting.project)})
        append(result.messages, notes);
    if (setting.settings.compare_sets && input.preview)
        input.preview(result);
    if (setting.settings.compare_sets)
        result.page.tables.push_back(comparison(input, setting, plan, budget, result));
}

Messages check(Project const& project, Study const& study, Result const& result) {
    auto const settings = GenerationSettings::of(study);
    return audit_generation_plan(planned_feeder(project, study, result), study, result,
                                 {settings.years, settings.discount_rate}, settings.islanding_share);
}

Model last_master(StudyInput const& input) {
    require_fits(input);
    TimeBudget budget{input.control};
    Setting const setting{input};
    return plan_generation(input, setting.portfolio, setting.model, setting.settings, budget).solution.master;
}

} // namespace

StudyKind generation_plan_kind() {
    return {
        "generation_plan",
        "Generation plan",
        "Which generators, turbines and PV to build at which sites, to withstand the worst load and weather.",
        study_fields<GenerationSettings>(GenerationSettings::table(), planning_study_fields({"network"})),
        planning_devices(),
        validate,
        solve,
        check,
        [](Project const& project, Study const& study, Result const& result) {
            return present_generation(planned_feeder(project, study, result), GenerationSettings::of(study),
                                      result);
        },
        last_master,
        {{"Compare the three sets", "compare_sets", true, "sets"}},
        8760,
        true};
}

} // namespace islet
