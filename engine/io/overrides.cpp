#include "io/overrides.hpp"

#include "io/catalogue.hpp"
#include "io/equipment_types.hpp"
#include "model/conductors.hpp"
#include "model/field_text.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "model/unique_ids.hpp"
#include "studies/study_kind.hpp"
#include "studies/sweep/parameter.hpp"

namespace islet {
namespace {

struct Target {
    ElementList const* list;
    std::size_t index;

    Fields const& fields(Project const& project) const {
        return fields_of(list->key, list->at(project, index));
    }
};

std::vector<Target> elements_named(Project const& project, std::string_view name) {
    std::vector<Target> found;
    std::vector<std::string> all_ids;
    for (auto const& list : element_lists()) {
        auto index = list.index_of(project, name);
        if (!index && name.starts_with(list.key + "/"))
            index = list.index_of(project, name.substr(list.key.size() + 1));
        if (index)
            found.push_back({&list, *index});
        std::ranges::move(list.ids(project), std::back_inserter(all_ids));
    }
    if (name == "project")
        found.push_back({&project_list(), 0});
    if (found.empty())
        throw InputError{"Nothing has the id {}.{}", in_quotes(name), suggestion(name, all_ids)};
    return found;
}

/// What a plan needs and a bare network lacks. False if the list is not one of those.
bool add_to_list(Project& project, std::string_view list, std::string const& text) {
    if (list == "equipment_types") {
        add_equipment_type(project, load_catalogue(), text);
    } else if (list == "sites") {
        if (!find_by_id(project.buses, text))
            throw InputError{"There is no bus {}.{}", in_quotes(text),
                             suggestion(text, ids_of(project.buses))};
        project.sites.push_back({{{UniqueIds{project}.take("site" + text)}, text}});
    } else if (list == "studies") {
        if (!find_study_kind(text))
            throw InputError{unknown_kind_text(text)};
        if (find_by_id(project.studies, text))
            throw InputError{"The project has a study of that name. Rename it first."};
        project.studies.push_back({{text}, text, 0, find_study_kind(text)->usual_hours});
    } else {
        return false;
    }
    return true;
}

/// A figure that studies keep for an element, such as a candidate's capital cost. False if none does.
bool assign_in_tables(Project& project, std::string_view name, std::string_view key, std::string_view text) {
    bool found = false;
    for (auto& study : project.studies) {
        if (auto const cell = find_table_cell(study, std::string{name}, key)) {
            cell->set(study, parse_value(*cell->column, text));
            found = true;
        }
    }
    return found;
}

void assign(Project& project, std::string_view name, std::string_view key, std::string_view text) {
    if (key == "add" && add_to_list(project, name, std::string{text}))
        return;
    std::vector<Target> targets = elements_named(project, name);
    for (auto const& [list, index] : key == "catalogue" ? targets : std::vector<Target>{}) {
        if (auto const* section = section_for(list->key, list->at(project, index))) {
            apply_entry(project, {list->key, list->at(project, index).id},
                        find_entry(load_catalogue(), section->key, text));
            return;
        }
    }
    auto const known = keys_of(targets.front().fields(project));
    std::erase_if(targets, [&](Target const& target) { return !find_field(target.fields(project), key); });
    if (targets.empty() && assign_in_tables(project, name, key, text))
        return;
    if (targets.empty())
        throw InputError{"{} has no field {}; it has {}.{}", in_quotes(name), in_quotes(key),
                         listed(known, known.size()), suggestion(key, known)};
    if (targets.size() > 1)
        throw InputError{"Both a {} and a {} have this id. Write {}/{} or {}/{}.",
                         targets[0].list->singular,
                         targets[1].list->singular,
                         targets[0].list->key,
                         name,
                         targets[1].list->key,
                         name};
    auto const [list, index] = targets.front();
    Field const& field = *find_field(targets.front().fields(project), key);
    auto const element = list->clone(list->at(project, index));
    if (field.is_derived_in(*element))
        throw InputError{derived_text};
    field.set(*element, parse_value(field, text, project.profiles));
    if (list->key == "studies") {
        // Settings of the kind that it had before would be unknown keys in a saved run.
        auto const& fields = fields_of(list->key, *element);
        std::erase_if(static_cast<Study&>(*element).settings,
                      [&](auto const& setting) { return !find_field(fields, setting.first); });
    }
    list->replace(project, index, *element);
    settle_conductors(project);
}

} // namespace

void apply_override(Project& project, std::string_view assignment) {
    try {
        auto const equals = assignment.find('=');
        auto const dot = assignment.substr(0, equals).rfind('.');
        if (equals == std::string_view::npos || dot == std::string_view::npos)
            throw InputError{"Write it as ID.FIELD=VALUE, such as battery.capacity_kwh=500."};
        assign(project, assignment.substr(0, dot), assignment.substr(dot + 1, equals - dot - 1),
               assignment.substr(equals + 1));
    } catch (InputError const& error) {
        throw InputError{"--set {}: {}", in_quotes(assignment), error.what()};
    }
}

} // namespace islet
