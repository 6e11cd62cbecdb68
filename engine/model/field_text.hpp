#pragma once

#include "model/field.hpp"

// Field values as people type them, in the property editor and after `--set`.
namespace islet {

/// Reads "500", "0.5 MW", "80%", "0,5", "true", a profile's id, or nothing for an absent value.
/// Throws an InputError with the remedy. The range is not checked.
Value parse_value(Field const& field, std::string_view text, std::vector<Profile> const& profiles = {});

/// Reads one number with a decimal point or an unambiguous decimal comma.
double parse_typed_number(std::string_view text);

/// How many of the second unit make one of the first; nothing unless both measure the same thing.
std::optional<double> unit_ratio(std::string_view from, std::string_view to);

/// Reads a column or a row of numbers copied from a spreadsheet.
std::vector<double> parse_pasted_numbers(std::string_view text);

std::string value_text(Value const& value);

/// A table in full, as `parse_value` reads it.
std::string records_text(Field const& field, Records const& records);

} // namespace islet
