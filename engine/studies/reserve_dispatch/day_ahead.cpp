#include "studies/reserve_dispatch/day_ahead.hpp"

#include "formulation/devices.hpp"
#include "formulation/voltage_costs.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/time_shares.hpp"
#include "studies/reserve_dispatch/boundaries.hpp"

#include <stdexcept>

namespace islet {
namespace {

void price_final_charge(Operation& operation, double per_kwh) {
    auto const price = [&](char const* list, auto const& stores) {
        for (auto const& store : stores) {
            int const last = operation.periods - 1;
            Scope const scope = operation.scope({list, store.id});
            Var const under = scope.variable("ends_under_kwh", last, {0, store.capacity_kwh}),
                      over = scope.variable("ends_over_kwh", last, {0, store.capacity_kwh});
            scope.require("final_energy", -1,
                          operation.stores.at(store.id).back().energy_kwh + under - over ==
                              store.soc_final.value_or(store.soc_initial) * store.capacity_kwh);
            operation.pay("soc_miss", last, per_kwh * (under + over));
        }
    };
    price("batteries", operation.project.batteries);
    price("trucks", operation.project.trucks);
}

OperatingProblem problem_of(StudyInput const& input, Boundaries const& boundaries,
                            std::optional<double> shortfall_price) {
    OperatingProblem problem{.input = input,
                             .topologies = normal_topologies(input.project, input.study),
                             .options = search_options(input.study),
                             .grows_rows = true};
    problem.options.stage = "Planning the day ahead";
    problem.options.dives = !input.project.trucks.empty();
    problem.formulate = [&boundaries, shortfall_price, topology = problem.topologies.front(),
                         prices = dispatch_prices(input.project, input.study)](Operation& operation) {
        operation.binds_final_soc = false;
        formulate_devices(operation);
        price_final_charge(operation, prices.soc_miss_per_kwh);
        add_voltage_sag_cost(operation, topology->islands.front(), prices.sag_per_pu_h);
        if (operation.purpose == Purpose::plan)
            boundaries.require(operation, shortfall_price);
    };
    return problem;
}

/// Half the cheapest interruption, so that no load is shed for certain to lessen the risk of shedding it.
double shortfall_price(StudyInput const& input) {
    double price = dispatch_prices(input.project, input.study).firm_load_per_kwh;
    for (auto const& load : input.project.loads)
        price = load.interruption_cost > 0 ? std::min(price, *load.interruption_cost) : price;
    return std::max(price / 2, solver_tolerance);
}

struct Attempt {
    OperatingProblem problem;
    Result plan;
    Ending ending;

    explicit Attempt(OperatingProblem given)
        : problem{std::move(given)}, plan{blank_result(problem.input.project, problem.input.study)},
          ending{operate(problem, plan)} {
        if (!plan.has_plan())
            return;
        add_energy_metrics(problem.input.project, plan);
        // The price of missing reserve steers the search, and nobody pays it.
        if (auto const penalty = plan.costs.extract(Boundaries::shortfall_heading)) {
            *plan.objective -= penalty.mapped();
            plan.bound = penalty.mapped() > roundoff ? std::nullopt : plan.bound;
        }
    }

    double shed_kwh() const { return plan.has_plan() ? plan.metrics.at("not_served_kwh") : infinity; }
    bool is_cut_short() const { return ending == Ending::stopped || ending == Ending::out_of_time; }
};

/// For when a plan is in hand already.
std::optional<Attempt> attempt_unless_stopped(OperatingProblem problem) {
    try {
        return Attempt{std::move(problem)};
    } catch (Stopped const&) {
        return std::nullopt;
    }
}

Result by_swarm_beside(StudyInput const& input, Attempt const& exact) {
    OperatingProblem problem{input, exact.problem.topologies, exact.problem.formulate, exact.problem.options};
    SwarmHistory history;
    use_swarm(problem, DispatchSettings::of(input.study), history);
    std::optional<Attempt> flown = attempt_unless_stopped(std::move(problem));
    if (flown && flown->plan.has_plan()) {
        report_swarm(history, flown->ending, exact.plan.objective, flown->plan);
        return std::move(flown->plan);
    }
    if (!flown || flown->is_cut_short()) {
        Result plan = exact.plan;
        report_unfinished(input, "the swarm had a plan, so this is the exact method's", plan);
        return plan;
    }
    return {.status = Status::no_plan,
            .messages = {{Severity::error,
                          "The swarm found no commitment that meets every limit. Give it more "
                          "particles or iterations, or use the exact method, which has a plan."}}};
}

} // namespace

Result plan_day_ahead(StudyInput const& input, ErrorGroups const& groups, ReserveRule rule, bool by_swarm) {
    Boundaries const boundaries{input.project, groups, input.study, rule};
    RunControl const own_time = with_time_share(input.control, by_swarm ? 0.5 : 1);
    StudyInput const exact{input.project, input.study, own_time};
    std::optional<Attempt> best{std::in_place, problem_of(exact, boundaries, std::nullopt)};
    if (best->shed_kwh() > least_shown && !best->is_cut_short()) {
        auto lenient = attempt_unless_stopped(problem_of(exact, boundaries, shortfall_price(input)));
        if (lenient && (!best->plan.has_plan() || lenient->shed_kwh() < best->shed_kwh() - negligible_kw))
            best.emplace(std::move(*lenient));
        else if (!lenient || lenient->is_cut_short())
            best->ending = input.control.stop.stop_requested() ? Ending::stopped : Ending::out_of_time;
    }
    if (!best->plan.has_plan()) {
        explain_missing_plan(
            input, best->ending, [&] { return diagnose(best->problem); }, best->plan);
        return std::move(best->plan);
    }
    set_status_of_plan(best->ending, input.study, best->plan);
    Result plan = by_swarm ? by_swarm_beside(input, *best) : std::move(best->plan);
    if (!plan.has_plan())
        return plan;
    require_no_faults(
        audit_day_ahead(input.project, input.study, plan, dispatch_prices(input.project, input.study)));
    boundaries.store(plan);
    return plan;
}

Model day_ahead_model(StudyInput const& input, ErrorGroups const& groups) {
    Boundaries const boundaries{input.project, groups, input.study,
                                DispatchSettings::of(input.study).reserve_rule};
    return operating_model(problem_of(input, boundaries, std::nullopt));
}

} // namespace islet
