#pragma once

#include "io/notes.hpp"
#include "io/table/sheet.hpp"

namespace islet {

enum class Separator { comma, semicolon, tab, space, bar, none };
enum class DecimalMark { point, comma };

/// How a table is written, where that cannot be told from it.
struct TableFormat : Element {
    std::optional<Separator> separator;
    std::optional<DecimalMark> decimal;
    std::string encoding;
};

Fields const& table_format_fields();

enum class HiddenSheets { left_out, kept };

/// The sheets of a workbook, or the one table of a text in any encoding.
std::vector<Sheet> read_sheets(std::string bytes, TableFormat const& format, Notes& notes,
                               HiddenSheets hidden = HiddenSheets::left_out);

/// "semicolons".
std::string separator_name(char separator);

} // namespace islet
