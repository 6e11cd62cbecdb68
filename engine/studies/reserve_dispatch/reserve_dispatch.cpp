#include "studies/reserve_dispatch/reserve_dispatch.hpp"

#include "model/limits.hpp"

#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/common/side_job.hpp"
#include "studies/common/time_shares.hpp"
#include "studies/reserve_dispatch/day_ahead.hpp"
#include "studies/reserve_dispatch/error_groups.hpp"
#include "studies/reserve_dispatch/score.hpp"

namespace islet {
namespace {

/// Of the time. The rest is for dispatching the day, and then the sampled days.
constexpr double day_ahead_share = 0.75;

void check_trips(Project const& project, Study const& study, Problems& problems) {
    std::vector<std::string> ids = ids_of(project.generators);
    for (auto const& more : {ids_of(project.batteries), ids_of(project.renewables)})
        ids.insert(ids.end(), more.begin(), more.end());
    auto const report = [&](std::string text) {
        problems.push_back(error_in(study, "trips", std::move(text)));
    };
    Value const trips = trips_field().get(study);
    for (auto const& trip : std::get<Records>(trips)) {
        auto const& id = std::get<std::string>(trip.at("element"));
        if (std::ranges::count(ids, id) == 0)
            report(fmt::format("{} is no generator, battery or renewable{}, and only those can trip.{}",
                               in_quotes(id),
                               named_grid(study).empty() ? "" : " of the feeder that is studied",
                               find_drawn(project, id) ? " For other faults, use a restoration study."
                                                       : suggestion(id, ids)));
        if (trip.contains("after_h") && std::get<double>(trip.at("after_h")) >= study.hours)
            report(
                fmt::format("{} would trip after {:g} h, but the study lasts {:g} h. Give an earlier time.",
                            in_quotes(id), std::get<double>(trip.at("after_h")), study.hours));
    }
}

Problems validate(Project const& project, Study const& study) {
    auto const settings = DispatchSettings::of(study);
    Problems problems;
    if (project.grids.empty())
        problems.push_back(error_in(
            study, "", "A reserve dispatch needs a grid. Add one, or use a chance schedule for an island."));
    else
        problems = project.grids.size() > 1 ? check_feeder_name(project, study, "")
                                            : require_one_island(project, study);
    if (std::fmod(study.step_min, settings.dispatch_step_min) != 0)
        problems.push_back(error_in(
            study, "dispatch_step_min",
            fmt::format(
                "A period of {:g} minutes is no whole number of {:g}-minute steps. Change one of them.",
                study.step_min, settings.dispatch_step_min)));
    check_trips(project, study, problems);
    return problems;
}

void require_fits(StudyInput const& input) {
    require_model_fits(input.project, input.study);
    double const steps = input.study.hours * 60 / DispatchSettings::of(input.study).dispatch_step_min;
    limits::require_memory(steps * (1000 + 8 * NetworkSolution::estimated_bytes(input.project, 1)),
                           "The dispatch of study " + in_quotes(input.study.id));
}

void add_plan_notes(RealTime const& layer, Result& result) {
    Result const& plan = layer.plan;
    if (plan.status == Status::optimal && plan.bound)
        add_note(result.messages, "The day-ahead plan is proven the cheapest. Real time "
                                  "cannot see ahead, so the total is no optimum.");
    for (Message message : plan.messages) {
        // The dispatch is replayed itself.
        if (message.text.starts_with("Replayed"))
            continue;
        message.period *= message.period < 0 ? 1 : layer.steps_a_period;
        message.text = "Day ahead: " + message.text;
        result.messages.push_back(std::move(message));
    }
    result.page.charts = plan.page.charts;
    result.metrics.insert(plan.metrics.lower_bound("exact_cost"), plan.metrics.upper_bound("exact_cost"));
    if (layer.settings.voltage_cost > 0 && layer.study.network == NetworkModel::copper_plate)
        add_warning(result.messages,
                    "A copper plate has no voltages, so the voltage penalty is not charged.");
    if (auto const warning = independence_warning(layer.project, layer.study, layer.forecast))
        result.messages.push_back(*warning);
    auto const lacks_forecast = [](auto const& element) { return !element.forecast; };
    if (layer.settings.real_time == RealTimeData::recorded &&
        (std::ranges::any_of(layer.project.loads, lacks_forecast) ||
         std::ranges::any_of(layer.project.renewables, [&](Renewable const& unit) {
             return lacks_forecast(unit) && !unit.wind_forecast;
         })))
        add_note(
            result.messages,
            "Where a load or renewable has no forecast, its record's mean over each period serves as one.");
}

void compare_with(Result const& other_plan, RealTime const& layer, Day const& day, Score const& score,
                  RunControl const& control, Result& result) {
    if (!other_plan.has_plan()) {
        add_warning(result.messages,
                    "No plan was found under the other reserve rule, so the rules are not compared.");
        return;
    }
    bool const shows_fixed = layer.rule == ReserveRule::fixed;
    RealTime const other{layer.project,
                         layer.study,
                         layer.forecast,
                         other_plan,
                         shows_fixed ? ReserveRule::boundaries : ReserveRule::fixed,
                         control};
    for (auto const& message : other_plan.messages)
        if ((message.severity == Severity::warning && !message.text.starts_with("Replayed")) ||
            message.text.starts_with("The time limit"))
            add_note(result.messages, "Under the other rule ({}): {}",
                     lower_case(rule_label(other.rule, other.settings)), message.text);
    result.page.tables = {
        layer_cost_table({{&layer, score}, {&other, score_of(other, day, other.run(day, false, control))}})};
    compare_rules(shows_fixed ? other : layer, shows_fixed ? layer : other, control, result);
}

void solve(StudyInput const& input, Result& result) {
    require_fits(input);
    auto const settings = DispatchSettings::of(input.study);
    Day const forecast = forecast_day(input.project, input.study);
    Project const expected = forecast_project(input.project, input.study, forecast);
    ErrorGroups const groups{input.project};
    RunControl const own_time = with_time_share(input.control, day_ahead_share);
    StudyInput const day_ahead{expected, input.study, own_time};
    std::optional<SideJob> other;
    if (settings.sampled_days > 0)
        other.emplace(own_time, [&](RunControl const& quiet) {
            return plan_day_ahead({expected, input.study, quiet}, groups,
                                  settings.reserve_rule == ReserveRule::fixed ? ReserveRule::boundaries
                                                                              : ReserveRule::fixed,
                                  false);
        });
    Result const plan = plan_day_ahead(day_ahead, groups, settings.reserve_rule, settings.swarms());
    if (!plan.has_plan()) {
        result.status = plan.status;
        result.messages = plan.messages;
        return;
    }

    Day day = settings.real_time == RealTimeData::recorded
                  ? recorded_day(input.project, input.study)
                  : sampled_day(input.project, input.study, forecast, 0);
    apply_trips(input.project, input.study, day);
    std::string const remedy = ": the network cannot carry what is asked of it. Look for a forecast error or "
                               "a recorded value that is far too large.";
    try {
        RealTime const layer{input.project, input.study,           forecast,
                             plan,          settings.reserve_rule, input.control};
        // One day takes a moment, so a plan that was stopped early is still dispatched.
        RunControl const unstoppable{.deadline = input.control.deadline};
        Dispatch dispatch = layer.run(day, true, unstoppable);
        Score const score = score_of(layer, day, dispatch);
        Score const following = score_of(layer, forecast, layer.run(forecast, false, unstoppable));
        result.metrics = {{"following_cost", following.real_time_cost()}, {"following_fopp", following.fopp}};
        result.status = plan.status == Status::cancelled ? Status::cancelled : Status::feasible;
        add_plan_notes(layer, result);
        store_day(layer, day, std::move(dispatch), score, unstoppable, result);
        result.page.tables = {layer_cost_table({{&layer, score}})};
        if (other && input.preview)
            input.preview(result);
        try {
            if (other)
                compare_with(other->take(), layer, day, score, input.control, result);
        } catch (Stopped const&) {
            report_unfinished(input,
                              result.metrics.contains("fixed_cost")
                                  ? "the rules were compared at equal reserve"
                                  : "the rules were compared",
                              result);
        }
    } catch (Collapse const& collapse) {
        if (!result.has_plan())
            result.status = Status::no_plan;
        result.messages.push_back(
            {result.has_plan() ? Severity::warning : Severity::error,
             collapse.what() +
                 std::string{result.has_plan() ? " on a sampled day, so the rules are not compared" : ""} +
                 remedy});
    }
}

Model model(StudyInput const& input) {
    require_fits(input);
    Project const expected =
        forecast_project(input.project, input.study, forecast_day(input.project, input.study));
    return day_ahead_model({expected, input.study, input.control}, ErrorGroups{input.project});
}

} // namespace

StudyKind reserve_dispatch_kind() {
    Fields fields = study_fields<DispatchSettings>(DispatchSettings::table(), list_of("studies").fields);
    fields.insert(std::ranges::find(fields, "Penalties", &Field::group), trips_field());
    return {"reserve_dispatch",
            "Reserve dispatch",
            "A day-ahead plan with reserve boundaries, then a dispatch every five minutes against errors and "
            "outages.",
            std::move(fields),
            DeviceUse::of_ac_network().taking<Truck>(),
            validate,
            solve,
            [](Project const& project, Study const& study, Result const& result) {
                return audit_real_time(project, study, result, dispatch_prices(project, study));
            },
            present_reserve_dispatch,
            model};
}

} // namespace islet
