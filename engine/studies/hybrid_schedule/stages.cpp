#include "studies/hybrid_schedule/stages.hpp"

#include "devices/battery/wear.hpp"
#include "formulation/devices.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/grid_forming.hpp"

#include <stdexcept>

namespace islet {
namespace {

constexpr int most_nodes = 300; // A first look; a wide gap after it calls for the full search.

void charge_imbalance(Operation& operation, Grid const& grid, std::vector<double> const& plan_kw,
                      ImbalanceTerms const& terms) {
    Scope const scope = operation.scope(grid);
    auto const buy = operation.sampler.values(grid.buy_price),
               sell = operation.sampler.values(grid.sell_price);
    for (int t = 0; t < operation.periods; ++t) {
        // Purchases and sales each leave the plan at their own price.
        Expr const& bought_kw = operation.purchases_kw.at(grid.id)[t];
        Expr const sold_kw = bought_kw - operation.output(grid, "p_kw")[t];
        auto const charge = [&](Expr const& more_drawn_kw, double price) {
            Var const more = scope.variable("above_plan_kw", t, {}),
                      less = scope.variable("below_plan_kw", t, {});
            scope.require("imbalance", t, more_drawn_kw == more - less);
            operation.pay("imbalance", t,
                          operation.step_h * price *
                              ((terms.extra_purchase - 1) * more + (1 - terms.purchase_given_up) * less));
        };
        charge(bought_kw - std::max(0.0, plan_kw[t]), std::abs(buy[t]));
        // A premium above that on purchases would pay for buying and selling at once.
        charge(std::max(0.0, -plan_kw[t]) - sold_kw,
               sell[t] < 0 ? std::min(-sell[t], std::abs(buy[t])) : sell[t]);
    }
}

void keep_commitment(Operation& operation, Result const& plan) {
    for (auto const& unit : operation.project.generators) {
        SeriesKey const key = key_of(unit, "on");
        for (int t = 0; t < operation.periods; ++t)
            if (Expr const& on = operation.output(key)[t]; !on.is_constant())
                operation.model.columns[on.terms[0].column].bounds = {plan.series.at(key)[t],
                                                                      plan.series.at(key)[t]};
    }
}

/// Demand that the plan did not foresee, less output that it did not.
std::vector<double> imbalance_kw(Operation const& operation, Result const& plan) {
    std::vector<double> kw = total_of(plan, "renewables", "available_kw");
    add_to(kw, total_of(plan, "loads", "demand_kw"), -1);
    for (auto const& load : operation.project.loads)
        add_to(kw, operation.sampler.values(load.profile, load.p_kw));
    for (auto const& unit : operation.project.renewables)
        add_to(kw, operation.sampler.available_kw(unit), -1);
    return kw;
}

/// A tangent would let a unit run to its limit for the least gain, so it moves only against the imbalance,
/// and by no more than that and its losses.
void linearise_fuel(Operation& operation, std::vector<Generator> const& units, Result const& plan) {
    auto const imbalance = imbalance_kw(operation, plan);
    for (auto const& unit : units) {
        SeriesKey const key = key_of(unit, "p_kw");
        for (int t = 0; t < operation.periods && unit.quadratic_cost != 0; ++t) {
            double const at_kw = plan.series.at(key)[t], reach_kw = 1.1 * imbalance[t];
            Expr const& p_kw = operation.output(key)[t];
            operation.pay("fuel", t, operation.step_h * unit.quadratic_cost * at_kw * (2 * p_kw - at_kw));
            operation.scope({key.list, key.element})
                .require("near_plan", t,
                         between(std::min(0.0, reach_kw) - solver_tolerance, p_kw - at_kw,
                                 std::max(0.0, reach_kw) + solver_tolerance));
        }
    }
}

void price_exactly(Project const& project, Result const& plan, Result& result) {
    result.metrics["linearised_cost"] = *result.objective;
    double const step_h = result.horizon.step_h();
    for (auto const& unit : project.generators)
        for (int t = 0; t < result.horizon.periods && unit.quadratic_cost != 0; ++t)
            result.costs["fuel"] +=
                step_h * unit.quadratic_cost *
                std::pow(result.series.at(unit, "p_kw")[t] - plan.series.at(unit, "p_kw")[t], 2);
    result.costs.erase("wear");
    for (auto const& battery : project.batteries)
        if (battery.wear_cost > 0)
            result.costs["wear"] += wear_cost_of(battery, result.series.at(battery, "p_kw"),
                                                 result.series.at(battery, "soc"), step_h);
    result.objective = 0;
    for (auto const& [heading, cost] : result.costs)
        *result.objective += cost;
}

enum class Freedom { linearised, exact, recommitted };

OperatingProblem correction_problem(StudyInput const& input, Project const& whole, Result const& plan,
                                    Freedom freedom) {
    OperatingProblem problem = day_ahead_problem(input);
    problem.options.stage = "Correcting in real time";
    problem.formulate = [&whole, &plan, freedom, terms = HybridSettings::of(input.study).terms(),
                         exact = problem.formulate](Operation& operation) {
        if (freedom == Freedom::linearised) {
            formulate_devices(operation);
            linearise_fuel(operation, whole.generators, plan);
            for (auto const& battery : whole.batteries)
                add_linear_wear_cost(operation, battery, plan.series.at(battery, "p_kw"),
                                     plan.series.at(battery, "soc"));
        } else {
            exact(operation);
        }
        if (freedom != Freedom::recommitted)
            keep_commitment(operation, plan);
        for (auto const& grid : whole.grids)
            charge_imbalance(operation, grid, plan.series.at(grid, "p_kw"), terms);
    };
    return problem;
}

void add_planned_series(Result const& plan, Result& result) {
    for (auto const& [key, values, kind, labels] : plan.series.all()) {
        if (key.quantity == "p_kw" && key.list != "lines" && key.list != "transformers" &&
            key.list != "shunts")
            result.series.set({key.list, key.element, "plan_kw"}, values);
        else if (key.quantity == "soc")
            result.series.set({key.list, key.element, "plan_soc"}, values);
    }
}

} // namespace

void require_sound(StudyInput const& input, Result const& result) {
    require_no_faults(
        audit_hybrid(input.project, input.study, result, HybridSettings::of(input.study).terms()));
}

OperatingProblem day_ahead_problem(StudyInput const& input, int wear_updates) {
    SearchOptions options = search_options(input.study);
    options.stage = "Planning the day ahead";
    options.dives = !input.project.trucks.empty();
    // No bound can close on curved efficiencies or wear, so a full search is kept for where a look ends far
    // off.
    bool const is_curved =
        std::ranges::any_of(input.project.batteries,
                            [](Battery const& unit) { return unit.wear_cost > 0; }) ||
        std::ranges::any_of(input.project.converters, [](Converter const& each) {
            return each.efficiency_linear != 0 || each.efficiency_square != 0 || each.efficiency_cube != 0;
        });
    options.most_nodes = most_nodes;
    options.widest_gap_of_look = is_curved ? 0.01 : coarse_gap;
    options.gap = input.study.gap.value_or(coarse_gap / 2);
    return {input, normal_topologies(input.project, input.study),
            [wear_updates, &study = input.study](Operation& operation) {
                formulate_devices(operation);
                keep_islands_formed(operation, study);
                for (auto const& battery : operation.project.batteries)
                    add_wear_cost(operation, battery, wear_updates);
            },
            options};
}

Result plan_centrally(StudyInput const& input) {
    Result plan = blank_result(input.project, input.study);
    OperatingProblem const problem = day_ahead_problem(input);
    Ending const ending = operate_or_explain(problem, plan);
    if (!plan.has_plan())
        return plan;
    plan.status = ending == Ending::stopped ? Status::cancelled : Status::feasible;
    plan.messages.clear();
    if (ending == Ending::out_of_time)
        add_warning(plan.messages,
                    "The time limit ended the search for a day-ahead plan, so a cheaper one may well exist.");
    require_sound(input, plan);
    return plan;
}

Result correct_in_real_time(StudyInput const& actual, Result const& plan) {
    Project straight = actual.project;
    for (auto& unit : straight.generators)
        unit.quadratic_cost = 0;
    bool const linearises = HybridSettings::of(actual.study).correction == CorrectionCosts::linearised;
    Result result = blank_result(actual.project, actual.study);
    for (Freedom const freedom : {Freedom::linearised, Freedom::exact, Freedom::recommitted}) {
        if (freedom == Freedom::linearised && !linearises)
            continue;
        OperatingProblem const problem = correction_problem(
            {freedom == Freedom::linearised ? straight : actual.project, actual.study, actual.control},
            actual.project, plan, freedom);
        Ending const ending = operate(problem, result);
        if (!result.has_plan()) {
            if (freedom != Freedom::recommitted && ending != Ending::stopped && ending != Ending::out_of_time)
                continue;
            explain_missing_plan(
                actual, ending, [&] { return diagnose(problem); }, result);
            for (auto& message : result.messages)
                message.text = "In real time: " + message.text;
            return result;
        }
        if (freedom == Freedom::linearised)
            price_exactly(actual.project, plan, result);
        else if (freedom == Freedom::recommitted)
            add_warning(
                result.messages,
                "The planned generators could not meet what happened, so real time starts or stops some.");
        else if (linearises)
            add_note(result.messages, "The imbalance could not be met near the plan, so real time moves "
                                      "generators further, at their exact cost.");
        if (ending == Ending::out_of_time)
            add_warning(result.messages,
                        "The time limit ended the search for a correction, so a cheaper one may well exist.");
        result.status = ending == Ending::stopped ? Status::cancelled : Status::feasible;
        break;
    }
    result.bound.reset();
    add_planned_series(plan, result);
    require_sound(actual, result);
    return result;
}

} // namespace islet
