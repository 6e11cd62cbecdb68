#include "ui/document/fragment.hpp"

#include "model/text.hpp"
#include "studies/study_kind.hpp"
#include "ui/document/references.hpp"

#include <set>

namespace islet::ui {
namespace {

/// Whether elements share it, as opposed to standing on it.
bool is_shared(std::string_view list) {
    return list == "profiles" || list == "conductors" || list == "microgrids";
}

class FreshIds {
public:
    explicit FreshIds(Project const& project) : project_{project} {}

    /// The id itself if it is free; else the next number for a number, and a suffix for a name.
    std::string take(ElementList const& list, std::string const& id) {
        auto const [entry, is_new] =
            taken_.try_emplace(list.placement == Placement::not_drawn ? list.key : "");
        if (is_new)
            entry->second = taken_ids(project_, list.key);
        auto const is_digits = [](std::string_view text) {
            return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
        };
        std::size_t const mark = id.rfind('_');
        std::string const stem =
            is_digits(id)
                ? ""
                : (mark != std::string::npos && is_digits(id.substr(mark + 1)) ? id.substr(0, mark) : id) +
                      "_";
        std::string fresh = id;
        for (int& number = next_.try_emplace(stem, stem.empty() ? 1 : 2).first->second;
             !entry->second.insert(fresh).second; ++number)
            fresh = stem + std::to_string(number);
        return fresh;
    }

private:
    Project const& project_;
    std::map<std::string, std::unordered_set<std::string>> taken_;
    std::unordered_map<std::string, int> next_;
};

class Paster {
public:
    Paster(Edit& edit, Project const& fragment, PasteTarget const& target)
        : edit_{edit}, fragment_{fragment}, target_{target} {}

    std::vector<ElementRef> paste() {
        bool const has_users = std::ranges::any_of(element_lists(), [&](ElementList const& list) {
            return !is_shared(list.key) && list.size(fragment_) > 0;
        });
        std::vector<Located> added;
        FreshIds ids{edit_.project()};
        for (auto const& list : element_lists()) {
            for (std::size_t index = 0; index < list.size(fragment_); ++index) {
                Element const& element = list.at(fragment_, index);
                Element const* same = has_users && is_shared(list.key)
                                          ? find_element(edit_.project(), {list.key, element.id})
                                          : nullptr;
                if (same && list.equal(*same, element))
                    continue;
                new_ids_[{list.key, element.id}] = ids.take(list, element.id);
                added.push_back({&list, index});
            }
        }
        std::vector<ElementRef> pasted;
        for (auto const& place : added) {
            auto const copy = place.list->clone(place.in(fragment_));
            adapt(*place.list, *copy);
            if (ElementRef element = edit_.append(place.list->key, *copy);
                !has_users || !is_shared(element.list))
                pasted.push_back(std::move(element));
        }
        return pasted;
    }

private:
    void adapt(ElementList const& list, Element& copy) const {
        ElementRef const original{list.key, copy.id};
        copy.id = new_ids_.at(original);
        if (copy.x && copy.y) {
            *copy.x += target_.dx;
            *copy.y += target_.dy;
        }
        for (auto const& field : fields_of(list.key, copy)) {
            auto const wanted = target_of(field, copy);
            if (auto const renamed = wanted ? new_ids_.find(*wanted) : new_ids_.end();
                renamed != new_ids_.end()) {
                field.set(copy, renamed->second);
            } else if (wanted && list_of(wanted->list).placement == Placement::node) {
                if (target_.anchor && target_.anchor->list == wanted->list &&
                    list.placement != Placement::link)
                    field.set(copy, target_.anchor->id);
                else if (!find_element(edit_.project(), *wanted))
                    throw InputError{describe(original) + " needs a " + list_of(wanted->list).singular +
                                     ". Select one, and paste again."};
                if (list.placement != Placement::node)
                    copy.x = copy.y = std::nullopt;
            }
        }
    }

    Edit& edit_;
    Project const& fragment_;
    PasteTarget const& target_;
    std::map<ElementRef, std::string> new_ids_;
};

} // namespace

Project fragment_of(Project const& project, std::vector<ElementRef> const& elements) {
    std::set<ElementRef> chosen{elements.begin(), elements.end()};
    std::map<ElementRef, int> ends_inside;
    auto const name = [&](Located const& user) { return ElementRef{user.list->key, user.in(project).id}; };
    for_each_reference(project, [&](Located user, Field const& field, ElementRef const& target) {
        if (!field.required || list_of(target.list).placement != Placement::node || !chosen.contains(target))
            return;
        if (user.list->placement != Placement::link || ++ends_inside[name(user)] == 2)
            chosen.insert(name(user));
    });
    std::erase_if(chosen, [&](ElementRef const& element) {
        return list_of(element.list).placement == Placement::link && ends_inside[element] < 2;
    });
    for_each_reference(project, [&](Located user, Field const& /*field*/, ElementRef const& target) {
        if (is_shared(target.list) && chosen.contains(name(user)))
            chosen.insert(target);
    });
    Project fragment;
    for (auto const& place : locate(project, {chosen.begin(), chosen.end()}))
        place.list->insert(fragment, place.list->size(fragment), place.in(project));
    return fragment;
}

std::vector<ElementRef> paste_fragment(Edit& edit, Project const& fragment, PasteTarget const& target) {
    return Paster{edit, fragment, target}.paste();
}

} // namespace islet::ui
