#include "io/table/csv_writer.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"

#include <cmath>

namespace islet {
namespace {

std::string delimited_cell(Value const& value, char separator) {
    if (auto const* number = std::get_if<double>(&value))
        return std::isfinite(*number) ? exact(*number + 0.0) : "";
    std::string text = value_text(value);
    if (trimmed(text).find_first_of("=+-@'") == 0)
        text.insert(0, "'");
    if (text.find_first_of(separator == ',' ? ",;|\t\"\r\n" : "\t\"\r\n") == std::string::npos)
        return text;
    std::string quoted = "\"";
    for (char const letter : text)
        quoted.append(letter == '"' ? 2 : 1, letter);
    return quoted + '"';
}

void append_rows(std::string& text, OutputTable const& table, char separator, char const* line_end) {
    for (auto const& row : table.rows) {
        for (auto const& cell : row)
            text.append(&cell == row.data() ? 0 : 1, separator).append(delimited_cell(cell, separator));
        text += line_end;
    }
}

} // namespace

std::string write_csv(std::vector<OutputTable> const& tables) {
    std::string text = "\xEF\xBB\xBF";
    for (auto const& table : tables) {
        if (tables.size() > 1)
            text += (&table == tables.data() ? "" : "\r\n") + delimited_cell("[" + table.name + "]", ',') +
                    "\r\n";
        append_rows(text, table, ',', "\r\n");
    }
    return text;
}

std::string write_tab_separated(OutputTable const& table) {
    std::string text;
    append_rows(text, table, '\t', "\n");
    return text;
}

} // namespace islet
