#include "io/table/sheet.hpp"

#include "io/encoding.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr auto none = std::string_view::npos;
/// A spreadsheet's own limit.
constexpr std::size_t most_columns = 16'384;

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t' || letter == '\0' || letter == '\x1a';
}

std::string_view without_blanks(std::string_view text) {
    while (!text.empty() && is_blank(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back()))
        text.remove_suffix(1);
    return text;
}

/// The quote that ends the cell opened at `quote`; none where the quotes are only part of its text.
std::size_t closing_quote(std::string_view text, std::size_t quote, char separator) {
    constexpr std::size_t longest_cell = 32'768;
    bool const is_cut = text.size() > quote + longest_cell;
    text = text.substr(0, quote + longest_cell);
    std::size_t at = text.find('"', quote + 1);
    while (at != none && at + 1 < text.size() && text[at + 1] == '"')
        at = text.find('"', at + 2);
    if (at == none)
        return none;
    std::size_t const next = separator == ' ' ? at + 1 : text.find_first_not_of(' ', at + 1);
    if (next >= text.size())
        return is_cut ? none : at;
    return text[next] == separator || text[next] == '\n' || text[next] == '\r' ? at : none;
}

} // namespace

Sheet::Sheet(std::string text, char separator, std::string name)
    : text_{std::move(text)}, separator_{separator}, name_{std::move(name)} {
    auto const is_content = [&](char letter) {
        return letter != separator_ && letter != '"' && !is_blank(letter);
    };
    constexpr std::size_t room_for_headings = 1000;
    std::uint32_t line = 1;
    for (std::size_t begin = 0; begin < text_.size(); ++line) {
        std::size_t const end = end_of_row(begin);
        std::string_view const row = std::string_view{text_}.substr(begin, end - begin);
        if (std::ranges::any_of(row, is_content))
            rows_.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end), line});
        if (rows_.size() > limits::series_rows + room_for_headings)
            limits::require_rows(rows_.size());
        line += static_cast<std::uint32_t>(std::ranges::count(row, '\n'));
        begin = end + (text_.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    }
}

std::size_t Sheet::end_of_row(std::size_t begin) const {
    bool starts_cell = true;
    for (std::size_t at = begin; at < text_.size(); ++at) {
        char const letter = text_[at];
        if (letter == '\n' || letter == '\r')
            return at;
        if (letter == '"' && starts_cell)
            if (std::size_t const closing = closing_quote(text_, at, separator_); closing != none)
                at = closing;
        starts_cell = letter == separator_ || (starts_cell && letter == ' ');
    }
    return text_.size();
}

std::string_view Sheet::text(std::size_t row) const {
    return std::string_view{text_}.substr(rows_[row].begin, rows_[row].end - rows_[row].begin);
}

void Sheet::split(std::size_t row, Cells& cells) const {
    cells.clear();
    std::string_view const all = separator_ == ' ' ? without_blanks(text(row)) : text(row);
    for (std::size_t at = 0; at <= all.size();) {
        while (at < all.size() && all[at] == ' ')
            ++at;
        std::size_t const closing =
            at < all.size() && all[at] == '"' ? closing_quote(all, at, separator_) : none;
        std::size_t const end = std::min(all.find(separator_, closing == none ? at : closing), all.size());
        cells.push_back(without_blanks(closing == none ? all.substr(at, end - at)
                                                       : all.substr(at + 1, closing - at - 1)));
        at = end + 1;
        if (cells.size() > most_columns)
            throw InputError{"{} has more than {} cells. Put one step in each row.", place(row),
                             fixed(most_columns, 0)};
    }
}

Cells Sheet::cells(std::size_t row) const {
    Cells all;
    split(row, all);
    return all;
}

std::string Sheet::place(std::size_t row) const {
    return fmt::format("{} {}", name_.empty() ? "Line" : "Row", line(row));
}

std::string cell_text(std::string_view cell) {
    std::string text;
    for (std::size_t at = 0; at < cell.size(); ++at) {
        at += cell.substr(at).starts_with("\"\"") || cell.substr(at).starts_with("\r\n") ? 1 : 0;
        text += static_cast<unsigned char>(cell[at]) < ' ' ? ' ' : cell[at];
    }
    return composed(text);
}

std::size_t filled_count(Cells const& cells) {
    return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, std::string_view{}));
}

} // namespace islet
