#include "devices/step.hpp"

#include "devices/terminals.hpp"

namespace islet {

std::vector<Terminal> terminals_of(Truck const& /*truck*/, Project const& project) {
    std::vector<Terminal> stations;
    for (auto const& node : project.road_nodes)
        if (node.bus)
            stations.push_back({.bus = *node.bus, .parked_at = node.id});
    return stations;
}

void hold_set_points(SetPoints& flow, Truck const& truck) {
    flow.set(truck, "p_kw", {});
    flow.set(truck, "q_kvar", {});
    flow.set(truck, "soc", {truck.soc_initial});
    flow.result.series.set_labels(key_of(truck, "at"), std::vector(flow.result.horizon.periods, truck.start));
}

} // namespace islet
