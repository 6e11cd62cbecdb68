#include "model/sampler.hpp"
#include "model/text.hpp"
#include "studies/common/network_report.hpp"
#include "studies/outage_survival/outage_simulation.hpp"
#include "studies/year/year_spec.hpp"

namespace islet {
namespace {

/// With all critical load fed from the island's largest source. Warns of limits, and may add the losses to
/// each island's need.
void feed_through_network(Project const& project, Topology const& topology, BusDemand const& demand,
                          bool adds_losses, std::map<int, CriticalIsland>& islands, Result& year) {
    Circuit const circuit{project};
    auto const fed = std::make_shared<Topology>();
    for (auto const& [number, island] : islands)
        if (topology.islands[number].size() > 1)
            fed->islands.push_back(topology.islands[number]);
    auto const [solution, supplies, divergence] =
        solve_network(project, circuit, TopologySchedule(year.horizon.periods, fed), demand);
    if (divergence)
        throw InputError{"In an outage: " + divergence_message(project, *divergence, year.horizon).text};
    Messages found;
    for (auto& [number, island] : islands) {
        Island const& network = topology.islands[number];
        if (network.size() == 1)
            continue;
        IslandOutcome const& outcome = supplies.at(network.source.element);
        if (adds_losses)
            island.need_kw = outcome.supply_kw;
        double most_kvar = 0, absorbed_kvar = 0;
        for (auto const& unit : island.generators) {
            most_kvar += highest_kvar(unit);
            absorbed_kvar -= lowest_kvar(unit);
        }
        for (auto const& store : island.stores) {
            most_kvar += store.battery.inverter_kva.value_or(0);
            absorbed_kvar += store.battery.inverter_kva.value_or(0);
        }
        if (double const kvar = -std::ranges::min(outcome.supply_kvar); kvar > absorbed_kvar + 0.005)
            add_warning(found,
                        "Cables and capacitors give up to {} kvar, and generators and "
                        "inverters can absorb {}, so "
                        "the island cannot be energised whole.",
                        rounded(kvar), rounded(absorbed_kvar))
                .at(network.source.element);
        if (double const kvar = std::ranges::max(outcome.supply_kvar); kvar > most_kvar + 0.005)
            add_warning(found,
                        "The critical load takes up to {} kvar, and generators and inverters can give {}.",
                        rounded(kvar), rounded(most_kvar))
                .at(network.source.element);
    }
    append(found, limit_warnings(project, circuit, solution, year.horizon));
    year.metrics["outage_limits_broken"] = static_cast<double>(found.size());
    for (auto& message : found) {
        message.text = "In an outage, fed from its largest source: " + message.text +
                       " The chances below do not allow for that.";
        year.messages.push_back(std::move(message));
    }
}

} // namespace

std::vector<CriticalIsland> critical_islands(Project const& connected, Study const& study, Result& year) {
    Project const project = islanded(connected);
    Circuit const circuit{project};
    std::vector<Source> roots = voltage_sources(project, circuit);
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        roots.push_back({ref_of(project.buses[bus]), bus});
    Topology const topology = find_islands(circuit, circuit.normally_closed(), roots);
    bool const is_one_plate = study.network == NetworkModel::copper_plate;
    auto const island_of = [&](Equipment const& unit) {
        return is_one_plate ? 0 : topology.island_of[circuit.bus(unit.bus)];
    };

    Sampler const sampler{project, year.horizon};
    std::vector<double> const nothing(year.horizon.periods);
    std::map<int, CriticalIsland> islands;
    BusDemand demand{circuit.bus_count()};
    for (auto const& load : project.loads) {
        auto const p_kw = sampler.values(load.profile, load.p_kw);
        add_to(islands.try_emplace(island_of(load), CriticalIsland{nothing, nothing, nothing})
                   .first->second.need_kw,
               p_kw);
        demand.add(circuit.bus(load.bus), p_kw, sampler.values(load.profile, load.q_kvar), 1);
    }
    for (auto& [number, island] : islands) {
        for (auto const& unit : project.renewables) {
            if (island_of(unit) == number) {
                add_to(island.renewable_kw, sampler.available_kw(unit));
                add_to(island.forming_kw, sampler.available_kw(unit), unit.grid_forming ? 1 : 0);
            }
        }
        for (auto const& unit : project.generators)
            if (island_of(unit) == number && unit.p_max_kw > 0)
                island.generators.push_back(unit);
        for (auto const& battery : project.batteries) {
            if (island_of(battery) != number || battery.capacity_kwh == 0 || battery.discharge_kw == 0)
                continue;
            std::vector<double> stored_kwh = year.series.at(battery, "soc");
            std::ranges::rotate(stored_kwh, stored_kwh.end() - 1);
            for (double& value : stored_kwh)
                value = std::max(0.0, value - battery.soc_min) * battery.capacity_kwh;
            island.stores.push_back({battery, {battery, year.horizon.step_h()}, std::move(stored_kwh)});
        }
    }
    if (!is_one_plate)
        feed_through_network(project, topology, demand, study.network == NetworkModel::ac, islands, year);
    return mapped<CriticalIsland>(islands, [&](auto& each) { return std::move(each.second); });
}

} // namespace islet
