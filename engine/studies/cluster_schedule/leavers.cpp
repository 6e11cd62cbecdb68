#include "studies/cluster_schedule/leavers.hpp"

#include "devices/terminals.hpp"
#include "formulation/devices.hpp"
#include "model/parallel.hpp"
#include "studies/cluster_schedule/cluster_rules.hpp"

#include <bit>

namespace islet {
namespace {

constexpr int most_for_every_coalition = 5, most_for_every_pair = 8; // Coalitions double with each.

std::vector<Coalition> coalitions_of(int count, bool in_groups) {
    std::vector<Coalition> coalitions;
    auto const add = [&](auto const& is_member) {
        auto& members = coalitions.emplace_back().members;
        for (int number = 0; number < count; ++number)
            if (is_member(number))
                members.push_back(number);
    };
    for (int only = 0; only < count; ++only)
        add([only](int number) { return number == only; });
    if (!in_groups)
        return coalitions;
    for (unsigned bits = 1; count <= most_for_every_coalition && bits + 1 < 1U << count; ++bits)
        if (std::popcount(bits) > 1)
            add([bits](int number) { return (bits >> number & 1U) != 0; });
    for (int first = 0; count > most_for_every_coalition && first < count; ++first) {
        add([first](int number) { return number != first; });
        for (int second = first + 1; count <= most_for_every_pair && second < count; ++second)
            add([first, second](int number) { return number == first || number == second; });
    }
    return coalitions;
}

/// Their equipment and the grid, whose limits and demand charge are the network's affair.
Project leavers_project(Cluster const& cluster, std::vector<int> const& members) {
    auto const stays = [&](std::string const& bus) {
        return std::ranges::count(members, cluster.owner(cluster.circuit.bus(bus))) == 0;
    };
    Project project =
        emptied(with_only(cluster.project, kinds<Grid, Load, Generator, Renewable, Battery>()), stays);
    Grid& grid = project.grids.front();
    grid.import_limit_kw = grid.export_limit_kw = std::nullopt;
    grid.demand_charge = 0;
    return project;
}

void dispatch_afresh(Cluster const& cluster, Coalition& leavers, RunControl const& control) {
    constexpr int most_nodes = 200; // There are many coalitions, and any plan can witness a gain.
    Project const project = leavers_project(cluster, leavers.members);
    Study study = cluster.study;
    study.network = NetworkModel::copper_plate;
    OperatingProblem problem{{project, study, control},
                             {},
                             [&](Operation& operation) {
                                 formulate_devices(operation);
                                 limit_exchange(cluster, operation);
                             },
                             search_options(study)};
    problem.options.most_nodes = most_nodes;
    Formulated formulated{problem, Purpose::plan};
    SearchResult const found = formulated.search(problem.options);
    leavers.was_tried = found.ending != Ending::stopped && found.ending != Ending::out_of_time;
    if (!found.plan || !leavers.was_tried)
        return;
    leavers.cost = 0;
    for (auto const& [heading, amount] : formulated.operation.costs({}))
        *leavers.cost += amount.at(found.plan->values);
}

} // namespace

std::vector<Coalition> dispatch_leavers(Cluster const& cluster, bool in_groups, RunControl const& control) {
    std::vector<Coalition> coalitions = coalitions_of(cluster.size(), in_groups);
    control.report({"Dispatching those who might leave"});
    RunControl const quiet = control.quiet();
    in_parallel(static_cast<int>(coalitions.size()), core_count(), [&](int index) {
        try {
            if (!quiet.is_spent())
                dispatch_afresh(cluster, coalitions[index], quiet);
        } catch (Stopped const&) {
            coalitions[index].was_tried = false;
        }
    });
    return coalitions;
}

} // namespace islet
