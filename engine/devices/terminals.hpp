#pragma once

#include "network/network_solution.hpp"
#include "results/series.hpp"

#include <array>
#include <set>

namespace islet {

/// Where a device exchanges power, and the series that say how much. A sign is 1 where its series is
/// injected.
struct Terminal {
    std::string bus;
    double p_sign = 1, q_sign = 1;
    char const *p_kw = "p_kw", *q_kvar = "q_kvar";
    /// If set, it is connected only while the device is parked at this road node.
    std::string parked_at;
};

template <std::derived_from<Equipment> D>
std::vector<Terminal> terminals_of(D const& device, Project const& /*project*/) {
    return {{device.bus, D::consumes ? -1.0 : 1.0, D::consumes ? -1.0 : 1.0}};
}

/// The fields that name the buses to which an element is fixed. A bus names itself.
template <class E>
auto buses_of(E& element) {
    using Plain = std::remove_const_t<E>;
    if constexpr (std::same_as<Plain, Bus>)
        return std::array{&element.id};
    else if constexpr (std::derived_from<Plain, Equipment>)
        return std::array{&element.bus};
    else if constexpr (Plain::list.placement == Placement::link && !std::same_as<Plain, Road>)
        return std::array{&element.from, &element.to};
    else
        return std::array<std::string*, 0>{};
}

/// The keys of some of the project's lists of devices.
using DeviceKinds = std::set<std::string>;

template <Device... D>
DeviceKinds kinds() {
    return {D::list.key...};
}

/// What the devices in `series` draw from each bus, but for those of the kinds left out.
BusDemand demand_of(Project const& project, Circuit const& circuit, SeriesSet const& series,
                    DeviceKinds const& left_out = {});

/// Only what stands wholly on buses that `keeps` accepts, with no studies. It may move an element, by
/// changing the name of its bus. A station whose bus is left out becomes a junction.
Project cut_down(Project const& project, std::function<bool(std::string& bus)> const& keeps);

/// Without the equipment on the buses that `is_emptied` accepts. Grids stay.
Project emptied(Project project, std::function<bool(std::string const& bus)> const& is_emptied);

/// Without its devices of other kinds.
Project with_only(Project project, DeviceKinds const& kept);

} // namespace islet
