#include "studies/common/replay.hpp"

#include "model/text.hpp"
#include "studies/common/network_report.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

void warn_of_sources(Messages& found, Project const& project,
                     std::map<ElementRef, IslandOutcome> const& make_up, Result const& result) {
    auto const check = [&](ElementRef const& source, double most_kw) {
        auto const added = make_up.find(source);
        if (added == make_up.end())
            return;
        std::vector<double> total = result.series.at(source, "p_kw");
        add_to(total, added->second.supply_kw);
        warn_outside(found, source, total, {-infinity, most_kw}, "must supply", " kW", result.horizon);
    };
    for (auto const& grid : project.grids)
        check(ref_of(grid), grid.import_limit_kw.value_or(infinity));
    for (auto const& unit : project.generators)
        check(ref_of(unit), unit.p_max_kw);
    for (auto const& unit : project.batteries)
        check(ref_of(unit), unit.discharge_kw);
    for (auto const& unit : project.trucks)
        check(ref_of(unit), unit.discharge_kw);
}

/// A copper plate moves power between islands, and to dead buses, that no line could carry.
void warn_of_missing_lines(Messages& found, Project const& project, TopologySchedule const& topologies,
                           BusDemand const& demand, Horizon const& horizon) {
    double worst_kw = 0.01;
    Message worst;
    for (int t = 0; t < horizon.periods; ++t) {
        Topology const& topology = *topologies[t];
        std::map<int, double> net_kw;
        for (int bus = 0; bus < std::ssize(project.buses); ++bus)
            net_kw[topology.is_live(bus) ? topology.islands[topology.island_of[bus]].buses[0] : bus] +=
                demand.at(bus, t).real();
        for (auto const& [bus, kw] : net_kw) {
            if (kw <= worst_kw)
                continue;
            worst_kw = kw;
            ElementRef const element = ref_of(project.buses[bus]);
            worst = {
                Severity::warning,
                fmt::format("{} takes {} kW at {} from parts of the network that no closed line joins it to.",
                            describe(element), rounded(kw), horizon.label(t)),
                element, t};
        }
    }
    if (worst.period >= 0)
        found.push_back(worst);
}

} // namespace

std::optional<NetworkSolution> replay_exactly(StudyInput const& input, Circuit const& circuit,
                                              TopologySchedule const& topologies, Result& result) {
    Project const& project = input.project;

    BusDemand const demand = demand_of(project, circuit, result.series);
    auto [solution, make_up, divergence] = solve_plan(project, circuit, topologies, demand, result);
    Messages found;
    if (divergence) {
        found.push_back(divergence_message(project, *divergence, result.horizon));
    } else {
        found = limit_warnings(project, circuit, solution, result.horizon);
        warn_of_sources(found, project, make_up, result);
        for (auto const& [source, added] : make_up)
            if (source.list == "grids")
                add_to(result.series.set(source, "ac_p_kw", result.series.at(source, "p_kw")),
                       added.supply_kw);
        double losses_kwh = sum_of(
            solution.loss_kw, [&](auto const& loss_kw) { return sum_of(loss_kw) * result.horizon.step_h(); });
        result.metrics["ac_losses_kwh"] = losses_kwh;
        if (losses_kwh > 0.05)
            add_note(found,
                     "The network loses {} kWh. Only the exact AC network "
                     "setting supplies and pays for all of that.",
                     rounded(losses_kwh));
    }
    if (input.study.network == NetworkModel::copper_plate)
        warn_of_missing_lines(found, project, topologies, demand, result.horizon);
    for (auto& message : found)
        result.messages.push_back({Severity::warning, "Replayed in the exact power flow: " + message.text,
                                   message.element, message.period});
    return divergence ? std::nullopt : std::optional{std::move(solution)};
}

} // namespace islet
