#include "studies/restoration/restoration_metrics.hpp"

#include "model/schema.hpp"
#include "studies/common/energy_totals.hpp"

#include <utility>

namespace islet {
namespace {

void add_restored_shares(Project const& project, Outage const& outage, Result& result) {
    struct Energy {
        double demand_kwh = 0, served_kwh = 0;
    };
    std::map<std::string, Energy> groups{{"", {}}};
    for (auto const& load : project.loads) {
        auto const& demand_kw = result.series.at({"loads", load.id, "demand_kw"});
        auto const& served_kw = result.series.at({"loads", load.id, "p_kw"});
        for (int t = 0; t < result.horizon.periods; ++t) {
            if (!outage.covers(t) || demand_kw[t] <= 0)
                continue;
            for (char const* group : {"", load.critical ? "critical_" : "other_"}) {
                groups[group].demand_kwh += demand_kw[t] * result.horizon.step_h();
                groups[group].served_kwh += served_kw[t] * result.horizon.step_h();
            }
        }
    }
    for (auto const& [prefix, energy] : groups) {
        result.metrics[prefix + "restored_share"] =
            energy.demand_kwh > 0 ? energy.served_kwh / energy.demand_kwh : 1;
        result.metrics[prefix + "outage_not_served_kwh"] =
            std::max(0.0, energy.demand_kwh - energy.served_kwh);
    }
}

} // namespace

std::vector<SwitchOperation> switch_operations(Project const& project, Outage const& outage,
                                               Result const& result) {
    std::vector<SwitchOperation> operations;
    Circuit const circuit{project};
    for (auto const& branch : circuit.branches()) {
        auto const* closed = result.series.find({branch.element.list, branch.element.id, "closed"});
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
    for (int bus = 0; study.network != NetworkModel::copper_plate && bus < std::ssize(project.buses); ++bus) {
        std::vector<std::string> sources(periods);
        for (int t = 0; t < periods; ++t)
            if (topologies[t]->is_live(bus))
                sources[t] = topologies[t]->islands[topologies[t]->island_of[bus]].source.element.id;
        result.series.set_labels({"buses", project.buses[bus].id, "source"}, sources);
    }
    for (auto const& [id, repaired] : outage.repairs()) {
        std::vector<double> failed(periods);
        for (int t = 0; t < periods; ++t)
            failed[t] = outage.has_failed(id, t) ? 1 : 0;
        result.series.set({find_drawn(project, id).value_or(ElementRef{}).list, id, "failed"},
                          std::move(failed), SeriesKind::flag);
    }
    add_energy_metrics(project, result);
    add_restored_shares(project, outage, result);
    result.metrics["switch_operations"] =
        static_cast<double>(switch_operations(project, outage, result).size());
    result.metrics.try_emplace("trips", 0);
}

} // namespace islet
