#include "studies/cluster_schedule/levels.hpp"

#include "audit/cluster_audit.hpp"
#include "studies/cluster_schedule/upper_level.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/time_shares.hpp"

#include <stdexcept>

namespace islet {
namespace {

constexpr double upper_time_share = 0.7; // The rest is for the lower level.
/// How long the lower level may take to make a plan of the upper level's best.
constexpr double after_stop_s = 3;

Result solved(OperatingProblem const& problem) {
    Result plan = blank_result(problem.input.project, problem.input.study);
    Ending const ending = operate_or_explain(problem, plan);
    if (!plan.has_plan())
        return plan;
    if (ending == Ending::out_of_time || ending == Ending::stopped)
        set_status_of_plan(ending, problem.input.study, plan);
    else
        plan.status = ending == Ending::proven ? Status::optimal : Status::feasible;
    return plan;
}

Result checked(Cluster const& cluster, Result plan) {
    if (!plan.has_plan())
        return plan;
    add_energy_metrics(cluster.project, plan);
    require_no_faults(audit_cluster(cluster.project, cluster.study, plan,
                                    {cluster.settings.reserve_share, cluster.settings.pledged_share}));
    return plan;
}

/// Above anything that a microgrid could save on a kW by missing its exchange, a start included.
double price_of_missing(Cluster const& cluster) {
    double price = dearest_energy(cluster.project, cluster.study) * cluster.horizon.step_h();
    for (auto const& load : cluster.project.loads)
        price = std::max(price, cluster.horizon.step_h() * load.interruption_cost.value_or(0));
    for (auto const& unit : cluster.project.generators)
        price = std::max(price, unit.start_cost + cluster.horizon.step_h() * unit.no_load_cost);
    return 200 * price;
}

/// The network cannot tell apart the units at one electrical point, so only their sum is held, and the
/// cheapest of them make it.
std::vector<std::vector<SeriesKey>> pooled_targets(Cluster const& cluster, Targets const& targets) {
    std::map<std::string, int> points;
    auto const locate = [&](Equipment const& unit) {
        if (int const bus = cluster.circuit.bus(unit.bus); cluster.topology->is_live(bus))
            points[unit.id] = cluster.topology->islands.front().top_of_point(cluster.topology->place_of[bus]);
    };
    std::ranges::for_each(cluster.project.generators, locate);
    std::ranges::for_each(cluster.project.renewables, locate);
    std::ranges::for_each(cluster.project.batteries, locate);
    std::vector<std::vector<SeriesKey>> pools;
    std::map<std::pair<int, std::string>, std::size_t> numbers;
    for (auto const& [key, values] : targets.powers) {
        auto const point = points.find(key.element);
        std::size_t const number =
            point == points.end()
                ? pools.size()
                : numbers.try_emplace({point->second, key.quantity}, pools.size()).first->second;
        pools.resize(std::max(pools.size(), number + 1));
        pools[number].push_back(key);
    }
    return pools;
}

Result meet_targets(Cluster const& cluster, Targets const& targets, RunControl const& control,
                    bool is_hurried) {
    // With every exchange held, the cost falls apart into each microgrid's own, so one model minimises them
    // all.
    OperatingProblem problem = cluster_problem(
        cluster, cluster.project, control, "Dispatching the microgrids",
        [&, price = price_of_missing(cluster),
         pools = pooled_targets(cluster, targets)](Operation& operation) {
            auto const exchange = exchange_of(cluster, operation);
            for (int t = 0; t < operation.periods; ++t) {
                for (int number = 0; number < cluster.size(); ++number) {
                    Scope const scope = operation.scope(cluster.project.microgrids[number]);
                    operation.steer(scope, "exchange_kw", t,
                                    exchange[number][t].p_kw - targets.exchange.kw[number][t], price);
                    operation.steer(scope, "exchange_kvar", t,
                                    exchange[number][t].q_kvar - targets.exchange.kvar[number][t], price);
                }
                for (auto const& keys : pools) {
                    Expr missed;
                    for (auto const& key : keys)
                        missed += operation.output(key)[t] - targets.powers.at(key)[t];
                    if (!missed.is_constant())
                        operation.steer(operation.scope({keys[0].list, keys[0].element}), "as_set", t, missed,
                                        keys[0].list == "loads" ? 10 * price : price);
                }
            }
        });
    problem.options.reports_cost = false;
    problem.options.first_plan_suffices = is_hurried;
    Result plan = solved(problem);
    plan.bound.reset();
    if (plan.status == Status::optimal)
        plan.status = Status::feasible;
    // Its duals price a miss of the targets, and not energy.
    SeriesSet kept;
    for (auto const& [key, values, kind, labels] : plan.series.all())
        if (key.quantity != "marginal_price")
            kept.set(key, values, kind, labels);
    plan.series = std::move(kept);
    return checked(cluster, std::move(plan));
}

} // namespace

Result plan_lower_level(Cluster const& cluster, Targets const& targets, RunControl const& control) {
    try {
        control.throw_if_stopped();
        return meet_targets(cluster, targets, control, false);
    } catch (Stopped const&) {
        if (!control.stop.stop_requested())
            throw;
    }
    Result plan = meet_targets(cluster, targets, {.deadline = Deadline{after_stop_s}}, true);
    if (!plan.has_plan())
        throw Stopped{};
    set_status_of_plan(Ending::stopped, cluster.study, plan);
    return plan;
}

Result plan_cluster(Cluster const& cluster, ClusterStrategy strategy, RunControl const& control) {
    if (strategy == ClusterStrategy::cost_only)
        return checked(cluster, solved(cluster_problem(cluster, cluster.project, control, "Searching", {})));
    RunControl const own_time = with_time_share(control, upper_time_share);
    UpperLevel const upper{cluster, strategy, own_time};
    auto const [ending, targets] = upper.decide();
    Result plan;
    if (!targets) {
        explain_missing_plan(
            upper.problem().input, ending, [&] { return diagnose(upper.problem()); }, plan);
        return plan;
    }
    plan = plan_lower_level(cluster, *targets, control);
    if (plan.has_plan() && ending == Ending::out_of_time)
        add_warning(plan.messages,
                    "The time limit ended the upper level's search, so a better plan may well exist.");
    return plan;
}

Model upper_level_model(Cluster const& cluster, RunControl const& control) {
    if (cluster.settings.strategy == ClusterStrategy::cost_only)
        return operating_model(cluster_problem(cluster, cluster.project, control, "Searching", {}));
    return operating_model(UpperLevel{cluster, cluster.settings.strategy, control}.problem());
}

} // namespace islet
