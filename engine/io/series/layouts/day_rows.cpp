#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/series/layout.hpp"
#include "io/series/layouts/layouts.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"
#include "model/limits.hpp"

namespace islet {
namespace {

/// The columns of a day's steps, and what each is called in the plain table.
struct DayColumns {
    std::vector<std::size_t> columns;
    std::vector<std::string> times;
    bool are_numbered = false;
    std::string unit;
};

/// "00:30", "[00:30]" or "kWh 00:30".
DayColumns timed_columns(Cells const& headings) {
    DayColumns day;
    for (std::size_t column = 0; column < headings.size(); ++column) {
        std::string_view const heading = headings[column];
        std::size_t const first = heading.find_first_of("0123456789");
        if (first == std::string_view::npos || heading.find(':') == std::string_view::npos)
            continue;
        for (std::string_view const time :
             {heading.substr(first), heading.substr(first, heading.find_last_of("0123456789") + 1 - first)}) {
            if (auto const stamp = parse_stamp(time); stamp && !stamp->has_date) {
                day.columns.push_back(column);
                day.times.emplace_back(time);
                day.unit = unit_in_heading(heading).value_or(SeriesUnit{}).symbol;
                break;
            }
        }
    }
    if (day.times.size() > 1 && parse_stamp(day.times.back())->second_of_day == 0)
        day.times.back() = "24:00";
    // A market's day may run from 06:00 into the next morning.
    auto const seconds = mapped<int>(
        day.times, [](std::string const& time) { return parse_stamp(time)->second_of_day.value_or(0); });
    for (std::size_t step = 1; step < seconds.size() && seconds[1] > seconds[0]; ++step)
        if (seconds[step] < seconds.front())
            day.times[step] += " (+1)";
    return day;
}

/// "HH1" to "HH48", or bare numbers. Not "Meter 1" to "Meter 24".
DayColumns numbered_columns(Cells const& headings) {
    constexpr std::string_view stems =
        " h hh he hr hour hourending halfhour p period sp tp settlementperiod tradingperiod i int interval q "
        "qh t v value reading slot hora stunde heure ";
    DayColumns day{.are_numbered = true};
    for (std::size_t column = 0; column < headings.size(); ++column) {
        std::string const heading = cell_text(headings[column].substr(0, 40));
        std::size_t const first = heading.find_first_of("0123456789"),
                          end = heading.find_first_not_of("0123456789", first);
        if (first == std::string::npos)
            continue;
        std::string stem = folded(heading.substr(0, first));
        std::erase_if(stem, [](char letter) { return letter < 'a' || letter > 'z'; });
        auto const number = parse_number(heading.substr(first, end - first));
        bool const follows = day.times.empty() ? number == 0 || number == 1
                                               : number == parse_number(day.times.back()).value_or(0) + 1;
        if (!follows ||
            (!stem.empty() && !parse_unit(stem) && stems.find(" " + stem + " ") == std::string_view::npos))
            continue;
        day.columns.push_back(column);
        day.times.push_back(exact(*number));
        day.unit =
            (parse_unit(stem) ? parse_unit(stem) : unit_in_heading(heading)).value_or(SeriesUnit{}).symbol;
    }
    // With room for the hour that comes twice.
    return day.columns.size() % 24 == 0 || day.columns.size() % 25 == 0 ? day : DayColumns{};
}

bool holds_a_day(Cells const& cells) {
    return std::ranges::any_of(cells, [](std::string_view cell) {
        auto const stamp =
            parse_stamp(cell.size() == 8 && std::ranges::all_of(cell, is_digit) ? std::string{cell} + "00"
                                                                                : std::string{cell});
        return stamp && stamp->has_date && stamp->second_of_day.value_or(0) == 0 &&
               (stamp->midnight(DateOrder::dmy) || stamp->midnight(DateOrder::mdy));
    });
}

/// Numbered columns may as well be so many loads, with a row for each hour.
bool has_a_row_a_day(Sheet const& sheet, std::size_t heading_row) {
    Cells const headings = sheet.cells(heading_row);
    auto const has = [&](std::initializer_list<char const*> words) {
        return std::ranges::any_of(headings, [&](std::string_view heading) {
            return std::ranges::count(words, folded(heading)) > 0;
        });
    };
    if (has({"hour", "time", "period", "interval"}) || heading_row + 1 == sheet.size())
        return false;
    return (has({"month"}) && has({"day"})) ||
           (holds_a_day(sheet.cells(heading_row + 1)) &&
            holds_a_day(sheet.cells(std::min(heading_row + 2, sheet.size() - 1))));
}

bool may_lose_an_hour(Cells const& cells) {
    return std::ranges::any_of(cells, [](std::string_view cell) {
        auto const stamp = parse_stamp(cell);
        return stamp && stamp->has_date &&
               std::ranges::any_of(std::array{DateOrder::dmy, DateOrder::mdy}, [&](DateOrder order) {
                   auto const midnight = stamp->midnight(order);
                   return midnight && moment_at(*midnight).month == 3 &&
                          modulo(*midnight / minutes_a_day + 3, 7) == 6; // A Sunday
               });
    });
}

/// Numbered days differ in length where the clocks change. The periods that a day lacks are empty, or padded
/// with zeros.
std::size_t periods_in(Cells const& cells, DayColumns const& day) {
    std::size_t count = day.columns.size();
    while (count > 0 && cell_at(cells, day.columns[count - 1]).empty())
        --count;
    std::size_t const an_hour = day.columns.size() / 24;
    // Any other shortfall is a gap.
    if (count > 0 && count < 24 * an_hour && count != 23 * an_hour)
        return 24 * an_hour;
    auto const ends_in_zeros = [&] {
        return std::all_of(day.columns.begin() + static_cast<std::ptrdiff_t>(count - an_hour),
                           day.columns.begin() + static_cast<std::ptrdiff_t>(count), [&](std::size_t column) {
                               return read_number(cell_at(cells, column), DecimalMark::point) == 0 ||
                                      read_number(cell_at(cells, column), DecimalMark::comma) == 0;
                           });
    };
    if (count < day.columns.size() || count % 25 != 0 || !ends_in_zeros())
        return count;
    count -= an_hour;
    return ends_in_zeros() && may_lose_an_hour(cells) &&
                   read_number(cell_at(cells, day.columns[count - an_hour - 1]), DecimalMark::point) != 0
               ? count - an_hour
               : count;
}

Sheet unfolded(Sheet const& sheet, std::size_t heading_row, DayColumns const& day) {
    limits::require_rows(day.columns.size() * (sheet.size() - heading_row - 1));
    Cells const headings = sheet.cells(heading_row),
                sample = sheet.cells(std::min(heading_row + 1, sheet.size() - 1));
    // A day's total, or a flag for each step, says nothing about one step.
    std::vector<std::size_t> kept;
    for (std::size_t column = 0; column < headings.size(); ++column) {
        std::string const name = cell_text(headings[column]);
        if ((column < day.columns.front() &&
             !mentions(name, {"total", "sum", "summe", "min", "max", "average", "mean", "peak"})) ||
            (column > day.columns.back() && kind_of(cell_at(sample, column)) == CellKind::text))
            kept.push_back(column);
    }
    TableBuilder table;
    auto const add_row = [&](Cells const& cells, std::string_view time, std::string_view value) {
        for (std::size_t const column : kept)
            table.cell(cell_at(cells, column));
        table.cell(time).cell(value).end_row();
    };
    for (std::size_t row = 0; row < heading_row; ++row) {
        for (auto const cell : sheet.cells(row))
            table.cell(cell);
        table.end_row();
    }
    table.end_row();
    add_row(headings, day.are_numbered ? "Period" : "Time",
            day.unit.empty() ? "Value" : "Value (" + day.unit + ")");
    for (std::size_t row = heading_row + 1; row < sheet.size(); ++row) {
        Cells const cells = sheet.cells(row);
        std::size_t const count = day.are_numbered ? periods_in(cells, day) : day.columns.size();
        for (std::size_t step = 0; step < count; ++step)
            add_row(cells, day.times[step], cell_at(cells, day.columns[step]));
    }
    return table.finish(sheet.name());
}

} // namespace

std::optional<PlainTable> from_day_rows(Sheet const& sheet, Notes& notes) {
    constexpr std::size_t most_title_rows = 30, fewest_steps = 24;
    for (std::size_t row = 0; row < std::min(sheet.size(), most_title_rows); ++row) {
        Cells const headings = sheet.cells(row);
        if (headings.size() < fewest_steps)
            continue;
        DayColumns day = timed_columns(headings);
        if (day.columns.size() < fewest_steps)
            day = numbered_columns(headings);
        if (day.columns.size() < fewest_steps || (day.are_numbered && !has_a_row_a_day(sheet, row)))
            continue;
        notes.emplace_back(
            "The table has a row for each day and a column for each time. Line numbers count its steps.");
        return PlainTable{unfolded(sheet, row, day)};
    }
    return std::nullopt;
}

} // namespace islet
