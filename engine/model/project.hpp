#pragma once

#include "model/elements.hpp"

#include <algorithm>
#include <string_view>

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
    bool operator==(Project const&) const = default;
};

template <class E>
E const* find_by_id(std::vector<E> const& elements, std::string_view id) {
    auto const found = std::ranges::find(elements, id, &Element::id);
    return found == elements.end() ? nullptr : &*found;
}

template <class E>
std::vector<std::string> ids_of(std::vector<E> const& elements) {
    std::vector<std::string> ids;
    ids.reserve(elements.size());
    for (auto const& element : elements)
        ids.push_back(element.id);
    return ids;
}

} // namespace islet
