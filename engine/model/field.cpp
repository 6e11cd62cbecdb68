#include "model/field.hpp"

#include "model/limits.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

std::string limit_text(double value) {
    return value == std::round(value) ? fixed(value, 0) : fmt::format("{:g}", value);
}

std::optional<std::string> choice_fault(Field const& field, Value const& value) {
    auto const* text = std::get_if<std::string>(&value);
    std::vector<std::string> keys;
    for (auto const& choice : field.choices) {
        if (text && choice.key == *text)
            return std::nullopt;
        keys.push_back(choice.key);
    }
    std::string const options = listed(keys, keys.size(), "or");
    if (!text)
        return fmt::format("Give one of {}, in quotes.", options);
    return fmt::format("{} is not known; use {}.{}", in_quotes(*text), options, suggestion(*text, keys));
}

std::optional<std::string> number_fault(Field const& field, double number) {
    if (!field.range.contains(number))
        return fmt::format("{} is out of range; give a value {}.", exact(number), field.range.text());
    if (field.type == FieldType::whole_number && number != std::round(number))
        return fmt::format("{} is not a whole number; round it.", exact(number));
    return std::nullopt;
}

/// The first fault in a table, under the given check of single values.
std::optional<std::string> table_fault(Field const& field, Records const& records,
                                       decltype(type_fault) check) {
    for (std::size_t row = 0; row < records.size(); ++row) {
        for (auto const& [key, cell] : records[row])
            if (!find_field(field.columns, key))
                return fmt::format("Item {}: the key {} is not known; use {}.{}", row + 1, in_quotes(key),
                                   listed(keys_of(field.columns)), suggestion(key, keys_of(field.columns)));
        for (auto const& column : field.columns) {
            if (!column.optional && !records[row].contains(column.key))
                return fmt::format("Item {}: {} is missing; add it. {}", row + 1, column.key, column.help);
            if (auto const fault = check(column, cell_of(records[row], column.key)))
                return fmt::format("Item {}, {}: {}", row + 1, column.key, *fault);
        }
    }
    return std::nullopt;
}

} // namespace

std::string Range::text() const {
    return excludes_low ? fmt::format("above {}, up to {}", limit_text(low), limit_text(high))
                        : fmt::format("from {} to {}", limit_text(low), limit_text(high));
}

Field const* find_field(Fields const& fields, std::string_view key) {
    auto const found = std::ranges::find(fields, key, &Field::key);
    return found == fields.end() ? nullptr : &*found;
}

std::vector<std::string> keys_of(Fields const& fields) {
    return mapped<std::string>(fields, [&](auto const& field) { return field.key; });
}

std::optional<std::string> type_fault(Field const& field, Value const& value) {
    if (std::holds_alternative<std::monostate>(value) && field.optional)
        return std::nullopt;
    bool const is_number = std::holds_alternative<double>(value);
    auto const* text = std::get_if<std::string>(&value);
    if (text && !is_utf8(*text))
        return "The text is not valid UTF-8; retype it.";
    auto const unless = [](bool fits, char const* remedy) {
        return fits ? std::nullopt : std::optional<std::string>{remedy};
    };
    switch (field.type) {
    case FieldType::number:
    case FieldType::whole_number:
        return unless(is_number, "Give a number, with a decimal point and without quotes or a unit.");
    case FieldType::flag:
        return unless(std::holds_alternative<bool>(value), "Give true or false, without quotes.");
    case FieldType::text:
    case FieldType::reference:
        return unless(text != nullptr, "Give text, in quotes.");
    case FieldType::choice:
        return choice_fault(field, value);
    case FieldType::varying:
        return unless(is_number || (text && !text->empty()), "Give a number or the id of a profile.");
    case FieldType::numbers:
        return unless(std::holds_alternative<std::vector<double>>(value),
                      "Give a list of numbers, such as [0.5, 0.8, 1].");
    case FieldType::records:
        if (auto const* records = std::get_if<Records>(&value))
            return table_fault(field, *records, type_fault);
        return fmt::format("Give a list of objects with the keys {}.", listed(keys_of(field.columns)));
    }
    return std::nullopt;
}

std::optional<std::string> range_fault(Field const& field, Value const& value) {
    if (auto const* number = std::get_if<double>(&value))
        return number_fault(field, *number);
    if (auto const* records = std::get_if<Records>(&value))
        return table_fault(field, *records, range_fault);
    auto const* numbers = std::get_if<std::vector<double>>(&value);
    if (!numbers)
        return std::nullopt;
    if (numbers->empty())
        return "There are no values; give at least one.";
    if (field.key == "bends" && numbers->size() % 2 != 0)
        return "Give an x and a y for each corner.";
    if (numbers->size() > limits::series_rows)
        return fmt::format("There are {}, and the limit is {}. Take a longer step.",
                           counted(numbers->size(), "value", "values"), fixed(limits::series_rows, 0));
    for (std::size_t i = 0; i < numbers->size(); ++i)
        if (auto const fault = number_fault(field, (*numbers)[i]))
            return fmt::format("Value {}: {}", i + 1, *fault);
    return std::nullopt;
}

Value cell_of(Record const& record, std::string_view key) {
    auto const found = record.find(key);
    return found == record.end() ? Value{}
                                 : std::visit([](auto const& cell) { return Value{cell}; }, found->second);
}

void set_cell(Record& record, std::string const& key, Value const& value) {
    record.erase(key);
    if (auto const* number = std::get_if<double>(&value))
        record[key] = *number;
    else if (auto const* text = std::get_if<std::string>(&value))
        record[key] = *text;
}

std::string unit_text(std::string_view unit, std::string_view currency) {
    constexpr std::string_view sign = "¤";
    if (!unit.starts_with(sign))
        return std::string{unit};
    unit.remove_prefix(sign.size());
    if (currency.empty() && !unit.empty())
        return fmt::format("per {}", unit.substr(1));
    return fmt::format("{}{}", currency, unit);
}

} // namespace islet
