#include "studies/restoration/choices.hpp"

#include "network/disjoint_sets.hpp"

namespace islet {

Arrangement arrangement_of(Choices const& choices, Outage const& outage) {
    Arrangement arrangement{.routes = choices.routes};
    for (int const period : outage.stage_starts())
        arrangement.closed.push_back(choices.topologies[period]->closed);
    return arrangement;
}

std::vector<bool> radial_states(Project const& project, Circuit const& circuit, Outage const& outage,
                                int period, std::vector<bool> const& wanted) {
    int const upstream = circuit.bus_count();
    DisjointSets joined{upstream + 1};
    for (auto const& grid : project.grids)
        if (outage.works(grid.id, period))
            joined.join(upstream, circuit.bus(grid.bus));
    std::vector<bool> closed(wanted.size());
    std::array<std::vector<int>, 3> in_turn;
    for (int index = 0; index < std::ssize(wanted); ++index) {
        Branch const& branch = circuit.branches()[index];
        if (auto const given = outage.given_state(branch.element.id, branch.switch_state, period);
            given.value_or(wanted[index]))
            in_turn.at(given ? 0 : (branch.switch_state == Switch::closed ? 1 : 2)).push_back(index);
    }
    for (auto const& indices : in_turn)
        for (int const index : indices)
            closed[index] = joined.join(circuit.branches()[index].from, circuit.branches()[index].to);
    return closed;
}

Arrangement isolation(Project const& project, Study const& study) {
    Circuit const circuit{project};
    Outage const outage{project, study};
    Arrangement arrangement;
    for (int const period : outage.stage_starts())
        arrangement.closed.push_back(
            radial_states(project, circuit, outage, period, circuit.normally_closed()));
    for (auto const& truck : project.trucks)
        arrangement.routes[truck.id].assign(
            Horizon::of(project.info, study).periods,
            static_cast<double>(find_by_id(project.road_nodes, truck.start) - project.road_nodes.data()));
    return arrangement;
}

bool darken_islands(Circuit const& circuit, Choices& choices) {
    bool had_others = false;
    for (auto& topology : choices.topologies) {
        std::vector<Source> grids;
        for (auto const& island : topology->islands)
            if (island.source.is_grid())
                grids.push_back(island.source);
        had_others = had_others || grids.size() < topology->islands.size();
        topology = std::make_shared<Topology const>(find_islands(circuit, topology->closed, grids));
    }
    return had_others;
}

std::vector<int> operations_by_stage(Circuit const& circuit, Outage const& outage,
                                     Arrangement const& arrangement) {
    std::vector<int> counts(arrangement.closed.size());
    for (std::size_t index = 0; index < circuit.branches().size(); ++index) {
        Branch const& branch = circuit.branches()[index];
        bool handle = branch.switch_state != Switch::open;
        for (std::size_t stage = 0; branch.switch_state != Switch::none && stage < counts.size(); ++stage) {
            if (arrangement.closed[stage][index] != handle &&
                !outage.has_failed(branch.element.id, outage.stage_starts()[stage])) {
                handle = !handle;
                ++counts[stage];
            }
        }
    }
    return counts;
}

} // namespace islet
