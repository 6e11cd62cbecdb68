#include "io/table/merged_cells.hpp"

#include "io/table/sheet.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/text.hpp"

#include <map>

namespace islet {
namespace {

std::vector<std::string_view> pieces(std::string_view text, char separator) {
    std::vector<std::string_view> all;
    for (std::size_t at = 0; at <= text.size(); at += all.back().size() + 1)
        all.push_back(text.substr(at, text.find(separator, at) - at));
    return all;
}

} // namespace

CellPlace CellPlace::of(std::string_view reference) {
    CellPlace place;
    for (char const letter : reference.substr(0, 12)) {
        if (letter >= 'A' && letter <= 'Z')
            place.column = 26 * place.column + static_cast<std::size_t>(letter - 'A' + 1);
        else if (is_digit(letter))
            place.row = 10 * place.row + static_cast<std::size_t>(letter - '0');
    }
    return place;
}

std::size_t spread_merged_cells(std::string& text, std::vector<MergedRange> const& ranges) {
    constexpr std::size_t most_columns = 16'384;
    if (ranges.empty())
        return 0;
    auto const lines = pieces(text, '\n');
    std::map<std::size_t, Cells> changed;
    std::size_t spread = 0, work = 0;
    auto const spend = [&](std::size_t bytes) {
        work += bytes;
        if (work > limits::file_bytes)
            throw InputError{
                "With its merged cells filled in, it is larger than the limit of {} MB. Unmerge them.",
                limits::file_bytes >> 20U};
    };
    auto const cells_of = [&](std::size_t row, std::size_t columns) -> Cells& {
        auto const [entry, is_new] = changed.try_emplace(row);
        if (is_new)
            entry->second = pieces(lines[row - 1], Sheet::private_separator);
        spend(sizeof(std::string_view) * (is_new ? std::max(columns, entry->second.size())
                                                 : columns - std::min(columns, entry->second.size())));
        entry->second.resize(std::max(entry->second.size(), columns));
        return entry->second;
    };
    for (auto const& [first, last] : ranges) {
        if (first.row == 0 || first.column == 0 || first.row > lines.size() || last.column < first.column ||
            last.column > most_columns)
            continue;
        std::string_view const value = cells_of(first.row, first.column)[first.column - 1];
        std::size_t const end = value.starts_with('"') ? first.column : last.column;
        bool reaches = false;
        for (std::size_t row = first.row; row <= std::min(last.row, lines.size()) && !value.empty(); ++row) {
            spend((end - first.column + 1) * (value.size() + 8));
            // Cells that are merged only to be taller add no row.
            if (lines[row - 1].empty())
                continue;
            Cells& cells = cells_of(row, end);
            std::fill(cells.begin() + static_cast<std::ptrdiff_t>(first.column - 1),
                      cells.begin() + static_cast<std::ptrdiff_t>(end), value);
            reaches = reaches || row > first.row || end > first.column;
        }
        spread += reaches ? 1 : 0;
    }
    std::string filled;
    for (std::size_t row = 1; row <= lines.size(); ++row) {
        auto const cells = changed.find(row);
        filled += cells == changed.end()
                      ? std::string{lines[row - 1]}
                      : fmt::format("{}", fmt::join(cells->second, std::string(1, Sheet::private_separator)));
        filled += '\n';
    }
    text = std::move(filled);
    return spread;
}

} // namespace islet
