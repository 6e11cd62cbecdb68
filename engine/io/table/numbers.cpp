#include "io/table/numbers.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "model/text.hpp"

#include <array>

namespace islet {
namespace {

constexpr std::size_t longest_number = 64;

std::optional<double> read_ascii(std::string_view cell, char decimal, char group) {
    std::array<char, longest_number> plain{};
    std::size_t length = 0, digits = 0;
    bool is_grouped = false, is_whole_part = true;
    for (char const letter : cell) {
        if (is_whole_part && (letter == group || letter == ' ' || letter == '\'')) {
            if (is_grouped ? digits != 3 : digits == 0 || digits > 3 || plain.at(length - digits) == '0')
                return std::nullopt;
            is_grouped = true;
            digits = 0;
            continue;
        }
        if (letter == group || (is_whole_part && is_grouped && !is_digit(letter) && digits != 3))
            return std::nullopt;
        digits += is_digit(letter) ? 1 : 0;
        is_whole_part = is_whole_part && (is_digit(letter) || length == 0) && letter != decimal;
        plain.at(length++) = letter == decimal ? '.' : letter;
    }
    return is_whole_part && is_grouped && digits != 3 ? std::nullopt : parse_number({plain.data(), length});
}

} // namespace

std::optional<double> read_number(std::string_view cell, DecimalMark mark) {
    std::string plain;
    if (cell.size() <= longest_number && !is_ascii(cell))
        cell = plain = plain_forms(cell);
    if (cell.empty() || cell.size() > longest_number)
        return std::nullopt;
    return mark == DecimalMark::point ? read_ascii(cell, '.', ',') : read_ascii(cell, ',', '.');
}

bool is_number(std::string_view cell) {
    return read_number(cell, DecimalMark::point) || read_number(cell, DecimalMark::comma);
}

bool is_missing(std::string_view cell) {
    constexpr auto signs = std::to_array<std::string_view>(
        {"",    "-",  "--",   "---", "–",    "—",    ".",    "?",       "*",    "n/a",
         "n/e", "na", "n.a.", "nan", "-nan", "null", "none", "missing", "<na>", "\\n"});
    if (cell.starts_with('#'))
        return cell.size() > 1 && !is_digit(cell[1]) && cell.find(' ') == std::string_view::npos;
    return cell.size() <= 7 && std::ranges::count(signs, lower_case(cell)) > 0;
}

void DecimalEvidence::add(std::string_view cell) {
    if (cell.find_first_of(".,") == std::string_view::npos && is_ascii(cell)) {
        has_bare_hundreds_ = has_bare_hundreds_ || (cell.size() == 3 && std::ranges::all_of(cell, is_digit));
        return;
    }
    auto const with_point = read_number(cell, DecimalMark::point),
               with_comma = read_number(cell, DecimalMark::comma);
    points_ += with_point && !with_comma ? 1 : 0;
    commas_ += with_comma && !with_point ? 1 : 0;
    if (with_point && with_comma && with_point != with_comma &&
        (doubtful_.empty() || cell.find(',') != std::string_view::npos))
        doubtful_ = cell;
}

DecimalMark DecimalEvidence::verdict(char separator) const {
    if (!is_open())
        return commas_ > points_ ? DecimalMark::comma : DecimalMark::point;
    // Three decimals after a point are everyday meter output, unless something hints at thousands.
    bool const has_comma = doubtful_.find(',') != std::string::npos;
    if (!has_comma && (separator == ',' || (separator != ';' && !has_bare_hundreds_)))
        return DecimalMark::point;
    throw AmbiguousInput{
        "decimal",
        {"point", "comma"},
        "{} could be {} or {}: no number shows whether the decimal mark is a point or a comma.",
        in_quotes(doubtful_),
        exact(read_number(doubtful_, DecimalMark::point).value_or(0)),
        exact(read_number(doubtful_, DecimalMark::comma).value_or(0))};
}

} // namespace islet
