#pragma once

#include "io/notes.hpp"
#include "io/table/sheet.hpp"

#include <optional>

// Each recogniser knows one layout of meter and market exports, and gives nothing for any other.
namespace islet {

/// Series that share a table, and the column that tells their rows apart.
struct Channels {
    std::string column;
    std::vector<std::string> names;
};

/// A file's content as a plain table, with a row for each step.
struct PlainTable {
    Sheet sheet;
    Channels channels;
};

/// A row for each day, and a column for each time or numbered period.
std::optional<PlainTable> from_day_rows(Sheet const& sheet, Notes& notes);

/// Blocks whose titles hold their dates, or whose headings tell them apart.
std::optional<PlainTable> from_blocks(Sheet const& sheet, Notes& notes);

/// The Australian market's meter data.
std::optional<PlainTable> from_nem12(Sheet const& sheet, Notes& notes);

/// North America's meter data, as XML.
bool is_green_button(std::string_view head);
PlainTable from_green_button(std::string_view xml, Notes& notes);

/// Builds a plain table row by row, within the limits of size.
class TableBuilder {
public:
    TableBuilder& cell(std::string_view text);
    void end_row();
    /// Leaves lines empty, so that the next row has this line's number.
    void skip_to_line(std::size_t line);
    Sheet finish(std::string name = {}) {
        return {std::move(text_), Sheet::private_separator, std::move(name)};
    }

private:
    std::string text_;
    std::size_t rows_ = 0;
    bool is_row_open_ = false;
};

} // namespace islet
