#include "io/series/layout.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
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
        limits::require_rows(sheet_.size() - layout_.first_row);
        read_headings();
        find_counters();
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

    bool is_unit_row(std::size_t row) const {
        if (row == 0 || filled_count(rows_[row - 1]) < filled_count(rows_[row]) ||
            sheet_.line(row) > sheet_.line(row - 1) + 1)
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

    void read_headings() {
        std::size_t above = layout_.first_row;
        Cells const units = above > 0 && is_unit_row(above - 1) ? rows_[--above] : Cells{};
        Cells const headings = above > 0 && is_heading_row(rows_[above - 1]) ? rows_[--above] : Cells{};
        for (std::size_t column = layout_.columns.size(); column < headings.size(); ++column)
            layout_.columns.push_back({.name = std::to_string(column + 1)});
        auto const stated = unit_in_title(above);
        std::map<std::string, int> uses;
        for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
            SheetColumn& column = layout_.columns[index];
            column.has_heading = !cell_at(headings, index).empty();
            if (column.has_heading)
                column.name = cell_text(headings[index].starts_with("# ") ? headings[index].substr(2)
                                                                          : headings[index]);
            for (auto const& unit : {parse_unit(cell_at(units, index)), unit_in_heading(column.name),
                                     parse_unit(number_and_unit(column.example).second), stated})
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

    /// From a line such as "Unit: kWh".
    std::optional<SeriesUnit> unit_in_title(std::size_t title_rows) const {
        for (std::size_t row = 0; row < title_rows; ++row) {
            std::string_view const line = sheet_.text(row);
            std::size_t const start = std::min(line.find_first_not_of("#\" "), line.size());
            std::size_t const end = std::min(line.find_first_of(":=,;\t\"\x1f", start), line.size());
            if (std::string const label = folded(line.substr(start, end - start));
                label == "unit" || label == "units" || label == "einheit" || label == "uom") {
                std::string rest{line.substr(end)};
                std::erase_if(rest, [](char letter) {
                    return std::string_view{":=,;\t\"\x1f"}.find(letter) != std::string_view::npos;
                });
                return parse_unit(rest);
            }
        }
        return std::nullopt;
    }

    void find_counters() {
        for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
            std::size_t const count = std::min<std::size_t>(rows_.size() - layout_.first_row, 20);
            auto const first = parse_number(cell_at(rows_[layout_.first_row], index));
            bool counts = count > 2 && (first == 0 || first == 1);
            for (std::size_t row = 1; counts && row < count; ++row)
                counts = parse_number(cell_at(rows_[layout_.first_row + row], index)) ==
                         *first + static_cast<double>(row);
            layout_.columns[index].is_counter = counts;
        }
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
