#include "io/network_tables/sections.hpp"

#include "io/table/numbers.hpp"

#include <set>

namespace islet {
namespace {

constexpr std::size_t most_title_rows = 30;

std::vector<ColumnHeading> headings_in(ElementList const& list, Cells const& cells) {
    std::vector<ColumnHeading> headings;
    headings.reserve(cells.size());
    for (auto const cell : cells)
        headings.push_back(headings.size() < 100 && !is_number(cell) ? read_heading(list, cell_text(cell))
                                                                     : ColumnHeading{});
    return headings;
}

std::set<std::string> keys_in(std::vector<ColumnHeading> const& headings) {
    std::set<std::string> keys;
    for (auto const& heading : headings)
        if (heading.field)
            keys.insert(heading.field->key);
    return keys;
}

ElementList const* list_with_headings(Cells const& cells) {
    auto const has = [&](char const* list, std::initializer_list<char const*> all,
                         std::initializer_list<char const*> any) {
        auto const keys = keys_in(headings_in(list_of(list), cells));
        auto const is_there = [&](char const* key) { return keys.contains(key); };
        return std::ranges::all_of(all, is_there) && std::ranges::any_of(any, is_there);
    };
    if (has("lines", {"from", "to"}, {"r_ohm", "r_ohm_per_km", "conductor"}))
        return find_list("lines");
    if (has("buses", {"id"}, {"kv"}) && !has("loads", {"id"}, {"bus"}))
        return find_list("buses");
    return has("loads", {"bus"}, {"p_kw"}) ? find_list("loads") : nullptr;
}

/// A list's name in brackets. Above the first table it may also stand bare, in a row of its own.
ElementList const* list_announced(Cells const& cells, bool needs_brackets) {
    for (auto const cell : cells) {
        bool const is_bracketed = cell.starts_with('[') && cell.ends_with(']');
        if (!cell.empty() && cell.size() < 40 &&
            (is_bracketed || (!needs_brackets && filled_count(cells) == 1)) &&
            cell.find(' ') == std::string_view::npos)
            return list_named(cell);
    }
    return nullptr;
}

/// Units in a row of their own complete the headings above them.
void take_unit_row(Section& section, Cells const& names) {
    Cells const units = section.sheet->cells(section.first_row);
    auto headings = section.headings;
    std::size_t fitting = 0;
    for (std::size_t column = 0; column < std::min(units.size(), names.size()); ++column) {
        if (is_number(units[column]))
            return;
        if (!headings[column].field || headings[column].field->unit.empty() || is_missing(units[column]))
            continue;
        ColumnHeading const with_unit =
            read_heading(*section.list, cell_text(names[column]) + " (" + cell_text(units[column]) + ")");
        if (with_unit.field && !with_unit.lacks_unit) {
            headings[column] = headings[column].lacks_unit ? with_unit : headings[column];
            ++fitting;
        }
    }
    if (fitting > 0 || std::ranges::all_of(units, is_missing)) {
        section.headings = std::move(headings);
        ++section.first_row;
    }
}

} // namespace

std::vector<Section> sections_of(Sheet const& sheet) {
    std::vector<Section> sections;
    ElementList const* named = sheet.name().empty() ? nullptr : list_named(sheet.name());
    bool in_table = false;
    Cells cells;
    for (std::size_t row = 0, titles = 0; row < sheet.size() && titles < most_title_rows; ++row) {
        sheet.split(row, cells);
        if (auto const* announced = list_announced(cells, in_table)) {
            named = announced;
            in_table = false;
            titles = 0;
            continue;
        }
        bool const follows_gap = row > 0 && sheet.line(row) > sheet.line(row - 1) + 1;
        bool const may_be_headings = !in_table || (follows_gap && std::ranges::none_of(cells, is_number));
        ElementList const* list =
            !may_be_headings ? nullptr : (named && !in_table ? named : list_with_headings(cells));
        auto headings = list ? headings_in(*list, cells) : std::vector<ColumnHeading>{};
        if (std::size_t const known = keys_in(headings).size();
            known >= 2 || (known == 1 && filled_count(cells) == 1 && list_named(cells.front()) != list)) {
            sections.push_back({&sheet, list, row, row + 1, row + 1, std::move(headings)});
            in_table = true;
            if (row + 1 < sheet.size())
                take_unit_row(sections.back(), cells);
            row = sections.back().first_row - 1;
        }
        if (in_table)
            sections.back().end_row = row + 1;
        else
            ++titles;
    }
    return sections;
}

} // namespace islet
