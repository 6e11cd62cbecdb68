#include "ui/document/references.hpp"

#include "studies/study_kind.hpp"

namespace islet::ui {

std::vector<Located> locate(Project const& project, std::vector<ElementRef> const& elements) {
    std::map<std::string_view, std::unordered_set<std::string_view>> wanted;
    for (auto const& element : elements)
        wanted[element.list].insert(element.id);
    std::vector<Located> found;
    for (auto const& list : element_lists())
        if (auto const ids = wanted.find(list.key); ids != wanted.end())
            for (std::size_t index = 0; index < list.size(project) && !ids->second.empty(); ++index)
                if (ids->second.erase(list.at(project, index).id) > 0)
                    found.push_back({&list, index});
    return found;
}

std::optional<ElementRef> target_of(Field const& field, Element const& element) {
    if (field.type != FieldType::reference && field.type != FieldType::varying)
        return std::nullopt;
    Value value = field.get(element);
    auto* id = std::get_if<std::string>(&value);
    return id ? std::optional{ElementRef{field.type == FieldType::varying ? "profiles" : field.target_list,
                                         std::move(*id)}}
              : std::nullopt;
}

void for_each_reference(Project const& project,
                        std::function<void(Located, Field const&, ElementRef const&)> const& visit) {
    for (auto const& list : element_lists())
        for (std::size_t index = 0; index < list.size(project); ++index)
            for (auto const& field : fields_of(list.key, list.at(project, index)))
                if (auto const target = target_of(field, list.at(project, index)))
                    visit({&list, index}, field, *target);
}

std::unordered_set<std::string> taken_ids(Project const& project, std::string_view key) {
    bool const is_drawn = list_of(key).placement != Placement::not_drawn;
    std::unordered_set<std::string> taken;
    for (auto const& list : element_lists())
        if (is_drawn ? list.placement != Placement::not_drawn : list.key == key)
            for (auto& id : list.ids(project))
                taken.insert(std::move(id));
    return taken;
}

} // namespace islet::ui
