#include "io/series/heading_words.hpp"
#include "io/series/layout.hpp"
#include "io/series/layouts/layouts.hpp"
#include "io/table/numbers.hpp"

#include <set>

namespace islet {
namespace {

/// Rows of values that follow one another, and what stands above them.
struct Block {
    std::size_t first_row = 0, end_row = 0;
    Cells headings;
    std::string title;
    std::string_view date;
    /// What tells it from blocks of another kind.
    std::string name;
};

/// The first date among a title's words.
std::string_view date_in_title(Cells const& cells) {
    constexpr std::size_t longest_title = 200;
    for (std::string_view cell : cells) {
        cell = cell.substr(0, longest_title);
        for (std::size_t at = 0; at < cell.size(); at = std::min(cell.find(' ', at), cell.size()) + 1)
            for (std::string_view const words : {cell.substr(at), cell.substr(at, cell.find(' ', at) - at)})
                if (auto const stamp = parse_stamp(words); stamp && stamp->has_date)
                    return words;
    }
    return {};
}

bool is_step_row(Sheet const& sheet, std::size_t row, bool follows_a_step) {
    std::string_view const text = sheet.text(row);
    if (text.find_first_of("0123456789") > 1)
        return false;
    // Most rows need no closer look, which keeps a long file quick.
    if (follows_a_step && text.find(':') != std::string_view::npos)
        return true;
    Cells const cells = sheet.cells(row);
    auto const stamp = parse_stamp(cells.front());
    return filled_count(cells) > 1 && stamp &&
           (!stamp->has_date || stamp->midnight(DateOrder::dmy) || stamp->midnight(DateOrder::mdy));
}

/// None if there are values outside any block.
std::vector<Block> blocks_in(Sheet const& sheet, std::size_t& title_rows) {
    constexpr std::size_t most_title_rows = 30;
    std::vector<Block> blocks;
    for (std::size_t row = 0; row < sheet.size();) {
        std::size_t const above = row;
        while (row < sheet.size() && !is_step_row(sheet, row, false))
            if (++row > above + most_title_rows)
                return {};
        if (row == sheet.size())
            break;
        Block block{row, row, blocks.empty() ? Cells{} : blocks.back().headings};
        std::size_t end_of_title = row;
        if (Cells const cells = sheet.cells(row - std::min<std::size_t>(row, 1));
            row > above && filled_count(cells) >= filled_count(sheet.cells(row)) &&
            std::ranges::none_of(cells, is_number) && date_in_title(cells).empty()) {
            block.headings = cells;
            --end_of_title;
        }
        title_rows = blocks.empty() ? end_of_title : title_rows;
        for (std::size_t title = above; title < end_of_title; ++title) {
            Cells const cells = sheet.cells(title);
            if (!blocks.empty() && cells.size() > 1 && is_number(cells.back()) &&
                !mentions(cell_text(cells.front()), {"total", "sum", "subtotal", "summe"}))
                return {};
            block.title = cell_text(sheet.text(title));
            block.date = date_in_title(cells).empty() ? block.date : date_in_title(cells);
        }
        for (++row; row < sheet.size() && is_step_row(sheet, row, true);)
            ++row;
        block.end_row = row;
        blocks.push_back(std::move(block));
    }
    return blocks;
}

/// Returns the different names, in the file's order.
std::vector<std::string> name_blocks(std::vector<Block>& blocks) {
    auto const differ = [&](auto const& part) {
        return std::ranges::any_of(blocks,
                                   [&](Block const& block) { return part(block) != part(blocks.front()); });
    };
    auto const first_heading = [](Block const& block) { return cell_text(block.headings.front()); };
    auto const other_headings = [](Block const& block) {
        return std::set<std::string_view>{block.headings.begin() + 1, block.headings.end()};
    };
    // Titles differ by their dates anyway, so only the direction of the energy counts.
    auto const is_export = [](Block const& block) { return names_generation(block.title); };
    bool const by_title = differ(is_export) && std::ranges::all_of(blocks, [&](Block const& block) {
                              return is_export(block) != names_consumption(block.title);
                          });
    bool const by_first = differ(first_heading), by_others = !by_first && differ(other_headings);
    std::vector<std::string> names;
    std::set<std::string> seen;
    for (auto& block : blocks) {
        block.name = by_title ? (is_export(block) ? "Export" : "Import") : "";
        if (by_first || by_others)
            block.name =
                trimmed(block.name + " " +
                        (by_first ? first_heading(block)
                                  : cell_text(fmt::format("{}", fmt::join(other_headings(block), " ")))));
        if (seen.insert(block.name).second)
            names.push_back(block.name);
    }
    return names;
}

/// Each heading of any block has one column, so blocks may order theirs as they like.
Sheet joined(Sheet const& sheet, std::size_t title_rows, std::vector<Block> const& blocks, bool adds_dates,
             bool adds_names) {
    Cells columns;
    for (auto const& block : blocks)
        for (auto heading = block.headings.begin() + 1;
             heading != block.headings.end() && columns.size() < 1000; ++heading)
            if (std::ranges::count(columns, *heading) <
                std::count(block.headings.begin() + 1, heading + 1, *heading))
                columns.push_back(*heading);
    TableBuilder table;
    for (std::size_t row = 0; row < title_rows; ++row) {
        table.skip_to_line(sheet.line(row));
        for (auto const cell :
             adds_dates && !date_in_title(sheet.cells(row)).empty() ? Cells{} : sheet.cells(row))
            table.cell(cell);
        table.end_row();
    }
    auto const begin_row = [&](std::string_view date, std::string_view time, std::string_view name) {
        if (adds_dates)
            table.cell(date);
        table.cell(time);
        if (adds_names)
            table.cell(name);
    };
    table.skip_to_line(sheet.line(title_rows));
    begin_row("Day", blocks.front().headings.front(), "Block");
    for (auto const heading : columns)
        table.cell(heading);
    table.end_row();
    for (auto const& block : blocks) {
        std::vector<std::size_t> sources;
        for (auto const heading : columns) {
            std::size_t source = 1;
            while (source < block.headings.size() &&
                   (block.headings[source] != heading || std::ranges::count(sources, source) > 0))
                ++source;
            sources.push_back(source < block.headings.size() ? source : std::string::npos);
        }
        for (std::size_t row = block.first_row; row < block.end_row; ++row) {
            Cells const cells = sheet.cells(row);
            table.skip_to_line(sheet.line(row));
            begin_row(block.date, cells.front(), block.name);
            for (std::size_t const source : sources)
                table.cell(cell_at(cells, source));
            table.end_row();
        }
    }
    return table.finish(sheet.name());
}

} // namespace

std::optional<PlainTable> from_blocks(Sheet const& sheet, Notes& notes) {
    constexpr std::size_t most_columns = 200;
    std::size_t title_rows = 0;
    std::vector<Block> blocks = blocks_in(sheet, title_rows);
    if (blocks.size() < 2 || std::ranges::any_of(blocks, [](Block const& block) {
            return block.headings.empty() || block.headings.size() > most_columns;
        }))
        return std::nullopt;
    bool const adds_dates =
        date_in_title(sheet.cells(blocks.front().first_row)).empty() &&
        std::ranges::none_of(blocks, [](Block const& block) { return block.date.empty(); });
    auto names = name_blocks(blocks);
    if (!adds_dates && names.size() == 1 && std::ranges::all_of(blocks, [&](Block const& block) {
            return block.headings == blocks.front().headings;
        }))
        return std::nullopt;
    add_line(notes, "The file has {} blocks of rows, each read by its own headings{}.", blocks.size(),
             adds_dates ? " and the date in its title" : "");
    Sheet plain = joined(sheet, title_rows, blocks, adds_dates, names.size() > 1);
    return PlainTable{std::move(plain),
                      {"Block", names.size() > 1 ? std::move(names) : std::vector<std::string>{}}};
}

} // namespace islet
