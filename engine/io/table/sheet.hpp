#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace islet {

using Cells = std::vector<std::string_view>;

/// Rows of cells. It keeps the text as it came and splits a row when asked, so it needs little more memory
/// than the file. Rows with nothing in them are left out.
class Sheet {
public:
    /// Stands between the cells of a workbook, and of a single column, where it never occurs.
    static constexpr char private_separator = '\x1f';

    /// A space as the separator stands for any run of blanks. Throws an InputError past the limit of rows.
    Sheet(std::string text, char separator, std::string name = {});

    std::string const& name() const { return name_; }
    void rename(std::string name) { name_ = std::move(name); }
    bool is_hidden() const { return is_hidden_; }
    void set_hidden(bool is_hidden) { is_hidden_ = is_hidden; }
    char separator() const { return separator_; }
    std::size_t size() const { return rows_.size(); }

    /// Trimmed and without their quotes. Reuses the memory of `cells`.
    void split(std::size_t row, Cells& cells) const;
    Cells cells(std::size_t row) const;
    std::string_view text(std::size_t row) const;

    /// As an editor counts it.
    std::size_t line(std::size_t row) const { return rows_[row].line; }
    /// "Line 12", or "Row 12" in a workbook.
    std::string place(std::size_t row) const;

private:
    struct Row {
        std::uint32_t begin, end, line;
    };
    std::size_t end_of_row(std::size_t begin) const;

    std::string text_;
    char separator_;
    std::string name_;
    bool is_hidden_ = false;
    std::vector<Row> rows_;
};

/// Empty past the row's end.
inline std::string_view cell_at(Cells const& cells, std::size_t column) {
    return column < cells.size() ? cells[column] : std::string_view{};
}

/// A cell as a name: doubled quotes undone, on one line, with accents composed.
std::string cell_text(std::string_view cell);

std::size_t filled_count(Cells const& cells);

} // namespace islet
