#include "io/series/layout.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/table/numbers.hpp"
#include "model/limits.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::size_t sample_rows = 300;

bool begins_with_digit(std::string_view cell) {
    return cell.find_first_of("0123456789") == 0;
}

class LayoutFinder {
public:
    explicit LayoutFinder(Sheet const& sheet) : sheet_{sheet} {
        for (std::size_t row = 0, cells = 0;
             row < std::min(sheet.size(), sample_rows) && (cells < 100'000 || row < 20); ++row)
            cells += rows_.emplace_back(sheet.cells(row)).size();
    }

    Layout survey() {
        classify_columns();
        auto const first = std::ranges::find_if(rows_, [&](Cells const& row) { return is_sound(row); });
        if (first == rows_.end())
            throw InputError{"No rows of numbers were found. Check that the export holds data, with one step "
                             "in each row."};
        layout_.first_row = static_cast<std::size_t>(first - rows_.begin());
        while (layout_.first_row > 0 && could_be_data(rows_[layout_.first_row - 1]))
            --layout_.first_row;
        if (has_numbers_for_headings(layout_.first_row))
            ++layout_.first_row;
        limits::require_rows(sheet_.size() - layout_.first_row);
        read_headings();
        for (std::size_t index = 0; index < layout_.columns.size(); ++index)
            layout_.columns[index].is_counter = counts_down(layout_.first_row, index);
        return std::move(layout_);
    }

private:
    /// From the later half of the sample, which is below any title.
    void classify_columns() {
        std::vector<std::array<std::size_t, 4>> counts;
        std::vector<std::array<std::string_view, 4>> examples;
        std::size_t first = rows_.size() / 2;
        // With few rows of data under a long title, the later half would still hold some of the title.
        for (std::size_t row = first; row + 1 < rows_.size() && rows_.size() < sample_rows; ++row)
            if (has_no_data(rows_[row]) && !has_no_data(rows_[row + 1]))
                first = row + 1;
        for (std::size_t row = first; row < rows_.size(); ++row) {
            counts.resize(std::max(counts.size(), rows_[row].size()));
            examples.resize(counts.size());
            for (std::size_t column = 0; column < rows_[row].size(); ++column) {
                auto const kind = static_cast<std::size_t>(kind_of(rows_[row][column]));
                ++counts[column].at(kind);
                examples[column].at(kind) = rows_[row][column];
            }
        }
        for (std::size_t column = 0; column < counts.size(); ++column) {
            auto const most = std::max_element(counts[column].begin(), counts[column].end() - 1);
            auto const kind = *most > 0 ? static_cast<std::size_t>(most - counts[column].begin()) : 3;
            layout_.columns.push_back({.name = std::to_string(column + 1),
                                       .kind = static_cast<CellKind>(kind),
                                       .example = examples[column].at(kind)});
        }
    }

    static bool has_no_data(Cells const& row) {
        return std::ranges::all_of(row,
                                   [](std::string_view cell) { return kind_of(cell) >= CellKind::text; });
    }

    bool is_sound(Cells const& row) const {
        bool has_number = false;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
            CellKind const usual = layout_.columns[column].kind, found = kind_of(cell_at(row, column));
            if (usual != found &&
                (usual == CellKind::stamp || (usual == CellKind::number && found != CellKind::missing)))
                return false;
            has_number = has_number || (usual == CellKind::number && found == CellKind::number);
        }
        return has_number;
    }

    /// A faulty first row must be reported, and not taken for the headings.
    bool could_be_data(Cells const& row) const {
        std::size_t fitting = 0, unfitting = 0, signs = 0;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
            std::string_view const cell = cell_at(row, column);
            if (layout_.columns[column].kind == CellKind::stamp)
                return begins_with_digit(cell) || kind_of(cell) == CellKind::stamp;
            if (layout_.columns[column].kind == CellKind::number) {
                fitting += kind_of(cell) == CellKind::number ? 1 : 0;
                unfitting += kind_of(cell) == CellKind::text ? 1 : 0;
                signs += !cell.empty() && is_missing(cell) ? 1 : 0;
            }
        }
        return fitting + signs > 0 && fitting >= unfitting;
    }

    /// Whether the row's numbers count up by one, as column numbers and years do.
    bool counts_across(Cells const& row) const {
        std::vector<double> numbers;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column)
            if (auto const number = parse_number(cell_at(row, column));
                number && layout_.columns[column].kind == CellKind::number)
                numbers.push_back(*number);
        bool const are_years = numbers.size() > 1 && numbers.front() >= 1950 && numbers.back() <= 2100;
        return (are_years || (numbers.size() > 2 && (numbers.front() == 0 || numbers.front() == 1))) &&
               std::ranges::adjacent_find(numbers, [](double a, double b) { return b != a + 1; }) ==
                   numbers.end();
    }

    bool counts_down(std::size_t first_row, std::size_t column) const {
        std::size_t const count = std::min<std::size_t>(rows_.size() - first_row, 20);
        auto const first = parse_number(cell_at(rows_[first_row], column));
        bool counts = count > 2 && (first == 0 || first == 1);
        for (std::size_t row = 1; counts && row < count; ++row)
            counts =
                parse_number(cell_at(rows_[first_row + row], column)) == *first + static_cast<double>(row);
        return counts;
    }

    /// Such as years, or the column numbers that a script writes.
    bool has_numbers_for_headings(std::size_t row) const {
        if (row + 3 >= rows_.size() ||
            (row > 0 && has_no_data(rows_[row - 1]) &&
             filled_count(rows_[row - 1]) >= layout_.columns.size() && layout_.columns.size() > 1) ||
            std::ranges::any_of(rows_[row],
                                [](std::string_view cell) { return kind_of(cell) == CellKind::stamp; }))
            return false;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column)
            if (!is_number(cell_at(rows_[row], column)) && counts_down(row + 1, column))
                return true;
        return counts_across(rows_[row]) && !counts_across(rows_[row + 1]);
    }

    bool is_unit_row(std::size_t row) const {
        if (row == 0 || filled_count(rows_[row - 1]) < filled_count(rows_[row]) ||
            sheet_.line(row) > sheet_.line(row - 1) + 1)
            return false;
        // "Time zone, UTC" over "Time, kWh" is a title over the headings.
        if (std::string const above = cell_text(rows_[row - 1].front());
            mentions(cell_text(rows_[row].front()), {"time", "date", "timestamp", "datetime"}) &&
            (mentions(above, {"zone", "timezone", "tz"}) ||
             !mentions(above, {"time", "date", "timestamp", "datetime"})))
            return false;
        bool has_unit = false;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
            std::string_view const cell = cell_at(rows_[row], column);
            bool const is_unit = parse_unit(cell) || cell.starts_with('[') || cell.starts_with('(');
            // Only a row of units leaves the stamps without a heading that the row above gives them.
            bool const is_unnamed = layout_.columns[column].kind != CellKind::number && is_missing(cell) &&
                                    !cell_at(rows_[row - 1], column).empty();
            if (layout_.columns[column].kind == CellKind::number &&
                (cell_at(rows_[row - 1], column).empty() || (!is_unit && cell.size() > 12)))
                return false;
            has_unit = has_unit || is_unit || is_unnamed;
        }
        return has_unit;
    }

    bool is_heading_row(Cells const& row) const {
        std::size_t numeric = 0, named = 0;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
            numeric += layout_.columns[column].kind == CellKind::number ? 1 : 0;
            named +=
                layout_.columns[column].kind == CellKind::number && !cell_at(row, column).empty() ? 1 : 0;
        }
        return 2 * named >= numeric;
    }

    /// The name in the row above the headings that spans this column, as a merged cell does.
    std::string_view upper_heading(std::size_t heading_row, std::size_t column) const {
        Cells const& upper = rows_[heading_row - 1];
        if (!upper.front().empty() && upper.front() != rows_[heading_row].front())
            return {};
        while (column > 0 && cell_at(upper, column).empty())
            --column;
        return column > 0 && kind_of(upper[column]) == CellKind::text ? upper[column] : "";
    }

    void read_headings() {
        std::size_t above = layout_.first_row;
        Cells const units = above > 0 && is_unit_row(above - 1) ? rows_[--above] : Cells{};
        Cells const headings = above > 0 && is_heading_row(rows_[above - 1]) ? rows_[--above] : Cells{};
        for (std::size_t column = layout_.columns.size(); column < headings.size(); ++column)
            layout_.columns.push_back({.name = std::to_string(column + 1)});
        layout_.preamble = Preamble::of(sheet_, above);
        if (!headings.empty())
            layout_.heading_row = above;
        std::map<std::string, int> uses;
        for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
            SheetColumn& column = layout_.columns[index];
            column.has_heading = !cell_at(headings, index).empty();
            if (column.has_heading)
                column.name = cell_text(headings[index].starts_with("# ") ? headings[index].substr(2)
                                                                          : headings[index]);
            // A heading that is only a unit may have its name in the row above.
            if (std::string_view const upper =
                    above > 0 && parse_unit(column.name) ? upper_heading(above, index) : "";
                !upper.empty())
                column.name = fmt::format("{} ({})", cell_text(upper), column.name);
            // A cell that shows 85% is that, whatever its heading calls the share.
            auto const in_cells = parse_unit(number_and_unit(column.example).second);
            if (!column.has_heading && std::ranges::count(headings, std::string_view{column.name}) > 0)
                column.name.insert(0, "column ");
            for (auto const& unit :
                 {column.example.ends_with('%') ? in_cells : std::nullopt, parse_unit(cell_at(units, index)),
                  unit_in_heading(column.name), in_cells, layout_.preamble.unit_of(column.name)})
                column.unit = column.unit ? column.unit : unit;
            if (uses[folded(column.name)]++ > 0)
                column.name += fmt::format(" (column {})", index + 1);
            if (index >= headings.size() && !headings.empty() && column.kind == CellKind::number &&
                sheet_.separator() == ',')
                throw InputError{"The rows have more cells than there are headings, as when commas are both "
                                 "the separator and "
                                 "the decimal mark. Export it with semicolons, or name every column."};
        }
        if (above > 0)
            add_line(layout_.notes, "{} above the table {} passed over.", counted(above, "line", "lines"),
                     above == 1 ? "was" : "were");
        if (headings.empty())
            layout_.notes.emplace_back("The table has no headings.");
    }

    Sheet const& sheet_;
    std::vector<Cells> rows_;
    Layout layout_;
};

std::string without_unit(std::string const& name) {
    return std::string{trimmed(std::string_view{name}.substr(0, name.find_first_of("([")))};
}

/// "load kw" for "Load_kW" and for "Load (kW)".
std::string as_words(std::string name) {
    std::ranges::replace_if(
        name, [](char letter) { return std::string_view{"_-()[]"}.find(letter) != std::string_view::npos; },
        ' ');
    return folded(name);
}

} // namespace

std::pair<std::string_view, std::string_view> number_and_unit(std::string_view cell) {
    std::size_t const end = cell.find_last_of("0123456789") + 1;
    if (end == 0 || end == cell.size() || !parse_unit(cell.substr(end)))
        return {cell, {}};
    return {cell.substr(0, end), trimmed(cell.substr(end))};
}

CellKind kind_of(std::string_view cell) {
    if (is_missing(cell))
        return CellKind::missing;
    if (is_number(number_and_unit(cell).first))
        return CellKind::number;
    return parse_stamp(cell) ? CellKind::stamp : CellKind::text;
}

Layout Layout::of(Sheet const& sheet) {
    return LayoutFinder{sheet}.survey();
}

std::size_t find_column(std::vector<std::string> const& names, std::string_view wanted, char const* key) {
    std::string const text = folded(wanted), words = as_words(text);
    std::array<std::function<bool(std::size_t)>, 6> const tests{
        [&](std::size_t at) { return names[at] == wanted; },
        [&](std::size_t at) { return as_words(folded(names[at])) == words; },
        [&](std::size_t at) { return without_unit(folded(names[at])) == text; },
        [&](std::size_t at) { return std::to_string(at + 1) == text; },
        [&](std::size_t at) { return folded(names[at]).starts_with(text); },
        [&](std::size_t at) { return as_words(folded(names[at])).find(words) != std::string::npos; }};
    for (auto const& fits : tests) {
        std::vector<std::string> fitting;
        std::size_t found = 0;
        for (std::size_t at = 0; at < names.size(); ++at) {
            if (fits(at)) {
                fitting.push_back(names[at]);
                found = at;
            }
        }
        if (fitting.size() == 1)
            return found;
        if (fitting.size() > 1)
            throw AmbiguousInput{key, fitting, "{} fits {} names.", in_quotes(wanted), fitting.size()};
    }
    throw AmbiguousInput{key,
                         std::string_view{key} == "where" ? std::vector<std::string>{"COLUMN=VALUE"} : names,
                         "There is no {} {}.{}",
                         std::string_view{key} == "sheet" ? "sheet" : "column",
                         in_quotes(wanted),
                         suggestion(wanted, names)};
}

std::vector<std::string> names_of(std::vector<SheetColumn> const& columns) {
    return mapped<std::string>(columns, [&](auto const& column) { return column.name; });
}

} // namespace islet
