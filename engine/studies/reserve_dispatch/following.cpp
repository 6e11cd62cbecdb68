#include "studies/reserve_dispatch/real_time.hpp"

#include "devices/battery/step.hpp"
#include "studies/common/operate.hpp"

namespace islet {
namespace {

/// What a run on the forecast asked of the units and the grid in each step.
struct Followed {
    std::vector<double> needed_kw, grid_kw, shed_kw, curtailable_kw;
    /// Shed beyond the plan, or pushed past the grid's limits.
    double failed_kw = 0;
};

Followed followed(RealTime const& layer, RunControl const& control) {
    Dispatch const dispatch = layer.run(layer.forecast, false, control);
    std::vector<double> const zeros(layer.horizon.periods);
    Followed found{zeros, dispatch.p_kw.back(), zeros, zeros};
    for (std::size_t i = 0; i < layer.members.size(); ++i) {
        auto const& member = layer.members[i];
        for (int step = 0; step < layer.horizon.periods && member.resource.place >= 0; ++step) {
            double const kw = dispatch.p_kw[i][step];
            if (member.resource.kind == ResourceKind::load) {
                double const shed_kw = member.share[step] * layer.forecast.demand_kw[member.index][step] + kw;
                found.needed_kw[step] += shed_kw;
                found.shed_kw[step] += shed_kw > solver_tolerance ? shed_kw : 0;
            } else if (member.resource.kind == ResourceKind::renewable) {
                found.curtailable_kw[step] += kw;
            } else {
                found.needed_kw[step] += kw;
                found.failed_kw += member.resource.kind == ResourceKind::grid
                                       ? std::max({0.0, kw - member.resource.high_kw - negligible_kw,
                                                   member.resource.low_kw - kw - negligible_kw})
                                       : 0;
            }
        }
    }
    found.failed_kw += sum_of(found.shed_kw);
    return found;
}

/// The paths nearest to the present ones that meet the need, with the grid held to `most_import_kw`.
bool find_paths(RealTime& layer, Followed const& last, std::vector<double> const& most_import_kw,
                RunControl const& control) {
    constexpr int most_nodes = 100; // The paths are only targets, which real time corrects.
    Study study = layer.study;
    study.step_min = layer.horizon.step_min;
    study.network = NetworkModel::copper_plate;
    Operation operation{layer.project, study, Purpose::plan, control};
    operation.binds_final_soc = false;
    double const price = 10 * operation.step_h * dearest_energy(layer.project, layer.study);
    std::vector<Expr> supply_kw(operation.periods);
    auto const moves = [](RealTime::Member const& member) {
        return member.resource.is_unit() && member.resource.place >= 0;
    };
    for (auto const& member : layer.members) {
        if (!moves(member))
            continue;
        auto const& [list, id] = member.element;
        if (member.resource.kind == ResourceKind::generator)
            formulate(operation, layer.project.generators[member.index]);
        else
            formulate(operation, layer.project.batteries[member.index]);
        // Real time keeps a battery able to ramp to rest, even in the last step.
        if (member.resource.kind == ResourceKind::battery &&
            layer.project.batteries[member.index].ramp_kw_per_min) {
            double const ramp_kw = ramp_kw_of(layer.project.batteries[member.index], layer.horizon.step_min);
            operation.scope(member.element)
                .require("rests", -1,
                         between(-ramp_kw, operation.output({list, id, "p_kw"}).back(), ramp_kw));
        }
        for (int step = 0; step < operation.periods; ++step) {
            Expr const& p_kw = operation.output({list, id, "p_kw"})[step];
            supply_kw[step] += p_kw;
            operation.steer(operation.scope(member.element), "off_path_kw", step,
                            p_kw - member.target_kw[step], price);
            if (member.resource.kind != ResourceKind::generator)
                continue;
            if (Expr const& on = operation.output({list, id, "on"})[step]; !on.is_constant())
                operation.model.columns[on.terms[0].column].bounds.lower = member.on[step];
        }
    }
    Scope const scope = operation.scope({});
    auto& grid = layer.members.back();
    std::vector<Expr> grid_kw;
    for (int step = 0; step < operation.periods; ++step) {
        Var const imported = scope.variable(
                      "grid_kw", step,
                      {grid.resource.low_kw, std::max(grid.resource.low_kw, most_import_kw[step])}),
                  lacking = scope.variable("lacking_kw", step, {}),
                  surplus = scope.variable("surplus_kw", step, {}),
                  curtailed = scope.variable("curtailed_kw", step, {0, last.curtailable_kw[step]});
        scope.require("balance", step,
                      supply_kw[step] + imported + lacking - surplus - curtailed == last.needed_kw[step]);
        operation.pay(Operation::steering, step, price * (1e4 * (lacking + surplus) + 2 * curtailed));
        grid_kw.push_back(imported + lacking - surplus - curtailed);
    }
    operation.finish();
    SearchOptions options{.gap = solver_tolerance,
                          .stage = "Finding paths that follow the plan",
                          .reports_cost = false,
                          .most_nodes = most_nodes};
    auto const plan = search(operation.model, operation.refiners(), options, control).plan;
    if (!plan)
        return false;
    grid.target_kw = values_at(grid_kw, plan->values);
    for (auto& member : layer.members) {
        if (!moves(member))
            continue;
        auto const& [list, id] = member.element;
        member.target_kw = values_at(operation.output({list, id, "p_kw"}), plan->values);
        if (member.resource.kind == ResourceKind::battery) {
            for (int step = 0; step < operation.periods; ++step)
                member.target_kwh[step + 1] =
                    member.target_kwh[step] -
                    StorageStep{layer.project.batteries[member.index], operation.step_h}.drawn_kwh(
                        member.target_kw[step]);
            continue;
        }
        member.on = values_at(operation.output({list, id, "on"}), plan->values);
        std::ranges::transform(member.on, member.on.begin(), [](double on) { return std::round(on); });
        member.ceiling_kw =
            stopping_ceiling_kw(layer.project.generators[member.index], member.on, layer.horizon.step_min);
    }
    return true;
}

} // namespace

void follow_forecast(RealTime& layer, RunControl const& control) {
    constexpr int most_rounds = 5; // Each simulates the whole day.
    std::vector<RealTime::Member> best = layer.members;
    try {
        Followed last = followed(layer, control);
        double least_failed_kw = last.failed_kw;
        std::vector<double> most_import_kw(layer.horizon.periods, layer.members.back().resource.high_kw);
        for (int round = 0;
             round < most_rounds && least_failed_kw > 0 && find_paths(layer, last, most_import_kw, control);
             ++round) {
            last = followed(layer, control);
            // What is still shed is for losses or a limit of the network, which the paths did not know of.
            std::vector<double> const& path_kw = layer.members.back().target_kw;
            bool has_learnt = false;
            for (std::size_t step = 0; step < most_import_kw.size(); ++step) {
                if (last.shed_kw[step] > 0 && path_kw[step] <= most_import_kw[step] + negligible_kw) {
                    most_import_kw[step] =
                        std::min(path_kw[step], last.grid_kw[step]) - 0.1 * last.shed_kw[step] - 0.01;
                    has_learnt = true;
                }
            }
            if (last.failed_kw < least_failed_kw) {
                least_failed_kw = last.failed_kw;
                best = layer.members;
            }
            if (!has_learnt)
                break;
        }
    } catch (Stopped const&) { // NOLINT(bugprone-empty-catch): the best paths so far are valid
    }
    layer.members = std::move(best);
}

} // namespace islet
