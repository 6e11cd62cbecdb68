#include "app/summary.hpp"

#include "app/console.hpp"
#include "io/result_json.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace islet::app {
namespace {

constexpr std::size_t most_rows = 24;
constexpr std::size_t widest_table = 160, widest_points = 150;

std::size_t width_of(std::string const& text) {
    return std::ranges::count_if(
        text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; });
}

/// Empty if it would not fit a terminal.
std::string table_text(Table const& table) {
    if (table.rows.size() > (table.key.empty() ? most_rows : 20 * most_rows))
        return {};
    std::vector<std::string> lines(table.rows.size() + 1);
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        std::vector<std::string> cells{heading_text(table.columns[column])};
        bool is_numeric = false;
        for (auto const& row : table.rows) {
            cells.push_back(cell_text(row[column], table.columns[column]));
            is_numeric = is_numeric || std::holds_alternative<double>(row[column]);
        }
        if (std::all_of(cells.begin() + 1, cells.end(), [](auto const& cell) { return cell.empty(); }))
            continue;
        std::size_t const width = width_of(std::ranges::max(cells, {}, width_of));
        // A sweep's first figures are the ones asked for.
        if (table.key == "points" && width_of(lines[0]) + width > widest_points)
            break;
        for (std::size_t line = 0; line < lines.size(); ++line) {
            std::string const padding(width - width_of(cells[line]), ' ');
            lines[line] += "  " + (is_numeric ? padding + cells[line] : cells[line] + padding);
        }
    }
    if (table.key.empty() && width_of(lines[0]) > widest_table)
        return {};
    std::string text = "\n" + table.title + "\n";
    for (auto const& line : lines)
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    return text;
}

std::string summary_of(Result const& result) {
    auto const gap = result.gap();
    std::string text;
    if (!result.fingerprint.empty())
        text = fmt::format("Study {} ({}): {} in {} s{}\n", in_quotes(result.study), result.kind,
                           status_key(result.status), fixed(result.seconds, 2),
                           gap && *gap < 1 ? ", gap " + percent(*gap) : "");
    text += result.page.verdict + "\n";
    for (auto const& message : result.messages)
        text += "\n" + message_line(message) + "\n";
    text += result.page.headlines.empty() ? "" : "\n";
    for (auto const& [label, value, detail] : result.page.headlines)
        text += fmt::format("  {:<23} {}{}\n", label, value, detail.empty() ? "" : "  (" + detail + ")");
    std::vector<std::string> left_out;
    for (auto const& table : result.page.tables) {
        if (table.rows.empty())
            continue;
        std::string const shown = table_text(table);
        text += shown;
        if (shown.empty())
            left_out.push_back(lower_case(table.title));
    }
    return left_out.empty()
               ? text
               : text + fmt::format("\nFor {}, add --json or open the studio.\n", listed(left_out));
}

} // namespace

void print_result(Result const& result, bool as_json) {
    if (as_json)
        write_result_json(result, print_out);
    else
        print_out(summary_of(result));
}

int exit_code_of(Result const& result) {
    auto const points = result.metrics.find("points_done");
    bool const all_points_failed = points != result.metrics.end() && points->second > 0 &&
                                   points->second == result.metrics.at("points_without_plan");
    return result.has_plan() && !all_points_failed ? exit_code::success : exit_code::no_plan;
}

} // namespace islet::app
