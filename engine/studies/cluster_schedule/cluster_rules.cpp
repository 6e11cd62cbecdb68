#include "studies/cluster_schedule/cluster_rules.hpp"

#include "formulation/devices.hpp"
#include "formulation/reserve.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

void require_reserve(Cluster const& cluster, Operation& operation) {
    if (cluster.settings.reserve_share == 0)
        return;
    auto const required_kw = cluster.required_reserve_kw();
    Shortfall missing{{},
                      "The network's reserve falls short",
                      "kW",
                      "Lower its need, raise the pledged share, or add a generator."};
    for (int t = 0; t < operation.periods; ++t) {
        Expr held_kw = missing.amounts[t] =
            operation.slack(operation.scope({}), "missing_reserve_kw", t, 0.01 * operation.step_h);
        auto const add = [&](auto const& unit) {
            held_kw.add(spare_capacity(operation, unit, t),
                        cluster.owner(unit) == Cluster::network ? 1 : cluster.settings.pledged_share);
        };
        std::ranges::for_each(operation.project.generators, add);
        std::ranges::for_each(operation.project.batteries, add);
        operation.scope({}).require("reserve", t, held_kw >= required_kw[t]);
    }
    operation.shortfalls.push_back(std::move(missing));
}

} // namespace

std::vector<std::vector<Injection>> exchange_of(Cluster const& cluster, Operation& operation) {
    std::vector exchange(cluster.size(), std::vector<Injection>(operation.periods));
    for (int bus = 0; bus < cluster.circuit.bus_count(); ++bus)
        for (int t = 0; t < operation.periods && cluster.owner(bus) != Cluster::network; ++t)
            exchange[cluster.owner(bus)][t] -= operation.injection(bus, t);
    return exchange;
}

void limit_exchange(Cluster const& cluster, Operation& operation) {
    auto const exchange = exchange_of(cluster, operation);
    for (int number = 0; number < cluster.size(); ++number) {
        Microgrid const& microgrid = cluster.project.microgrids[number];
        if (!microgrid.import_limit_kw && !microgrid.export_limit_kw)
            continue;
        Shortfall broken{
            ref_of(microgrid),
            fmt::format("Microgrid {} passes the limit of its exchange", in_quotes(microgrid.id)), "kW",
            "Raise the limit, or give it more generation or storage."};
        Scope const scope = operation.scope(broken.element);
        for (int t = 0; t < operation.periods; ++t) {
            Expr const above = operation.slack(scope, "over_import_kw", t, 0.5 * operation.step_h),
                       below = operation.slack(scope, "over_export_kw", t, 0.5 * operation.step_h);
            scope.require("exchange", t,
                          between(-microgrid.export_limit_kw.value_or(infinity),
                                  exchange[number][t].p_kw - above + below,
                                  microgrid.import_limit_kw.value_or(infinity)));
            broken.amounts[t] = above + below;
        }
        operation.shortfalls.push_back(std::move(broken));
    }
}

OperatingProblem cluster_problem(Cluster const& cluster, Project const& project, RunControl const& control,
                                 char const* stage, std::function<void(Operation&)> own_rows) {
    SearchOptions options = search_options(cluster.study);
    options.stage = stage;
    options.dives = !project.trucks.empty();
    return {{project, cluster.study, control},
            TopologySchedule(cluster.horizon.periods, cluster.topology),
            [&cluster, own_rows = std::move(own_rows)](Operation& operation) {
                formulate_devices(operation);
                limit_exchange(cluster, operation);
                require_reserve(cluster, operation);
                if (own_rows && operation.purpose == Purpose::plan)
                    own_rows(operation);
            },
            options};
}

} // namespace islet
