#include "studies/sweep/parameter.hpp"

#include "model/conductors.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/study_kind.hpp"

#include <fmt/format.h>

namespace islet {

bool is_numeric(Field const& field) {
    return field.type == FieldType::number || field.type == FieldType::whole_number ||
           field.type == FieldType::varying;
}

Value TableCell::get(Study const& study) const {
    Value const cell = cell_of(std::get<Records>(table->get(study)).at(row), column->key);
    return cell == Value{} ? column->default_value : cell;
}

void TableCell::set(Study& study, Value const& value) const {
    auto rows = std::get<Records>(table->get(study));
    set_cell(rows.at(row), column->key, value);
    table->set(study, std::move(rows));
}

std::optional<TableCell> find_table_cell(Study const& study, std::string const& element,
                                         std::string_view key) {
    for (auto const& table : fields_of("studies", study)) {
        Field const* column = find_field(table.columns, key);
        if (!column || key == "element" || study.kind == "sweep")
            continue;
        auto const rows = std::get<Records>(table.get(study));
        for (std::size_t row = 0; row < rows.size(); ++row)
            if (cell_of(rows[row], "element") == Value{element})
                return TableCell{&table, column, row};
    }
    return std::nullopt;
}

Parameter::Parameter(Project const& project, Study const& swept, std::string const& element,
                     std::string const& key) {
    std::vector<ElementRef> owners;
    std::vector<std::string> ids{"project", swept.id}, keys;
    if (element == swept.id)
        owners.push_back({"studies", element});
    for (auto const& list : element_lists())
        if (list.key != "studies" && list.index_of(project, element))
            owners.push_back({list.key, element});
    if (element == "project")
        owners.emplace_back();
    for (auto const& owner : owners) {
        Element const& found = *find_element(project, owner);
        for (auto const& field : fields_of(owner.list, found)) {
            if (!is_numeric(field) || !field.affects_results || field.is_derived_in(found))
                continue;
            keys.push_back(field.key);
            if (field.key == key && !field_) {
                owner_ = owner;
                field_ = &field;
            }
        }
    }
    if (auto const cell = find_table_cell(swept, element, key);
        !field_ && cell && is_numeric(*cell->column)) {
        owner_ = ref_of(swept);
        field_ = cell->column;
        cell_ = cell;
    }
    if (field_)
        return;
    for (auto const& table : fields_of("studies", swept))
        for (auto const& column : table.columns)
            if (is_numeric(column) && find_table_cell(swept, element, column.key))
                keys.push_back(column.key);
    for (auto const& list : element_lists())
        if (list.placement != Placement::not_drawn)
            std::ranges::move(list.ids(project), std::back_inserter(ids));
    throw InputError{
        owners.empty()
            ? fmt::format("{} is neither an element, nor the study that is swept, nor 'project'.{}",
                          in_quotes(element), suggestion(element, ids))
            : fmt::format("{} has no number {} that a result depends on; it has {}.{}", in_quotes(element),
                          in_quotes(key), listed(keys, keys.size()), suggestion(key, keys))};
}

Value Parameter::get(Project const& project) const {
    Element const& owner = *find_element(project, owner_);
    return cell_ ? cell_->get(static_cast<Study const&>(owner)) : field_->get(owner);
}

void Parameter::put(Project& project, Value const& value) const {
    ElementList const& list = list_of(owner_.list);
    std::size_t const index = list.index_of(project, owner_.id).value_or(0);
    auto const changed = list.clone(list.at(project, index));
    if (cell_)
        cell_->set(static_cast<Study&>(*changed), value);
    else
        field_->set(*changed, value);
    list.replace(project, index, *changed);
    restring_lines(project);
}

std::optional<double> Parameter::value_in(Project const& project) const {
    Value const value = get(project);
    auto const* number = std::get_if<double>(&value);
    return number && !varies_in(project) ? std::optional{*number} : std::nullopt;
}

bool Parameter::varies_in(Project const& project) const {
    auto const* grid = owner_.list == "grids" ? find_by_id(project.grids, owner_.id) : nullptr;
    return std::holds_alternative<std::string>(get(project)) ||
           (grid &&
            std::ranges::any_of(grid->rates, [&](Record const& rate) { return rate.contains(field_->key); }));
}

void Parameter::set(Project& project, double value) const {
    put(project, value);
}

void Parameter::scale(Project& project, double factor) const {
    Value value = get(project);
    if (auto* id = std::get_if<std::string>(&value)) {
        // Other elements may share the profile.
        auto const* profile = find_by_id(project.profiles, *id);
        if (!profile)
            throw InputError{"There is no profile " + in_quotes(*id) + ". Add it, or name another."};
        Profile scaled = *profile;
        while (find_by_id(project.profiles, scaled.id))
            scaled.id += " × " + exact(factor);
        for (double& each : scaled.values)
            each *= factor;
        *id = scaled.id;
        project.profiles.push_back(std::move(scaled));
    } else {
        double const scaled = tidy(std::get<double>(value) * factor);
        value = field_->type == FieldType::whole_number ? std::round(scaled) : scaled;
    }
    put(project, value);
    for (auto& grid : project.grids)
        for (auto& rate : grid.rates)
            if (auto const price = rate.find(field_->key);
                price != rate.end() && owner_ == ElementRef{"grids", grid.id})
                price->second = tidy(std::get<double>(price->second) * factor);
}

} // namespace islet
