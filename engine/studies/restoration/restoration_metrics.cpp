#include "studies/restoration/restoration_metrics.hpp"

#include "model/ratings.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"

#include <utility>

namespace islet {
namespace {

void add_restored_shares(Project const& project, Outage const& outage, Result& result) {
    struct Energy {
        double demand_kwh = 0, served_kwh = 0;
    };
    std::map<std::string, Energy> groups{{"", {}}};
    auto const add = [&](auto const& load, bool is_critical) {
        auto const& demand_kw = result.series.at(load, "demand_kw");
        auto const& served_kw = result.series.at(load, "p_kw");
        for (int t = 0; t < result.horizon.periods; ++t) {
            if (!outage.covers(t) || demand_kw[t] <= 0)
                continue;
            for (char const* group : {"", is_critical ? "critical_" : "other_"}) {
                groups[group].demand_kwh += demand_kw[t] * result.horizon.step_h();
                groups[group].served_kwh += served_kw[t] * result.horizon.step_h();
            }
        }
    };
    for (auto const& load : project.loads)
        add(load, load.critical);
    for (auto const& load : project.flexible_loads)
        add(load, false);
    for (auto const& [prefix, energy] : groups) {
        result.metrics[prefix + "restored_share"] =
            energy.demand_kwh > 0 ? energy.served_kwh / energy.demand_kwh : 1;
        result.metrics[prefix + "outage_not_served_kwh"] =
            std::max(0.0, energy.demand_kwh - energy.served_kwh);
    }
}

/// It counts as neither served nor missed, so the restored share does not show it.
void note_energy_put_off(Project const& project, Result& result) {
    for (auto const& load : project.flexible_loads) {
        double const kwh = result.horizon.step_h() * (sum_of(result.series.at(load, "due_kw")) -
                                                      sum_of(result.series.at(load, "demand_kw")));
        result.metrics["flexible_put_off_kwh"] += std::max(0.0, kwh);
        if (kwh > 5 * negligible_kw)
            add_note(result.messages,
                     "Flexible load {} puts off {} kWh until after the study. It can make that up before its "
                     "window closes, if it then has full power.",
                     in_quotes(load.id), rounded(kwh))
                .at(ref_of(load));
    }
}

/// An island with no grid is held by its first generator that runs, if it has one.
void add_sources(Project const& project, TopologySchedule const& topologies, Result& result) {
    Circuit const circuit{project};
    std::vector<std::vector<std::string>> by_island(topologies.size());
    for (std::size_t t = 0; t < topologies.size(); ++t) {
        Topology const& topology = *topologies[t];
        for (auto const& island : topology.islands) {
            auto const holds = [&](Generator const& unit) {
                return unit.grid_forming && unit.p_max_kw > 0 &&
                       topology.island_of[circuit.bus(unit.bus)] == std::ssize(by_island[t]) &&
                       result.series.at(unit, "on")[t] == 1;
            };
            auto const running = island.source.is_grid() ? project.generators.end()
                                                         : std::ranges::find_if(project.generators, holds);
            by_island[t].push_back(running == project.generators.end() ? island.source.element.id
                                                                       : running->id);
        }
    }
    for (int bus = 0; bus < circuit.bus_count(); ++bus) {
        std::vector<std::string> sources(topologies.size());
        for (std::size_t t = 0; t < topologies.size(); ++t)
            if (topologies[t]->is_live(bus))
                sources[t] = by_island[t][topologies[t]->island_of[bus]];
        result.series.set_labels({"buses", project.buses[bus].id, "source"}, sources);
    }
}

/// Shedding load beside curtailed wind or sun looks like a mistake until the reason is given.
void note_reactive_shortage(Project const& project, Result& result) {
    constexpr double noticeable_kw = 1;
    auto const source_of = [&](std::string const& bus, int t) {
        return result.series.find_whole({"buses", bus, "source"})->label_at(t);
    };
    for (int t = 0; t < result.horizon.periods; ++t) {
        for (auto const& unit : project.renewables) {
            auto const own = [&](char const* quantity) { return result.series.at(unit, quantity)[t]; };
            std::string const source = source_of(unit.bus, t);
            if (source.empty() || find_by_id(project.grids, source) ||
                own("available_kw") - own("p_kw") < noticeable_kw ||
                own("q_kvar") < own("p_kw") * tan_phi(unit.power_factor) - negligible_kw)
                continue;
            auto const is_short = [&](Load const& load) {
                return load.q_kvar > load.p_kw * tan_phi(unit.power_factor) &&
                       source_of(load.bus, t) == source &&
                       result.series.at(load, "demand_kw")[t] - result.series.at(load, "p_kw")[t] >
                           noticeable_kw;
            };
            if (std::ranges::none_of(project.loads, is_short))
                continue;
            add_note(result.messages,
                     "At {} load is shed in an island where {} has active power to spare but no more "
                     "reactive power. Another source of reactive power there may restore more.",
                     result.horizon.label(t), in_quotes(unit.id))
                .at(ref_of(unit), t);
            return;
        }
    }
}

/// So does a store that stands idle beside dark loads.
void note_stores_without_inverter(Project const& project, Outage const& outage, Result& result) {
    int const t = outage.first_period();
    auto const is_dark = [&](std::string const& bus) {
        return result.series.find_whole({"buses", bus, "source"})->label_at(t).empty();
    };
    if (t >= result.horizon.periods || std::ranges::none_of(project.loads, [&](Load const& load) {
            return load.q_kvar > 0 && is_dark(load.bus);
        }))
        return;
    auto const note = [&](ElementRef const& element, Storage const& store) {
        if (!store.inverter_kva && outage.works(element.id, t))
            add_note(result.messages,
                     "{} has no inverter rating, so it gives no reactive power, and cannot alone "
                     "serve loads that need some. Give it an inverter_kva.",
                     describe(element))
                .at(element);
    };
    bool const has_dark_station = std::ranges::any_of(
        project.road_nodes, [&](RoadNode const& node) { return node.bus && is_dark(*node.bus); });
    for (auto const& truck : project.trucks)
        if (truck.grid_forming && has_dark_station)
            note(ref_of(truck), truck);
    for (auto const& battery : project.batteries)
        if (battery.grid_forming && is_dark(battery.bus))
            note(ref_of(battery), battery);
}

} // namespace

std::vector<SwitchOperation> switch_operations(Project const& project, Outage const& outage,
                                               Result const& result) {
    std::vector<SwitchOperation> operations;
    Circuit const circuit{project};
    for (auto const& branch : circuit.branches()) {
        auto const* closed = result.series.find(branch.element, "closed");
        bool was_closed = branch.switch_state != Switch::open;
        for (int t = 0; closed && branch.switch_state != Switch::none && t < result.horizon.periods; ++t)
            if (bool const is_closed = (*closed)[t] == 1;
                !outage.has_failed(branch.element.id, t) && is_closed != std::exchange(was_closed, is_closed))
                operations.push_back({t, branch.element, is_closed});
    }
    std::ranges::stable_sort(operations, {}, [](SwitchOperation const& each) {
        return std::pair{each.period, each.closes};
    });
    return operations;
}

void add_restoration_results(Project const& project, Study const& study, TopologySchedule const& topologies,
                             Result& result) {
    Outage const outage{project, study};
    int const periods = result.horizon.periods;
    if (study.network != NetworkModel::copper_plate)
        add_sources(project, topologies, result);
    for (auto const& [id, repaired] : outage.repairs()) {
        std::vector<double> failed(periods);
        for (int t = 0; t < periods; ++t)
            failed[t] = outage.has_failed(id, t) ? 1 : 0;
        result.series.set({find_drawn(project, id).value_or(ElementRef{}).list, id, "failed"},
                          std::move(failed), SeriesKind::flag);
    }
    if (study.network != NetworkModel::copper_plate) {
        note_reactive_shortage(project, result);
        note_stores_without_inverter(project, outage, result);
    }
    add_energy_metrics(project, result);
    add_restored_shares(project, outage, result);
    note_energy_put_off(project, result);
    result.metrics["switch_operations"] =
        static_cast<double>(switch_operations(project, outage, result).size());
    result.metrics.try_emplace("trips", 0);
}

} // namespace islet
