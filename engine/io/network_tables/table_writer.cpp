#include "io/network_tables/network_tables.hpp"
#include "model/field_text.hpp"
#include "model/schema.hpp"

namespace islet {
namespace {

/// A cell that spells a profile's id is read as that profile, so a constant is spelled another way.
Value unlike_any_profile(Project const& project, double constant) {
    std::string text = exact(constant);
    if (!find_by_id(project.profiles, text))
        return constant;
    text += text.find('.') == std::string::npos ? ".0000" : "0000";
    while (find_by_id(project.profiles, text))
        text += '0';
    return text;
}

/// Only the columns that some element uses.
OutputTable table_of(Project const& project, ElementList const& list) {
    OutputTable table{list.key.empty() ? "project" : list.key,
                      std::vector<std::vector<Value>>(list.size(project) + 1)};
    for (auto const& field : list.fields) {
        std::vector<Value> column{field.key};
        bool is_used = field.required;
        for (std::size_t index = 0; index < list.size(project); ++index) {
            Element const& element = list.at(project, index);
            column.push_back(field.is_derived_in(element) ? Value{} : field.get(element));
            is_used = is_used || (column.back() != field.default_value && !field.is_derived_in(element));
            if (auto const* constant = std::get_if<double>(&column.back());
                constant && field.type == FieldType::varying)
                column.back() = unlike_any_profile(project, *constant);
            if (auto const* records = std::get_if<Records>(&column.back()))
                column.back() = records_text(field, *records);
        }
        if (field.is_opaque || (field.group == "Position" && list.placement == Placement::link))
            continue;
        for (std::size_t row = 0; is_used && row < column.size(); ++row)
            table.rows[row].push_back(std::move(column[row]));
    }
    return table;
}

OutputTable table_of_profiles(Project const& project) {
    OutputTable table{"profiles", {{std::string{"id"}, std::string{"step_min"}, std::string{"value"}}}};
    for (auto const& profile : project.profiles)
        for (double const& value : profile.values)
            table.rows.push_back(&value == profile.values.data()
                                     ? std::vector<Value>{profile.id, profile.step_min, value}
                                     : std::vector<Value>{{}, {}, value});
    return table;
}

} // namespace

ExportedTables export_tables(Project const& project) {
    ExportedTables exported;
    for (auto const& list : element_lists()) {
        if (list.size(project) == 0)
            continue;
        if (list.key == "studies" || list.key == "site_plans" || list.key == "annotations")
            add_line(exported.notes, "Tables have no place for {}: {}.", lower_case(list.title),
                     listed(list.ids(project), 8));
        else
            exported.tables.push_back(list.key == "profiles" ? table_of_profiles(project)
                                                             : table_of(project, list));
    }
    if (!project.info.logo.empty())
        exported.notes.emplace_back("Tables have no place for the logo.");
    if (OutputTable info = table_of(project, project_list()); !info.rows.front().empty())
        exported.tables.push_back(std::move(info));
    if (project.buses.empty())
        throw InputError{"The project has no buses, so there are no tables to write."};
    return exported;
}

} // namespace islet
