#pragma once

#include "model/elements.hpp"

#include <functional>
#include <string_view>

namespace islet {

enum class FieldType { number, whole_number, flag, text, choice, reference, varying, numbers, records };

struct Range {
    double low = -1e9;
    double high = 1e9;
    bool excludes_low = false;

    bool contains(double value) const { return (excludes_low ? value > low : value >= low) && value <= high; }
    /// "from 0 to 1", "above 0, up to 1".
    std::string text() const;
};

struct Choice {
    std::string key;
    std::string label;
};

/// One field of an element, described once. Files, validation, the property editor, `--set` and the
/// reference page all read this.
struct Field {
    std::string key;
    std::string label;
    /// A symbol such as "kW". In prices, "¤" stands for the project's currency.
    std::string unit;
    std::string help;
    Range range;
    bool required = false;
    /// What leaving an optional field out means, such as "no limit".
    std::string when_absent;
    std::vector<Choice> choices;
    /// The list that a reference points into; in a table's column, empty for any drawn element.
    std::string target_list;
    /// Of a table.
    std::vector<Field> columns;
    /// The heading under which the property editor shows it.
    std::string group;
    /// False for what cannot change a result, such as a position on the drawing.
    bool affects_results = true;
    /// Whether it means anything for this element; empty where it always does.
    std::function<bool(Element const&)> applies;
    /// Whether other fields of this element decide it. It is then neither typed nor written to files.
    std::function<bool(Element const&)> is_derived;
    /// Data that nobody reads or types, such as an image.
    bool is_opaque = false;

    FieldType type = FieldType::number;
    bool optional = false;
    Value default_value;
    std::function<Value(Element const&)> get;
    /// The value must pass `type_fault`.
    std::function<void(Element&, Value)> set;

    bool is_derived_in(Element const& element) const { return is_derived && is_derived(element); }
};

Field const* find_field(Fields const& fields, std::string_view key);
std::vector<std::string> keys_of(Fields const& fields);

/// Whether it is a table with a row for each of some elements.
inline bool lists_elements(Field const& field) {
    return find_field(field.columns, "element") != nullptr;
}

/// Why the field cannot hold this kind of value at all, if so.
std::optional<std::string> type_fault(Field const& field, Value const& value);

/// Why a value of the right kind is not allowed, if so.
std::optional<std::string> range_fault(Field const& field, Value const& value);

/// monostate if the record lacks it.
Value cell_of(Record const& record, std::string_view key);
/// Anything but a number or a text removes the cell.
void set_cell(Record& record, std::string const& key, Value const& value);

std::string unit_text(std::string_view unit, std::string_view currency);

} // namespace islet
