#include "studies/hybrid_schedule/area_project.hpp"
#include "devices/terminals.hpp"

#include <set>

namespace islet {
namespace {

/// No id that a user can type begins with a control character.
std::string stand_in_id(std::string const& bus) {
    return "\x01" + bus;
}

} // namespace

bool is_interlink(Project const& project, Converter const& converter) {
    return find_by_id(project.buses, converter.from)->dc != find_by_id(project.buses, converter.to)->dc;
}

Project area_project(Project const& project, std::vector<int> const& areas, int area) {

    std::set<std::string> own;
    for (std::size_t bus = 0; bus < areas.size(); ++bus)
        if (areas[bus] == area)
            own.insert(project.buses[bus].id);
    Project part = cut_down(project, [&](std::string const& bus) { return own.contains(bus); });
    part.converters = project.converters;
    std::erase_if(part.converters,
                  [&](Converter const& each) { return !own.contains(each.from) && !own.contains(each.to); });

    bool const is_dc = part.buses.front().dc;
    std::map<std::string, double> far_kw;
    for (auto& converter : part.converters) {
        if (!is_interlink(project, converter))
            continue;
        far_kw[own.contains(converter.from) ? converter.to : converter.from] += converter.rating_kw;
        if (!is_dc) {
            converter.efficiency = 1;
            converter.efficiency_linear = converter.efficiency_square = converter.efficiency_cube = 0;
        }
    }
    for (auto const& [bus, kw] : far_kw) {
        part.buses.push_back({{bus}, 1, 0.5, 1.5, !is_dc});
        part.grids.push_back({{{stand_in_id(bus)}, bus}, 1, kw, kw});
    }
    return part;
}

bool is_stand_in(Project const& area, std::string const& list, std::string const& id) {
    return list == "buses" ? find_by_id(area.grids, stand_in_id(id)) != nullptr
                           : id.starts_with(stand_in_id(""));
}

} // namespace islet
