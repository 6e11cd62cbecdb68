#include "model/schema.hpp"

#include "model/element_fields.hpp"

namespace islet {
namespace {

template <class E>
ElementList of_type(ElementList list) {
    list.blank = []() -> std::shared_ptr<Element> { return std::make_shared<E>(); };
    list.clone = [](Element const& element) -> std::shared_ptr<Element> {
        return std::make_shared<E>(static_cast<E const&>(element));
    };
    list.equal = [](Element const& a, Element const& b) {
        return static_cast<E const&>(a) == static_cast<E const&>(b);
    };
    return list;
}

template <auto Member>
ElementList stored_in(ElementList list) {
    using E = typename std::remove_reference_t<decltype(std::declval<Project>().*Member)>::value_type;
    list.size = [](Project const& project) { return (project.*Member).size(); };
    list.at = [](Project const& project, std::size_t index) -> Element const& {
        return (project.*Member)[index];
    };
    list.insert = [](Project& project, std::size_t index, Element const& element) {
        (project.*Member)
            .insert((project.*Member).begin() + static_cast<std::ptrdiff_t>(index),
                    static_cast<E const&>(element));
    };
    list.replace = [](Project& project, std::size_t index, Element const& element) {
        (project.*Member)[index] = static_cast<E const&>(element);
    };
    list.erase = [](Project& project, std::size_t index) {
        (project.*Member).erase((project.*Member).begin() + static_cast<std::ptrdiff_t>(index));
    };
    return of_type<E>(std::move(list));
}

} // namespace

std::optional<std::size_t> ElementList::index_of(Project const& project, std::string_view id) const {
    for (std::size_t index = 0; index < size(project); ++index)
        if (at(project, index).id == id)
            return index;
    return std::nullopt;
}

std::vector<std::string> ElementList::ids(Project const& project) const {
    std::vector<std::string> all(size(project));
    for (std::size_t index = 0; index < all.size(); ++index)
        all[index] = at(project, index).id;
    return all;
}

std::vector<ElementList> const& element_lists() {
    using enum Placement;
    static std::vector<ElementList> const lists{
        stored_in<&Project::buses>({"buses", "bus", "Buses", node, tables::bus()}),
        stored_in<&Project::lines>({"lines", "line", "Lines", link, tables::line()}),
        stored_in<&Project::transformers>(
            {"transformers", "transformer", "Transformers", link, tables::transformer()}),
        stored_in<&Project::grids>({"grids", "grid", "Grids", attached, tables::grid()}),
        stored_in<&Project::loads>({"loads", "load", "Loads", attached, tables::load()}),
        stored_in<&Project::generators>(
            {"generators", "generator", "Generators", attached, tables::generator()}),
        stored_in<&Project::renewables>(
            {"renewables", "renewable", "Renewables", attached, tables::renewable()}),
        stored_in<&Project::batteries>({"batteries", "battery", "Batteries", attached, tables::battery()}),
        stored_in<&Project::shunts>({"shunts", "shunt", "Shunts", attached, tables::shunt()}),
        stored_in<&Project::soft_open_points>(
            {"soft_open_points", "soft open point", "Soft open points", link, tables::soft_open_point()}),
        stored_in<&Project::converters>({"converters", "converter", "Converters", link, tables::converter()}),
        stored_in<&Project::compensators>(
            {"compensators", "compensator", "Compensators", attached, tables::compensator()}),
        stored_in<&Project::microgrids>(
            {"microgrids", "microgrid", "Microgrids", not_drawn, tables::microgrid()}),
        stored_in<&Project::road_nodes>(
            {"road_nodes", "road node", "Stations and junctions", node, tables::road_node()}),
        stored_in<&Project::roads>({"roads", "road", "Roads", link, tables::road()}),
        stored_in<&Project::trucks>({"trucks", "truck", "Trucks", attached, tables::truck()}),
        stored_in<&Project::sites>({"sites", "site", "Candidate sites", attached, tables::site()}),
        stored_in<&Project::equipment_types>(
            {"equipment_types", "equipment type", "Equipment types", not_drawn, tables::equipment_type()}),
        stored_in<&Project::conductors>(
            {"conductors", "conductor", "Conductors", not_drawn, tables::conductor()}),
        stored_in<&Project::site_plans>(
            {"site_plans", "site plan", "Site plans", not_drawn, tables::site_plan()}),
        stored_in<&Project::annotations>(
            {"annotations", "annotation", "Annotations", not_drawn, tables::annotation()}),
        stored_in<&Project::profiles>({"profiles", "profile", "Profiles", not_drawn, tables::profile()}),
        stored_in<&Project::studies>({"studies", "study", "Studies", not_drawn, tables::study()}),
    };
    return lists;
}

ElementList const* find_list(std::string_view key) {
    auto const found = std::ranges::find(element_lists(), key, &ElementList::key);
    return found == element_lists().end() ? nullptr : &*found;
}

ElementList const& project_list() {
    static ElementList const list = of_type<ProjectInfo>({
        .singular = "project",
        .title = "Project",
        .placement = Placement::not_drawn,
        .fields = tables::project(),
        .size = [](Project const&) -> std::size_t { return 1; },
        .at = [](Project const& project, std::size_t) -> Element const& { return project.info; },
        .replace = [](Project& project, std::size_t,
                      Element const& info) { project.info = static_cast<ProjectInfo const&>(info); },
    });
    return list;
}

ElementList const& list_of(std::string_view key) {
    auto const* list = find_list(key);
    return list ? *list : project_list();
}

std::optional<ElementRef> find_drawn(Project const& project, std::string const& id) {
    for (auto const& list : element_lists())
        if (list.placement != Placement::not_drawn && list.index_of(project, id))
            return ElementRef{list.key, id};
    return std::nullopt;
}

Element const* find_element(Project const& project, ElementRef const& element) {
    auto const& list = list_of(element.list);
    auto const index = list.index_of(project, element.id);
    return index ? &list.at(project, *index) : nullptr;
}

} // namespace islet
