#include "report/input_tables.hpp"

#include "model/field_text.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/operate.hpp"
#include "studies/study_kind.hpp"

#include <cmath>

namespace islet {
namespace {

Cell input_cell(Field const& field, Value const& value) {
    if (auto const* number = std::get_if<double>(&value))
        return *number;
    if (auto const* flag = std::get_if<bool>(&value))
        return *flag ? "yes" : "no";
    if (auto const* records = std::get_if<Records>(&value))
        return static_cast<double>(records->size());
    std::string const text = value_text(value);
    auto const choice = std::ranges::find(field.choices, text, &Choice::key);
    return choice != field.choices.end() ? choice->label : (text.empty() ? field.when_absent : text);
}

bool says_nothing(Field const& field, Value const& value) {
    return value == Value{} ||
           (value == field.default_value &&
            (value == Value{0.0} || value == Value{false} || value == Value{std::string{}} ||
             value == Value{Records{}} || value == Value{std::string{"none"}}));
}

/// As many decimals as were entered.
int decimals_entered(double value) {
    int decimals = 0;
    for (; decimals < 8 && std::abs(value - std::round(value)) > convergence * std::abs(value); ++decimals)
        value *= 10;
    return decimals;
}

/// Adds the column unless it says nothing. An empty optional is a cell to which the field does not apply.
void add_input_column(Table& table, Field const& field, std::vector<std::optional<Value>> const& values,
                      std::string const& currency) {
    // The weights of a wear cost mean nothing without one.
    bool const is_unused =
        field.key.starts_with("wear_") &&
        std::ranges::none_of(table.columns,
                             [](TableColumn const& each) { return each.key == "wear_cost"; }) &&
        field.key != "wear_cost";
    if (is_unused)
        return;
    if (!field.required &&
        std::ranges::all_of(values, [&](auto const& value) { return !value || says_nothing(field, *value); }))
        return;
    // "Lowest" means nothing without the heading that it has in the property editor.
    bool const needs_group =
        field.key.starts_with("soc_") || (field.key.starts_with("wear_") && field.unit.empty());
    TableColumn& column = table.columns.emplace_back(
        TableColumn{needs_group ? field.group + ", " + lower_case(field.label) : field.label,
                    unit_text(field.unit, currency), 0, field.key});
    table.rows.resize(values.size());
    for (std::size_t row = 0; row < values.size(); ++row) {
        Cell const& cell =
            table.rows[row].emplace_back(values[row] ? input_cell(field, *values[row]) : Cell{});
        if (auto const* number = std::get_if<double>(&cell))
            column.decimals = std::max(column.decimals, decimals_entered(*number));
    }
}

void add_records(std::vector<Table>& tables, std::string const& owner, Field const& field, Value const& value,
                 std::string const& currency) {
    auto const* records = std::get_if<Records>(&value);
    if (!records || records->empty())
        return;
    Table& table = tables.emplace_back(Table{field.label + " of " + owner});
    for (auto const& column : field.columns) {
        std::vector<std::optional<Value>> cells;
        for (auto const& record : *records)
            cells.emplace_back(record.contains(column.key) ? cell_of(record, column.key)
                                                           : column.default_value);
        add_input_column(table, column, cells, currency);
    }
}

bool is_input(Field const& field, Element const& element) {
    return field.affects_results && (!field.applies || field.applies(element));
}

Table profile_table(Project const& project) {
    Table table{"Profiles",
                {{"Name"},
                 {"Step", "min", 0},
                 {"Values", "", 0},
                 {"Least", "", adaptive_decimals},
                 {"Mean", "", adaptive_decimals},
                 {"Greatest", "", adaptive_decimals}}};
    for (auto const& profile : project.profiles)
        if (auto const count = static_cast<double>(profile.values.size()); count > 0)
            table.rows.push_back({profile.id, profile.step_min, count, std::ranges::min(profile.values),
                                  sum_of(profile.values) / count, std::ranges::max(profile.values)});
    return table;
}

} // namespace

std::vector<Table> setting_tables(Project const& project, Study const& study) {
    std::vector<Table> tables{{"Settings of " + study.id, {{"Setting"}, {"Value", "", as_entered}}}};
    auto const add = [&](Field const& field, Value const& value) {
        tables.front().rows.push_back(
            {heading_text({field.label, unit_text(field.unit, project.info.currency)}),
             input_cell(field, value)});
    };
    for (auto const& field : fields_of("studies", study)) {
        if (field.key == "id" || !is_input(field, study))
            continue;
        if (field.type == FieldType::records)
            add_records(tables, study.id, field, field.get(study), project.info.currency);
        else if (field.key == "gap" &&
                 field.when_absent == find_field(list_of("studies").fields, "gap")->when_absent)
            add(field, search_options(study).gap);
        else
            add(field, field.get(study));
    }
    for (auto const& field : project_list().fields)
        if (field.affects_results && !says_nothing(field, field.get(project.info)))
            add(field, field.get(project.info));
    return tables;
}

std::vector<Table> element_tables(Project const& project) {
    std::vector<Table> tables;
    for (auto const& list : element_lists()) {
        if (list.size(project) == 0 || list.key == "studies" || list.key == "profiles" ||
            !std::ranges::any_of(
                list.fields, [](Field const& field) { return field.key != "id" && field.affects_results; }))
            continue;
        Table table{list.title};
        std::vector<Table> inner;
        for (auto const& field : list.fields) {
            std::vector<std::optional<Value>> values(list.size(project));
            for (std::size_t index = 0; index < values.size(); ++index) {
                if (Element const& element = list.at(project, index);
                    is_input(field, element) || field.key == "id") {
                    values[index] = field.get(element);
                    add_records(inner, element.id, field, *values[index], project.info.currency);
                }
            }
            add_input_column(table, field, values, project.info.currency);
        }
        if (table.columns.size() > 1)
            tables.push_back(std::move(table));
        tables.insert(tables.end(), inner.begin(), inner.end());
    }
    if (!project.profiles.empty())
        tables.push_back(profile_table(project));
    return tables;
}

} // namespace islet
