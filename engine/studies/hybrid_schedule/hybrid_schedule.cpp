#include "studies/hybrid_schedule/hybrid_schedule.hpp"

#include "model/parallel.hpp"
#include "model/schema.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/common/shared_bus.hpp"
#include "studies/common/side_job.hpp"
#include "studies/common/time_shares.hpp"
#include "studies/hybrid_schedule/area_project.hpp"
#include "studies/hybrid_schedule/forecasts.hpp"
#include "studies/hybrid_schedule/stages.hpp"

namespace islet {
namespace {

/// Of the time. The rest is for the correction, and what that leaves for comparing the forecasts.
constexpr double day_ahead_share = 0.65;

Problems validate(Project const& project, Study const& study) {
    Problems problems =
        study.network == NetworkModel::copper_plate ? Problems{} : grids_sharing_a_bus(project);
    if (HybridSettings::of(study).method != Coordination::admm)
        return problems;
    auto const refuse = [&](std::string const& why) {
        problems.push_back(error_in(study, "method", why + ", or use the central method."));
    };
    if (std::ranges::none_of(project.converters,
                             [&](Converter const& each) { return is_interlink(project, each); }))
        refuse("ADMM divides the project at its AC/DC converters, and it has none. Add one");
    if (!project.trucks.empty())
        refuse("A truck belongs to no one area. Remove the trucks");
    Topology const topology = normal_topology(project, Circuit{project});
    if (auto const dead = std::ranges::find(topology.island_of, Topology::dead);
        dead != topology.island_of.end())
        refuse(fmt::format("Bus {} is dead, which an area on its own could not tell. Connect it",
                           in_quotes(project.buses[dead - topology.island_of.begin()].id)));
    return problems;
}

Result plan_with_central_beside(StudyInput const& input) {
    SideJob job{input.control, [&](RunControl const& quiet) {
                    return plan_centrally({input.project, input.study, quiet});
                }};
    auto const unless_stopped = [](auto const& planner) -> std::optional<Result> {
        try {
            return planner();
        } catch (Stopped const&) {
            return std::nullopt;
        }
    };
    auto by_areas = unless_stopped([&] { return plan_by_admm(input); });
    Result central = unless_stopped([&] { return job.take(); }).value_or(Result{.status = Status::no_plan});
    if (!by_areas && central.has_plan()) {
        report_unfinished(input, "the areas agreed, so the day-ahead plan is the central one", central);
        return central;
    }
    if (!by_areas)
        throw Stopped{};
    Result plan = std::move(*by_areas);
    if (!central.has_plan())
        return plan.has_plan() || central.messages.empty() ? plan : central;
    if (!plan.has_plan())
        return plan;
    double const gap =
        (*plan.objective - *central.objective) / std::max(std::abs(*central.objective), negligible_share);
    plan.metrics.insert({{"central_cost", *central.objective}, {"admm_gap", gap}});
    bool const is_far = gap > coarse_gap;
    plan.messages.push_back(
        {is_far ? Severity::warning : Severity::note,
         fmt::format(
             "After {:g} iterations of ADMM, the areas' own plans cost {}% {} than the central one.{}",
             plan.metrics["admm_iterations"], fixed(100 * std::abs(gap), 3), gap < 0 ? "less" : "more",
             is_far ? " ADMM has no guarantee with starts and stops, or where wasting power pays; prefer the "
                      "central method here."
                    : "")});
    return plan;
}

struct ModelCosts {
    std::optional<double> day_ahead, total;
    /// Of what happened, without the premium.
    double at_day_ahead_prices = 0;
};

ModelCosts costs_of(Result const& plan, Result const& corrected) {
    auto const premium = corrected.costs.find("imbalance");
    return {plan.objective, corrected.objective,
            corrected.objective.value_or(infinity) -
                (premium == corrected.costs.end() ? 0 : premium->second)};
}

void compare_forecasts(StudyInput const& input, Project const& actual, ModelCosts const& shown,
                       Result& result) {
    ForecastModel const own = HybridSettings::of(input.study).forecast_model;
    std::array<ModelCosts, forecast_models.size()> costs;
    input.control.report({"Comparing the forecast models"});
    RunControl const quiet = input.control.quiet();
    in_parallel(static_cast<int>(costs.size()), core_count(), [&](int index) {
        ForecastModel const model = forecast_models.at(index);
        if (model == own) {
            costs.at(index) = shown;
            return;
        }
        Project const foreseen = foreseen_project(input.project, input.study, model);
        quiet.throw_if_stopped();
        Result const plan = plan_centrally({foreseen, input.study, quiet});
        costs.at(index) = costs_of(plan, plan.has_plan() && model != ForecastModel::perfect
                                             ? correct_in_real_time({actual, input.study, quiet}, plan)
                                             : plan);
    });
    // A search that was cut short would make its model look dear.
    if (input.control.is_spent())
        throw Stopped{};
    // Whatever happened under another model is a plan that perfect foresight could have made.
    ModelCosts& perfect = costs.back();
    if (own != ForecastModel::perfect && perfect.total)
        perfect.day_ahead = perfect.total =
            std::ranges::min(costs, {}, &ModelCosts::at_day_ahead_prices).at_day_ahead_prices;

    Table table = script_table("forecasts", "Cost under each forecast model",
                               {{"Model", "", 0, "model"},
                                {"Day ahead", result.currency, 2, "day_ahead_cost"},
                                {"Adjustment", result.currency, 2, "adjustment_cost"},
                                {"Total", result.currency, 2, "total_cost"}});
    for (std::size_t index = 0; index < costs.size(); ++index) {
        auto const [day_ahead, total, unused] = costs.at(index);
        table.rows.push_back({choice_of(forecast_models.at(index)).label,
                              day_ahead ? Cell{*day_ahead} : Cell{},
                              total ? Cell{*total - *day_ahead} : Cell{}, total ? Cell{*total} : Cell{}});
        if (!total)
            add_warning(result.messages, "No plan was found under the {} model.",
                        lower_case(choice_of(forecast_models.at(index)).label));
    }
    result.page.tables.push_back(std::move(table));
}

void store_forecasts(Project const& project, Study const& study, Result& result) {
    for (auto const& unit : project.renewables)
        for (ForecastModel const model : std::span{forecast_models}.first(3))
            result.series.set({"renewables", unit.id, choice_of(model).key + "_kw"},
                              expected_kw(project, study, unit, model));
    auto const has_forecast = [](Renewable const& unit) { return unit.forecast || unit.wind_forecast; };
    if (!project.renewables.empty() && std::ranges::none_of(project.renewables, has_forecast))
        add_note(result.messages, "No renewable has a forecast apart from its profile or wind speed, so what "
                                  "happens is the deterministic forecast.");
}

/// `shown` is the corrected day, or the day-ahead plan itself.
void store(StudyInput const& input, Result const& plan, Result const& shown, Result& result) {
    result.status = plan.status == Status::cancelled ? plan.status : shown.status;
    result.objective = shown.objective;
    result.costs = shown.costs;
    result.metrics = shown.metrics;
    result.series = shown.series;
    result.page.charts = plan.page.charts;
    result.messages = plan.messages;
    for (auto const& [name, value] : plan.metrics)
        if (name.starts_with("admm") || name == "central_cost")
            result.metrics[name] = value;
    result.metrics["day_ahead_cost"] = *plan.objective;
    if (&shown != &plan) {
        lead_with(result.messages,
                  {Severity::note, "The plan and its correction are valid. The plan could not "
                                   "know what happened, so their total is no optimum."});
        append(result.messages, shown.messages);
        result.metrics["adjustment_cost"] = *shown.objective - *plan.objective;
        store_forecasts(input.project, input.study, result);
    }
    add_energy_metrics(input.project, result);
    warn_of_unformed_islands(input.project, normal_topology(input.project, Circuit{input.project}), result);
}

/// Nothing if the study ends first.
std::optional<Result> correct_in_time(StudyInput const& actual, Result const& plan) {
    try {
        actual.control.throw_if_stopped();
        Result corrected = correct_in_real_time(actual, plan);
        if (corrected.has_plan() || corrected.status == Status::infeasible || !actual.control.is_spent())
            return corrected;
        return std::nullopt;
    } catch (Stopped const&) {
        return std::nullopt;
    }
}

void solve(StudyInput const& input, Result& result) {
    require_model_fits(input.project, input.study);
    auto const settings = HybridSettings::of(input.study);
    Project const foreseen = foreseen_project(input.project, input.study, settings.forecast_model),
                  actual = foreseen_project(input.project, input.study, ForecastModel::perfect);
    RunControl const own_time = with_time_share(input.control, day_ahead_share);
    StudyInput const day_ahead{foreseen, input.study, own_time};
    Result const plan = settings.method == Coordination::admm ? plan_with_central_beside(day_ahead)
                                                              : plan_centrally(day_ahead);
    if (plan.has_plan() && input.preview) {
        Result interim = result;
        store(input, plan, plan, interim);
        input.preview(std::move(interim));
    }
    auto const corrected =
        plan.has_plan() ? correct_in_time({actual, input.study, input.control}, plan) : plan;
    if (corrected && !corrected->has_plan()) {
        result.status = corrected->status;
        result.messages = corrected->messages;
        return;
    }
    store(input, plan, corrected ? *corrected : plan, result);
    if (!corrected) {
        report_unfinished(
            input, "the plan was corrected in real time, so this is the day-ahead plan on its forecast",
            result);
        return;
    }
    if (!settings.compare_forecasts)
        return;
    if (input.preview)
        input.preview(result);
    try {
        compare_forecasts(input, actual, costs_of(plan, *corrected), result);
    } catch (Stopped const&) {
        report_unfinished(input, "the forecast models were compared", result);
    }
}

Messages check(Project const& project, Study const& study, Result const& result) {
    auto const settings = HybridSettings::of(study);
    return audit_hybrid(
        foreseen_project(project, study,
                         is_corrected(result) ? ForecastModel::perfect : settings.forecast_model),
        study, result, settings.terms());
}

Model model(StudyInput const& input) {
    require_model_fits(input.project, input.study);
    Project const foreseen =
        foreseen_project(input.project, input.study, HybridSettings::of(input.study).forecast_model);
    OperatingProblem problem = day_ahead_problem({foreseen, input.study, input.control});
    problem.grows_rows = true;
    return operating_model(problem);
}

} // namespace

StudyKind hybrid_schedule_kind() {
    Fields fields = study_fields<HybridSettings>(HybridSettings::table(), list_of("studies").fields);
    fields.insert(std::ranges::find(fields, "method", &Field::key), grid_forming_field());
    std::ranges::find(fields, "gap", &Field::key)->when_absent = "0.0005";
    return {
        "hybrid_schedule",
        "Hybrid schedule",
        "A day-ahead plan for AC and DC areas on uncertain wind and sun, and its correction in real time.",
        std::move(fields),
        DeviceUse::of_ac_network().taking<Truck, Converter, FlexibleLoad, DumpLoad>(),
        validate,
        solve,
        check,
        present_hybrid_schedule,
        model,
        {{"Compare the forecast models", "compare_forecasts", true, "forecasts"}}};
}

} // namespace islet
