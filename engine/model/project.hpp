#pragma once

#include "devices/battery/data.hpp"
#include "devices/compensator/data.hpp"
#include "devices/converter/data.hpp"
#include "devices/dump_load/data.hpp"
#include "devices/flexible_load/data.hpp"
#include "devices/generator/data.hpp"
#include "devices/grid/data.hpp"
#include "devices/load/data.hpp"
#include "devices/renewable/data.hpp"
#include "devices/soft_open_point/data.hpp"
#include "devices/truck/data.hpp"
#include "model/problem.hpp"

#include <algorithm>
#include <string_view>
#include <tuple>

namespace islet {

/// Everything that the user has entered. A study works on a copy, so editing can go on meanwhile.
struct Project {
    ProjectInfo info;
    std::vector<Bus> buses;
    std::vector<Line> lines;
    std::vector<Transformer> transformers;
    std::vector<Shunt> shunts;
    std::vector<Grid> grids;
    std::vector<Load> loads;
    std::vector<Generator> generators;
    std::vector<Renewable> renewables;
    std::vector<Battery> batteries;
    std::vector<SoftOpenPoint> soft_open_points;
    std::vector<RoadNode> road_nodes;
    std::vector<Road> roads;
    std::vector<Truck> trucks;
    std::vector<Profile> profiles;
    std::vector<Study> studies;
    std::vector<Conductor> conductors;
    std::vector<SitePlan> site_plans;
    std::vector<Site> sites;
    std::vector<EquipmentType> equipment_types;
    std::vector<Converter> converters;
    std::vector<Compensator> compensators;
    std::vector<Microgrid> microgrids;
    std::vector<Annotation> annotations;
    std::vector<FlexibleLoad> flexible_loads;
    std::vector<DumpLoad> dump_loads;
    bool operator==(Project const&) const = default;
};

/// Registers each list. Files and fingerprints follow this order, so lists may join it but never change
/// places.
inline constexpr std::tuple project_lists{
    &Project::buses,      &Project::lines,          &Project::transformers, &Project::grids,
    &Project::loads,      &Project::flexible_loads, &Project::dump_loads,   &Project::generators,
    &Project::renewables, &Project::batteries,      &Project::shunts,       &Project::soft_open_points,
    &Project::converters, &Project::compensators,   &Project::microgrids,   &Project::road_nodes,
    &Project::roads,      &Project::trucks,         &Project::sites,        &Project::equipment_types,
    &Project::conductors, &Project::site_plans,     &Project::annotations,  &Project::profiles,
    &Project::studies};

/// Calls `visit` with each list, as a pointer to a member of Project.
template <class Visit>
void for_each_list(Visit visit) {
    std::apply([&](auto... list) { (visit(list), ...); }, project_lists);
}

/// Something that exchanges power with the network. `model_columns` is about how many a period of it takes.
template <class E>
concept Device = requires { E::model_columns; };

/// A device whose energy is wanted: it has a `demand_kw`, and a price on what is not served.
template <class D>
concept Consumer = requires(D const& device) { device.interruption_cost; };

template <class Visit>
void for_each_device_list(Visit visit) {
    for_each_list([&]<class E>(std::vector<E> Project::*list) {
        if constexpr (Device<E>)
            visit(list);
    });
}

/// Calls `visit` with each device of the kinds that it accepts.
template <class AnyProject, class Visit>
void for_each_device(AnyProject& project, Visit visit) {
    for_each_device_list([&](auto list) {
        if constexpr (std::invocable<Visit&, decltype((project.*list)[0])>)
            for (auto& device : project.*list)
                visit(device);
    });
}

template <class E>
E const* find_by_id(std::vector<E> const& elements, std::string_view id) {
    auto const found = std::ranges::find(elements, id, &Element::id);
    return found == elements.end() ? nullptr : &*found;
}

template <class E>
std::vector<std::string> ids_of(std::vector<E> const& elements) {
    return mapped<std::string>(elements, [&](auto const& element) { return element.id; });
}

} // namespace islet
