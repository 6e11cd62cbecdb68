#include "network/network_validation.hpp"

#include "model/text.hpp"
#include "network/disjoint_sets.hpp"
#include "network/topology.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::size_t most_reported = 20;

void check_grids_apart(Project const& project, Circuit const& circuit, Topology const& topology,
                       Problems& problems) {
    for (auto const& grid : project.grids) {
        int const bus = circuit.bus(grid.bus);
        Source const& first = topology.islands[topology.island_of[bus]].source;
        if (first.bus == bus || problems.size() >= most_reported)
            continue;
        auto const path = find_path(circuit, topology.closed, first.bus, bus).value_or(std::vector<int>{});
        problems.push_back(
            error_in(grid, "bus",
                     fmt::format("It is joined to grid {} by {}, which makes a loop through the upstream "
                                 "network. Open a switch between them.",
                                 in_quotes(first.element.id), branch_names(circuit, path))));
    }
}

/// Buses with no impedance between them have one voltage, so whatever holds them must agree.
void check_held_voltages(Project const& project, Circuit const& circuit, Problems& problems) {
    DisjointSets same_voltage{circuit.bus_count()};
    for (auto const& branch : circuit.branches())
        if (branch.switch_state != Switch::open && branch.impedance == 0.0 && branch.ratio == 1)
            same_voltage.join(branch.from, branch.to);
    std::unordered_map<int, std::pair<ElementRef, double>> holders;
    auto const hold = [&](ElementRef const& element, std::string const& bus, char const* field, double v_pu) {
        auto const& [holder, held_pu] =
            holders.try_emplace(same_voltage.find(circuit.bus(bus)), element, v_pu).first->second;
        if (std::abs(held_pu - v_pu) > roundoff)
            problems.push_back(
                error_in(element, field,
                         fmt::format("{} holds the same point at {} p.u. Give both one voltage.",
                                     describe(holder), exact(held_pu))));
    };
    for (auto const& grid : project.grids)
        hold(ref_of(grid), grid.bus, "v_pu", grid.v_pu);
    for (auto const& generator : project.generators)
        if (generator.v_set_pu)
            hold(ref_of(generator), generator.bus, "v_set_pu", *generator.v_set_pu);
}

void check_supply(Project const& project, Circuit const& circuit, Topology const& topology,
                  Problems& problems) {
    std::vector<std::string> dead;
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        if (!topology.is_live(bus))
            dead.push_back(project.buses[bus].id);
    if (dead.empty())
        return;
    std::string const others =
        dead.size() == 1
            ? ""
            : fmt::format(" So {} {} {}.", dead.size() == 2 ? "is" : "are",
                          dead.size() == 2 ? "bus" : "buses", listed({dead.begin() + 1, dead.end()}, 8));
    problems.push_back({Severity::warning,
                        {"buses", dead.front()},
                        "",
                        "It is dead: no closed line joins it to a grid or a grid-forming source." + others});
}

} // namespace

Problems validate_network(Project const& project) {
    std::optional<Circuit> circuit;
    Topology topology;
    try {
        circuit.emplace(project);
        topology = normal_topology(project, *circuit);
        for (auto const& generator : project.generators)
            circuit->bus(generator.bus);
    } catch (std::out_of_range const&) {
        return {};
    }

    Problems problems;
    for (auto const& loop : find_loops(*circuit, circuit->normally_closed(), most_reported))
        if (loop.size() > 1)
            problems.push_back(
                error_in(circuit->branches()[loop.front()].element, "switch",
                         fmt::format("The network is meshed: {} form a loop. Islet studies radial "
                                     "networks, so set the switch of one of them to open.",
                                     branch_names(*circuit, loop))));
    bool const is_radial = problems.empty();

    if (is_radial)
        check_grids_apart(project, *circuit, topology, problems);
    check_held_voltages(project, *circuit, problems);
    check_supply(project, *circuit, topology, problems);
    return problems;
}

} // namespace islet
