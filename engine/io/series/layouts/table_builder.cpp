#include "io/series/layouts/layouts.hpp"
#include "model/limits.hpp"

#include <utility>

namespace islet {

TableBuilder& TableBuilder::cell(std::string_view text) {
    constexpr std::size_t longest_cell = 400;
    if (std::exchange(is_row_open_, true))
        text_ += Sheet::private_separator;
    for (char const letter : text.substr(0, longest_cell))
        text_ += static_cast<unsigned char>(letter) < ' ' || letter == '"' ? ' ' : letter;
    return *this;
}

void TableBuilder::end_row() {
    constexpr std::size_t room_for_headings = 1000;
    text_ += '\n';
    is_row_open_ = false;
    if (++rows_ > limits::series_rows + room_for_headings)
        limits::require_rows(rows_);
    if (text_.size() > limits::file_bytes)
        throw InputError{"With a row for each step, it is larger than the limit of {} MB. Split it.",
                         limits::file_bytes >> 20U};
}

void TableBuilder::skip_to_line(std::size_t line) {
    while (rows_ + 1 < line)
        end_row();
}

} // namespace islet
