#include "io/table/table_file.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/table/numbers.hpp"
#include "io/table/xlsx.hpp"
#include "model/field_table.hpp"
#include "model/limits.hpp"

#include <array>

namespace islet {
namespace {

/// In the order of `Separator`.
constexpr std::array separators{',', ';', '\t', ' ', '|', Sheet::private_separator};
constexpr std::size_t sample_rows = 300;

std::string sample_of(std::string_view text) {
    std::size_t end = 0;
    for (std::size_t row = 0; row < sample_rows && end < std::min<std::size_t>(text.size(), 500'000); ++row)
        end = std::min(text.find_first_of("\r\n", text.find_first_not_of("\r\n", end)), text.size());
    return std::string{text.substr(0, std::min<std::size_t>(end, 1'000'000))};
}

/// How many of the rows it splits, without cutting through a quoted cell.
std::size_t rows_split_by(std::string const& sample, char separator) {
    Sheet const sheet{sample, separator};
    std::size_t split = 0;
    for (std::size_t row = 0; row < sheet.size(); ++row) {
        Cells const cells = sheet.cells(row);
        split += cells.size() > 1 && std::ranges::none_of(cells,
                                                          [](std::string_view cell) {
                                                              return std::ranges::count(cell, '"') % 2 == 1;
                                                          })
                     ? 1
                     : 0;
    }
    return split;
}

/// Whether the rows are single numbers, whose commas and spaces are part of them.
bool is_one_column(Sheet const& lines, TableFormat const& format) {
    std::size_t numbers = 0, with_comma = 0, with_both = 0;
    std::optional<std::size_t> first_number;
    for (std::size_t row = 0; row < lines.size(); ++row) {
        std::string_view const text = lines.cells(row).front();
        if (is_number(text) && text.find(' ') == std::string_view::npos) {
            ++numbers;
            with_comma +=
                lines.text(row).find(',') != std::string_view::npos && !lines.text(row).starts_with('"') ? 1
                                                                                                         : 0;
            with_both += text.find(',') != std::string_view::npos && text.find('.') < text.find(',') ? 1 : 0;
            first_number = first_number.value_or(row);
        } else if (first_number && !is_missing(text) && row + 3 < lines.size() &&
                   text.find_first_of(",;\t| ") != std::string_view::npos &&
                   text.find_first_of("0123456789") == 0) {
            return false;
        }
    }
    if (numbers == 0 || (2 * numbers < lines.size() && numbers < lines.size() - *first_number))
        return false;
    // A last record such as 900 closes a table of several columns.
    if (numbers == 1 && *first_number > 0 && lines.text(*first_number - 1).find_first_of("0123456789") < 2 &&
        lines.text(*first_number - 1).find_first_of(",;") != std::string_view::npos)
        return false;
    if (with_comma < numbers || format.decimal == DecimalMark::comma)
        return true;
    if (*first_number > 0)
        return lines.text(*first_number - 1).find(',') == std::string_view::npos;
    if (format.decimal == DecimalMark::point && with_both == 0)
        return false;
    throw AmbiguousInput{"separator",
                         {"none", "comma"},
                         "{} could be one number or two columns.",
                         in_quotes(lines.text(*first_number))};
}

/// Whether commas part every row alike, the first too, while the other sign is missing from that: it is then
/// part of a name.
bool is_within_cells(std::string const& sample, char other) {
    Sheet const sheet{sample, ','};
    std::size_t const columns = sheet.size() > 2 ? sheet.cells(0).size() : 0;
    for (std::size_t row = 1; row + 1 < sheet.size(); ++row)
        if (sheet.cells(row).size() != columns)
            return false;
    return columns > 2 && sheet.text(0).find(other) == std::string_view::npos;
}

char infer_separator(std::string_view text, TableFormat const& format) {
    std::string const sample = sample_of(text);
    Sheet const lines{sample, Sheet::private_separator};
    if (2 * rows_split_by(sample, '\t') <= lines.size() && is_one_column(lines, format))
        return Sheet::private_separator;
    // A comma may be a decimal mark and a space part of a date, so each is taken only if the others do worse.
    char best = Sheet::private_separator;
    std::size_t most = 0;
    for (char const separator : {'\t', ';', '|', ','}) {
        if (std::size_t const split = rows_split_by(sample, separator); split > 2 * most) {
            most = split;
            best = separator;
        }
    }
    if ((best == '|' || best == ';') && is_within_cells(sample, best))
        return ',';
    return 4 * most < lines.size() && rows_split_by(sample, ' ') > 2 * most ? ' ' : best;
}

/// Excel's own hint, "sep=;". It is blanked so that the lines keep their numbers.
std::optional<char> take_declared_separator(std::string& text) {
    std::size_t const start = text.starts_with('"') ? 1 : 0;
    if (text.size() < start + 5 || lower_case(text.substr(start, 4)) != "sep=" ||
        std::ranges::count(separators, text[start + 4]) == 0)
        return std::nullopt;
    char const separator = text[start + 4];
    text.erase(0, text.find_first_of("\r\n"));
    return separator;
}

/// Before any slower work, so that a file past the limit is refused at once.
void require_few_enough_lines(std::string_view text) {
    std::size_t lines = 0;
    for (std::size_t at = 0, end = 0; (end = text.find('\n', at)) != std::string_view::npos; at = end + 1)
        if (end > at + 1 && ++lines > limits::series_rows + 1000)
            limits::require_rows(lines);
}

} // namespace

Fields const& table_format_fields() {
    static Fields const fields = [] {
        tables::Table table;
        table.group("File format");
        table.optional("as found", &TableFormat::separator, "separator", "Separator", "",
                       "What stands between the columns.", {},
                       {{"comma", "Comma"},
                        {"semicolon", "Semicolon"},
                        {"tab", "Tab"},
                        {"space", "Spaces"},
                        {"bar", "Bar"},
                        {"none", "One column"}});
        table.optional("as found", &TableFormat::decimal, "decimal", "Decimal mark", "",
                       "Settles whether 1.234 is about one or over a thousand.", {},
                       {{"point", "Point: 1,234.5"}, {"comma", "Comma: 1.234,5"}});
        table.optional("as found", &TableFormat::encoding, "encoding", "Encoding", "",
                       "The code page, such as windows-1252 or gbk.");
        return table.unnamed();
    }();
    return fields;
}

std::vector<Sheet> read_sheets(std::string bytes, TableFormat const& format, Notes& notes,
                               HiddenSheets hidden) {
    if (bytes.starts_with("PK\x03\x04")) {
        std::vector<Sheet> sheets = read_xlsx(bytes, notes);
        std::erase_if(sheets, [&](Sheet const& sheet) {
            return sheet.is_hidden() && hidden == HiddenSheets::left_out;
        });
        return sheets;
    }
    if (bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw InputError{
            "This is an old or password-protected Excel file. Save it as .xlsx or .csv, without a password."};
    require_few_enough_lines(bytes);
    std::string text = without_wide_encoding(std::move(bytes));
    std::string_view const head = std::string_view{text}.substr(0, 2000);
    if (20 * std::ranges::count_if(head, [](char byte) { return byte > 0 && byte < '\t'; }) >
        std::ssize(head) / 4 + 20)
        throw InputError{"This is not a table. Give a CSV, TSV, text or .xlsx file."};
    text = to_utf8(std::move(text), format.encoding, notes);
    auto const declared = take_declared_separator(text);
    char const separator = format.separator ? separators.at(static_cast<std::size_t>(*format.separator))
                                            : (declared ? *declared : infer_separator(text, format));
    std::vector<Sheet> sheets;
    if (sheets.emplace_back(std::move(text), separator).size() == 0)
        throw InputError{"The file is empty. Export it again."};
    return sheets;
}

std::string separator_name(char separator) {
    constexpr std::array names{"commas", "semicolons", "tabs", "spaces", "bars", ""};
    return names.at(static_cast<std::size_t>(std::ranges::find(separators, separator) - separators.begin()));
}

} // namespace islet
