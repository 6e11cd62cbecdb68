#include "devices/terminals.hpp"

namespace islet {

BusDemand demand_of(Project const& project, Circuit const& circuit, SeriesSet const& series,
                    DeviceKinds const& left_out) {
    BusDemand demand{circuit.bus_count()};
    for_each_device(project, [&](auto const& device) {
        if (left_out.contains(device.list.key))
            return;
        for (Terminal const& terminal : terminals_of(device, project)) {
            auto p_kw = series.at(device, terminal.p_kw), q_kvar = series.at(device, terminal.q_kvar);
            auto const* at = terminal.parked_at.empty() ? nullptr : series.find_whole(key_of(device, "at"));
            for (int t = 0; t < std::ssize(p_kw); ++t) {
                bool const is_connected = !at || at->label_at(t) == terminal.parked_at;
                p_kw[t] *= is_connected ? terminal.p_sign : 0;
                q_kvar[t] *= is_connected ? terminal.q_sign : 0;
            }
            demand.add(circuit.bus(terminal.bus), p_kw, q_kvar, -1);
        }
    });
    return demand;
}

Project cut_down(Project const& project, std::function<bool(std::string&)> const& keeps) {
    Project part{project.info};
    for_each_list([&](auto list) {
        for (auto element : project.*list)
            if (std::ranges::all_of(buses_of(element), [&](std::string* bus) { return keeps(*bus); }))
                (part.*list).push_back(std::move(element));
    });
    for (auto& node : part.road_nodes)
        if (node.bus && !keeps(*node.bus))
            node.bus.reset();
    part.studies.clear();
    return part;
}

Project emptied(Project project, std::function<bool(std::string const&)> const& is_emptied) {
    for_each_list([&]<class E>(std::vector<E> Project::*list) {
        if constexpr (std::derived_from<E, Equipment> && !std::same_as<E, Grid>)
            std::erase_if(project.*list, [&](E const& element) { return is_emptied(element.bus); });
    });
    return project;
}

Project with_only(Project project, DeviceKinds const& kept) {
    for_each_device_list([&]<class D>(std::vector<D> Project::*list) {
        if (!kept.contains(D::list.key))
            (project.*list).clear();
    });
    return project;
}

} // namespace islet
