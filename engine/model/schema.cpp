#include "model/schema.hpp"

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
ElementList stored_in() {
    using E = typename std::remove_reference_t<decltype(std::declval<Project>().*Member)>::value_type;
    ElementList list{E::list.key, E::list.singular, E::list.title, E::list.placement, E::fields()};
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
    static auto const lists = []<std::size_t... Index>(std::index_sequence<Index...>) {
        return std::vector{stored_in<std::get<Index>(project_lists)>()...};
    }(std::make_index_sequence<std::tuple_size_v<decltype(project_lists)>>{});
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
        .fields = ProjectInfo::fields(),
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
