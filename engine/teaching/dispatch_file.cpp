#include "teaching/dispatch_file.hpp"

#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/table/csv_writer.hpp"
#include "model/field_text.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// By the exact id first, since two ids may differ only in case.
std::size_t column_of(std::string const& id, Cells const& headings) {
    std::vector<std::size_t> columns;
    for (bool const is_exact : {true, false}) {
        auto const plain = [&](std::string const& text) { return is_exact ? text : folded(text); };
        for (std::size_t column = 0; column < headings.size(); ++column)
            for (auto const& wanted :
                 {id, id + " (kW)", "'" + id + " (kW)", id + "(kW)", id + " [kW]", id + " kW", id + "_kW"})
                if (plain(cell_text(headings[column])) == plain(wanted))
                    columns.push_back(column);
        if (!columns.empty())
            break;
    }
    if (columns.size() != 1)
        throw InputError{"It has {} column headed {}. Start from the table that --template writes.",
                         columns.empty() ? "no" : "more than one", in_quotes(id + " (kW)")};
    return columns.front();
}

/// The one column that is no unit's: the first, or one headed as a time. There need be none.
std::optional<std::size_t> time_column(Cells const& headings, std::vector<std::size_t> const& of_units) {
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < headings.size(); ++column) {
        if (std::ranges::count(of_units, column) > 0 || (headings[column].empty() && column > 0))
            continue;
        if (found || (column > 0 && !mentions(cell_text(headings[column]),
                                              {"time", "hour", "period", "date", "timestamp"})))
            throw InputError{"It has a column for something that cannot be dispatched, {}. Keep to those "
                             "that --template writes.",
                             in_quotes(cell_text(headings[column]))};
        found = column;
    }
    return found;
}

/// A spreadsheet may write a time its own way, but rows out of order must not pass.
void require_time(std::string_view cell, Horizon const& horizon, int period) {
    std::string const clock = horizon.clock(period);
    std::size_t const colon = cell.find(':');
    if (colon == std::string_view::npos || colon == 0 || cell.ends_with('M'))
        return;
    std::size_t const begin =
        colon > 1 && std::isdigit(static_cast<unsigned char>(cell[colon - 2])) != 0 ? colon - 2 : colon - 1;
    if (fmt::format("{:0>5}", cell.substr(begin, colon + 3 - begin)) != clock)
        throw InputError{"Its time is {}, where the period from {} is due. Keep the rows in order.",
                         in_quotes(cell), clock};
}

} // namespace

double parse_dispatched_kw(std::string_view text) {
    static Field const field{.key = "p_kw", .label = "Power", .unit = "kW", .required = true};
    if (trimmed(text).empty())
        throw InputError{"A number is needed here; write 0 for none."};
    Value const value = parse_value(field, text);
    if (auto const fault = range_fault(field, value))
        throw InputError{*fault};
    return std::get<double>(value);
}

std::string write_dispatch(Exercise const& exercise, Dispatch const& dispatch) {
    Horizon const& horizon = exercise.optimum().horizon;
    OutputTable table{"Dispatch", {{std::string{"Time"}}}};
    for (auto const& unit : exercise.units())
        table.rows[0].emplace_back(unit.element.id + " (kW)");
    for (int t = 0; t < horizon.periods; ++t)
        for (auto& row = table.rows.emplace_back(1, Value{horizon.label(t)}); auto const& column : dispatch)
            row.emplace_back(tidy(column[t]));
    return write_csv({table});
}

Dispatch read_dispatch(Exercise const& exercise, std::string bytes, TableFormat const& format) {
    Notes notes;
    std::vector<Sheet> const sheets = read_sheets(std::move(bytes), format, notes);
    Horizon const& horizon = exercise.optimum().horizon;
    if (std::size_t const rows = sheets.empty() ? 0 : sheets.front().size();
        rows != static_cast<std::size_t>(horizon.periods) + 1)
        throw InputError{"It has {}, and needs a row of headings and one for each of the {} periods.",
                         counted(rows, "row", "rows"), horizon.periods};
    Sheet const& sheet = sheets.front();
    Cells const headings = sheet.cells(0);
    auto const columns = mapped<std::size_t>(
        exercise.units(), [&](auto const& unit) { return column_of(unit.element.id, headings); });
    auto const times = time_column(headings, columns);
    Dispatch dispatch;
    for (auto const& unit : exercise.units()) {
        std::size_t const column = columns[dispatch.size()];
        auto& values = dispatch.emplace_back();
        for (int t = 0; t < horizon.periods; ++t) {
            try {
                Cells const cells = sheet.cells(t + 1);
                if (filled_count(cells) > filled_count(headings) + (headings.front().empty() ? 1 : 0))
                    throw InputError{
                        "The row has more cells than there are headings. Write decimals with a point."};
                if (times)
                    require_time(cell_at(cells, *times), horizon, t);
                values.push_back(parse_dispatched_kw(cell_at(cells, column)));
            } catch (InputError const& error) {
                throw InputError{"{}, {}: {}", sheet.place(t + 1), in_quotes(unit.element.id), error.what()};
            }
        }
    }

    return dispatch;
}

} // namespace islet
