#include "ui/document/operations.hpp"

#include "io/catalogue.hpp"
#include "model/conductors.hpp"
#include "model/field_text.hpp"
#include "model/text.hpp"
#include "model/typical_shapes.hpp"
#include "network/disjoint_sets.hpp"
#include "studies/study_kind.hpp"

#include <fmt/format.h>

#include <set>
#include <unordered_map>
#include <unordered_set>

namespace islet::ui {
namespace {

bool can_be_swept(std::string_view list) {
    return list != "profiles" && list != "site_plans" && list != "annotations";
}

/// Lets `change` alter every table of every study, such as its faults.
void change_study_tables(Edit& edit, std::function<void(Records&)> const& change) {
    for (std::size_t index = 0; index < edit.project().studies.size(); ++index) {
        edit.modify(list_of("studies"), index, [&](Element& study) {
            for (auto const& field : fields_of("studies", study)) {
                if (Value table = field.get(study); field.type == FieldType::records) {
                    change(std::get<Records>(table));
                    field.set(study, std::move(table));
                }
            }
        });
    }
}

} // namespace

std::string fresh_id(Project const& project, std::string_view list, std::string const& stem,
                     bool try_bare_stem) {
    auto const taken = taken_ids(project, list);
    if (try_bare_stem && !taken.contains(stem))
        return stem;
    for (int number = try_bare_stem ? 2 : 1;; ++number)
        if (std::string id = fmt::format("{}{}{}", stem, try_bare_stem ? "_" : "", number);
            !taken.contains(id))
            return id;
}

void rename(Edit& edit, ElementRef const& element, std::string const& id) {
    if (id == element.id)
        return;
    if (trimmed(id).empty())
        throw InputError{"A name is needed here."};
    if (taken_ids(edit.project(), element.list).contains(id))
        throw InputError{fmt::format("The name {} is taken; choose another.", in_quotes(id))};
    edit.modify(element, [&](Element& renamed) { renamed.id = id; });
    if (find_element(edit.project(), element))
        return; // It was a duplicate, and the references stay with the other one.
    for_each_reference(edit.project(), [&](Located user, Field const& field, ElementRef const& target) {
        if (target == element)
            edit.modify(*user.list, user.index, [&](Element& changed) { field.set(changed, id); });
    });
    // Only a sweep names what is not drawn, and a drawn element of that name goes first.
    bool const is_drawn = list_of(element.list).placement != Placement::not_drawn;
    if (!is_drawn && (!can_be_swept(element.list) || find_drawn(edit.project(), element.id)))
        return;
    change_study_tables(edit, [&](Records& records) {
        for (auto& record : records)
            if (cell_of(record, "element") == Value{element.id})
                record["element"] = id;
    });
    for (std::size_t index = 0; index < edit.project().studies.size(); ++index) {
        edit.modify(list_of("studies"), index, [&](Element& study) {
            // A sweep may chart a unit's size, as "pv.kw".
            for (auto& [key, value] : static_cast<Study&>(study).settings)
                for (char const* size : {".kw", ".kwh"})
                    if (key == "figure" && value == Value{element.id + size})
                        value = id + size;
        });
    }
}

Varying use_typical_shape(Edit& edit, std::string const& id) {
    if (auto const* shape = find_typical_shape(id); shape && !find_by_id(edit.project().profiles, id))
        edit.append("profiles", shape->profile());
    return {0, id};
}

void set_field(Edit& edit, ElementRef const& element, std::string const& key, Value value) {
    ElementList const& list = list_of(element.list);
    if (auto const index = list.index_of(edit.project(), element.id))
        if (Field const* field = find_field(fields_of(element.list, list.at(edit.project(), *index)), key))
            set_field(edit, Located{&list, *index}, *field, std::move(value));
}

void set_field(Edit& edit, Located place, Field const& field, Value value) {
    for (auto const& fault : {type_fault(field, value), range_fault(field, value)})
        if (fault)
            throw InputError{*fault};
    if (field.is_derived_in(place.in(edit.project())))
        throw InputError{derived_text};
    if (field.key == "id") {
        rename(edit, {place.list->key, place.in(edit.project()).id}, std::get<std::string>(value));
        return;
    }
    if (auto const* id = std::get_if<std::string>(&value); id && field.type == FieldType::varying)
        use_typical_shape(edit, *id);
    if (auto const* id = std::get_if<std::string>(&value);
        id && field.target_list == "conductors" && !find_by_id(edit.project().conductors, *id))
        edit.append("conductors", conductor_of(find_entry(load_catalogue(), "conductors", *id)));
    if (auto const* id = std::get_if<std::string>(&value);
        id && field.target_list == "microgrids" && !find_by_id(edit.project().microgrids, *id))
        edit.append("microgrids", Microgrid{{*id}});
    edit.modify(*place.list, place.index, [&](Element& changed) {
        field.set(changed, std::move(value));
        if (auto const target = target_of(field, changed); target && !find_element(edit.project(), *target))
            throw InputError{fmt::format("There is no {} {}.{}", list_of(target->list).singular,
                                         in_quotes(target->id),
                                         suggestion(target->id, list_of(target->list).ids(edit.project())))};
    });
}

void remove_elements(Edit& edit, std::vector<ElementRef> const& elements) {
    Project const& project = edit.project();
    std::set<ElementRef> doomed{elements.begin(), elements.end()};
    for (std::size_t before = 0; before != doomed.size();) {
        before = doomed.size();
        for_each_reference(project, [&](Located user, Field const& field, ElementRef const& target) {
            // A sweep would otherwise turn to another study.
            if ((field.required || target.list == "studies") && doomed.contains(target))
                doomed.insert({user.list->key, user.in(project).id});
        });
    }
    for_each_reference(project, [&](Located place, Field const& field, ElementRef const& target) {
        ElementRef const user{place.list->key, place.in(project).id};
        if (!doomed.contains(target) || doomed.contains(user))
            return;
        if (field.type == FieldType::varying)
            throw InputError{
                fmt::format("{} uses profile {}. Give its users another profile or a number first.",
                            describe(user), in_quotes(target.id))};
        edit.modify(*place.list, place.index, [&](Element& element) { field.set(element, {}); });
    });
    change_study_tables(edit, [&](Records& records) {
        std::erase_if(records, [&](Record const& record) {
            std::string const id = value_text(cell_of(record, "element"));
            if (auto const drawn = find_drawn(project, id))
                return doomed.contains(*drawn);
            return std::ranges::any_of(element_lists(), [&](ElementList const& list) {
                return list.key != "studies" && can_be_swept(list.key) && doomed.contains({list.key, id});
            });
        });
    });
    for (auto const& list : element_lists())
        for (std::size_t index = list.size(project); index-- > 0;)
            if (doomed.contains({list.key, list.at(project, index).id}))
                edit.erase(list, index);
}

void set_study_row(Edit& edit, std::string const& study, Field const& table, std::string const& element,
                   std::optional<Record> cells) {
    auto rows = std::get<Records>(table.get(*find_element(edit.project(), {"studies", study})));
    std::erase_if(rows, [&](Record const& row) { return cell_of(row, "element") == Value{element}; });
    if (cells)
        rows.emplace_back(std::move(*cells))["element"] = element;
    set_field(edit, {"studies", study}, table.key, std::move(rows));
}

bool would_close_loop(Project const& project, std::string const& from, std::string const& to) {
    std::unordered_map<std::string_view, int> numbers;
    for (auto const& bus : project.buses)
        numbers.emplace(bus.id, static_cast<int>(numbers.size()));
    int const upstream = static_cast<int>(numbers.size());
    DisjointSets joined{upstream + 1};
    auto const join_closed = [&](auto const& connections) {
        for (auto const& each : connections)
            if (each.switch_state != Switch::open && numbers.contains(each.from) && numbers.contains(each.to))
                joined.join(numbers[each.from], numbers[each.to]);
    };
    join_closed(project.lines);
    join_closed(project.transformers);
    for (auto const& grid : project.grids)
        if (numbers.contains(grid.bus))
            joined.join(numbers[grid.bus], upstream);
    return joined.find(numbers.at(from)) == joined.find(numbers.at(to));
}

} // namespace islet::ui
