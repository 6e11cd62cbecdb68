#include "model/field_text.hpp"

#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/project.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

struct UnitSize {
    std::string_view symbol;
    std::string_view quantity;
    double size;
};

constexpr auto unit_sizes = std::to_array<UnitSize>({
    {"W", "power", 1},
    {"kW", "power", 1e3},
    {"MW", "power", 1e6},
    {"GW", "power", 1e9},
    {"Wh", "energy", 1},
    {"kWh", "energy", 1e3},
    {"MWh", "energy", 1e6},
    {"GWh", "energy", 1e9},
    {"VA", "apparent", 1},
    {"kVA", "apparent", 1e3},
    {"MVA", "apparent", 1e6},
    {"var", "reactive", 1},
    {"kvar", "reactive", 1e3},
    {"Mvar", "reactive", 1e6},
    {"V", "voltage", 1},
    {"kV", "voltage", 1e3},
    {"mΩ", "impedance", 1},
    {"Ω", "impedance", 1e3},
    {"ohm", "impedance", 1e3},
    {"µS", "admittance", 1},
    {"uS", "admittance", 1},
    {"mS", "admittance", 1e3},
    {"s", "time", 1},
    {"min", "time", 60},
    {"h", "time", 3600},
    {"d", "time", 86400},
    {"%", "share", 1},
    {"", "share", 100},
    {"p.u.", "share", 100},
    {"pu", "share", 100},
    {"/MWh", "price", 1},
    {"/kWh", "price", 1e3},
    {"¤/kWh", "price", 1e3},
    {"m", "length", 1},
    {"km", "length", 1e3},
    {"ft", "length", 0.3048},
    {"mi", "length", 1609.344},
    {"A", "current", 1},
    {"kA", "current", 1e3},
    {"Ω/km", "impedance a length", 1},
    {"ohm/km", "impedance a length", 1},
    {"ohms", "impedance", 1e3},
    {"deg", "angle", 1},
    {"°", "angle", 1},
    {"uS/km", "admittance a length", 1},
    {"µS/km", "admittance a length", 1},
});

UnitSize const* find_unit(std::string_view symbol) {
    for (auto const& unit : unit_sizes) {
        // Case is forgiven except in the first letter of m and M, where it is a factor of a billion.
        bool const prefix_differs =
            lower_case(symbol).starts_with('m') && !unit.symbol.starts_with(symbol[0]);
        if (lower_case(unit.symbol) == lower_case(symbol) && !prefix_differs)
            return &unit;
    }
    return nullptr;
}

std::size_t number_length(std::string_view text) {
    std::size_t length = std::min(text.find_first_not_of("+-0123456789.,"), text.size());
    if (length > 0 && length + 1 < text.size() && (text[length] == 'e' || text[length] == 'E'))
        length = std::min(text.find_first_not_of("+-0123456789", length + 1), text.size());
    return length;
}

double parse_quantity(Field const& field, std::string_view text) {
    std::size_t const length = number_length(text);
    double const number = parse_typed_number(length == 0 ? text : text.substr(0, length));
    std::string_view const symbol = trimmed(text.substr(length));
    if (symbol.empty() || symbol == field.unit)
        return number;
    auto const* given = find_unit(symbol);
    auto const* wanted = find_unit(field.unit);
    if (!unit_ratio(symbol, field.unit))
        throw InputError{"{} is not a unit of this field; give a plain number{}.", in_quotes(symbol),
                         field.unit.empty() ? "" : " (" + unit_text(field.unit, "") + ")"};
    return number * given->size / wanted->size;
}

bool parse_flag(std::string_view text) {
    std::string const word = lower_case(text);
    if (word == "true" || word == "yes" || word == "1")
        return true;
    if (word == "false" || word == "no" || word == "0")
        return false;
    throw InputError{"{} is neither true nor false.", in_quotes(text)};
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> parts;
    for (std::size_t at = 0; at <= text.size() && parts.size() <= limits::series_rows;) {
        std::size_t const end = std::min(text.find_first_of(separators, at), text.size());
        parts.push_back(trimmed(text.substr(at, end - at)));
        at = end + 1;
    }
    return parts;
}

/// Whether the only comma could just as well separate thousands, as in 1,234.
bool could_group_thousands(std::string_view text) {
    auto const comma = text.find(',');
    auto const first_digit = text.find_first_not_of("+-");
    return comma != std::string_view::npos && text.size() - comma == 4 && comma > first_digit &&
           comma - first_digit <= 3 && text[first_digit] != '0';
}

std::optional<double> with_decimal_comma(std::string_view text) {
    std::string pointed{text};
    if (auto const comma = pointed.find(','); comma != std::string::npos)
        pointed[comma] = '.';
    return parse_number(pointed);
}

/// "a, b:4": rows between commas, and a row's cells between colons.
Records parse_records(Field const& field, std::string_view text) {
    Records records;
    for (auto const row : text.empty() ? std::vector<std::string_view>{} : split(text, ",")) {
        auto const cells = split(row, ":");
        if (cells.size() > field.columns.size() || row.starts_with('['))
            throw InputError{"Write the items between commas, each as {}.",
                             fmt::join(keys_of(field.columns), ":")};
        Record& record = records.emplace_back();
        for (std::size_t column = 0; column < cells.size(); ++column)
            set_cell(record, field.columns[column].key, parse_value(field.columns[column], cells[column]));
    }
    return records;
}

} // namespace

std::optional<double> unit_ratio(std::string_view from, std::string_view to) {
    auto const* given = find_unit(from);
    auto const* wanted = find_unit(to);
    if (from == to)
        return 1;
    return given && wanted && given->quantity == wanted->quantity ? std::optional{given->size / wanted->size}
                                                                  : std::nullopt;
}

double parse_typed_number(std::string_view text) {
    text = trimmed(text);
    auto const number = with_decimal_comma(text);
    if (!number)
        throw InputError{"{} is not a number. Write it like 1234.5.", in_quotes(text)};
    if (could_group_thousands(text))
        throw InputError{"{} could be {} or {}. Write it without the comma.", in_quotes(text), exact(*number),
                         fmt::format("{:.0f}", *number * 1000)};
    return *number;
}

std::vector<double> parse_pasted_numbers(std::string_view text) {
    text = trimmed(text);
    bool const is_column = text.find('\n') != std::string_view::npos;
    if (is_column && text.find_first_of("\t;") != std::string_view::npos)
        throw InputError{"There are several rows and several columns. Copy only the column of values."};
    bool const has_separator = text.find_first_of("\n\t;") != std::string_view::npos;
    bool const is_comma_list = text.find(", ") != std::string_view::npos || std::ranges::count(text, ',') > 1;
    auto const cells = split(text, has_separator || !is_comma_list ? "\n\t;" : ",");
    // One cell such as 0,5 settles what the comma means in all of them.
    bool const decimal_commas = std::ranges::any_of(cells, [](std::string_view cell) {
        return cell.find(',') != std::string_view::npos && !could_group_thousands(cell);
    });
    std::vector<double> numbers;
    for (auto const cell : cells) {
        try {
            if (cell.empty())
                throw InputError{"It is empty. Fill the gap or remove it."};
            if (decimal_commas && cell.find('.') != std::string_view::npos)
                throw InputError{"{} has a point, while other values have a decimal comma. Remove "
                                 "thousands separators.",
                                 in_quotes(cell)};
            auto const settled = decimal_commas ? with_decimal_comma(cell) : std::nullopt;
            numbers.push_back(settled ? *settled : parse_typed_number(cell));
        } catch (InputError const& error) {
            throw InputError{"Value {}: {}", numbers.size() + 1, error.what()};
        }
    }
    return numbers;
}

Value parse_value(Field const& field, std::string_view text, std::vector<Profile> const& profiles) {
    text = trimmed(text);
    if (field.optional && (text.empty() || text == "null"))
        return {};
    if (text.empty() && field.type != FieldType::text && field.type != FieldType::records)
        throw InputError{"A value is needed here."};
    Value value = std::string{text};
    bool const is_constant =
        field.type == FieldType::varying && number_length(text) > 0 && !find_by_id(profiles, text);
    if (field.type == FieldType::number || field.type == FieldType::whole_number || is_constant) {
        value = parse_quantity(field, text);
    } else if (field.type == FieldType::flag) {
        value = parse_flag(text);
    } else if (field.type == FieldType::records) {
        value = parse_records(field, text);
    } else if (field.type == FieldType::numbers) {
        bool const bracketed = text.starts_with('[') && text.ends_with(']');
        auto numbers = mapped<double>(split(bracketed ? text.substr(1, text.size() - 2) : text, ","),
                                      [&](auto const cell) { return parse_typed_number(cell); });
        value = std::move(numbers);
    }
    if (auto const fault = type_fault(field, value))
        throw InputError{*fault};
    return value;
}

std::string records_text(Field const& field, Records const& records) {
    std::string text;
    for (auto const& record : records) {
        std::string row;
        for (auto const& column : field.columns) {
            Value const cell = cell_of(record, column.key);
            auto const* number = std::get_if<double>(&cell);
            row += (number ? exact(*number) : value_text(cell)) + ":";
        }
        text += (text.empty() ? "" : ", ") + row.substr(0, row.find_last_not_of(':') + 1);
    }
    return text;
}

std::string value_text(Value const& value) {
    if (auto const* flag = std::get_if<bool>(&value))
        return *flag ? "true" : "false";
    if (auto const* number = std::get_if<double>(&value))
        return fmt::format("{:.10g}", *number);
    if (auto const* text = std::get_if<std::string>(&value))
        return *text;
    if (auto const* numbers = std::get_if<std::vector<double>>(&value))
        return counted(numbers->size(), "value", "values");
    if (auto const* records = std::get_if<Records>(&value))
        return records->empty() ? "none" : counted(records->size(), "item", "items");
    return {};
}

} // namespace islet
