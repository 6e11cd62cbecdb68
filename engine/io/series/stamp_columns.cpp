#include "io/series/stamp_columns.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"

#include <fmt/format.h>

#include <cmath>

namespace islet {
namespace {

constexpr auto none = std::string::npos;

/// " hour utc " for "HourUTC".
std::string spaced_words(std::string const& heading) {
    std::string words = " ";
    for (std::size_t at = 0; at < heading.size(); ++at) {
        char const letter = heading[at];
        if (at > 0 && letter >= 'A' && letter <= 'Z' && heading[at - 1] >= 'a' && heading[at - 1] <= 'z')
            words += ' ';
        words += std::string_view{"_()[]./,"}.find(letter) == none ? letter : ' ';
    }
    return " " + folded(words) + " ";
}

bool mentions(std::string const& heading, std::initializer_list<char const*> words) {
    std::string const all = spaced_words(heading);
    return std::ranges::any_of(words,
                               [&](char const* word) { return all.find(fmt::format(" {} ", word)) != none; });
}

std::optional<int> offset_in(std::string const& heading) {
    std::string const words = spaced_words(heading);
    std::size_t const at = std::min(words.find(" utc"), words.find(" gmt"));
    if (at == none)
        return std::nullopt;
    std::string zone = words.substr(at + 1);
    if (zone.size() > 4 && zone[3] == ' ' && (zone[4] == '+' || zone[4] == '-'))
        zone.erase(3, 1);
    return parse_utc_offset(zone.substr(0, zone.find(' ')));
}

bool says_end(std::string const& heading) {
    return mentions(heading,
                    {"end", "ending", "he", "to", "until", "bis", "ende", "fin", "endtime", "enddate"});
}

std::optional<int> whole_number(std::string_view cell) {
    auto const number = parse_number(cell);
    return number && *number >= 0 && *number < 1e4 && *number == std::round(*number)
               ? std::optional{static_cast<int>(*number)}
               : std::nullopt;
}

Stamp stamp_at(std::int64_t seconds_since_1970) {
    Moment const moment = moment_at(seconds_since_1970 / 60);
    return {.date = {moment.year, moment.month, moment.day},
            .has_date = true,
            .order = DateOrder::ymd,
            .second_of_day = static_cast<int>(seconds_since_1970 % 86400)};
}

} // namespace

StampColumns::StampColumns(Sheet const& sheet, Layout const& layout, SeriesOptions const& options)
    : columns_{layout.columns} {
    if (options.time_column == "none")
        return;
    if (!options.time_column.empty())
        asked_ = find_column(names_of(columns_), options.time_column, "time_column");
    choose_stamp(sheet.cells(layout.first_row));
    if (!stamp_)
        find_numeric_stamp();
    find_parts();
    if (asked_ && !uses(*asked_))
        throw AmbiguousInput{"time_column",
                             {"NAME", "none"},
                             "Column {} holds no dates or times.",
                             in_quotes(columns_[*asked_].name)};
    for (auto const& column : {stamp_, time_})
        if (column)
            read_heading(columns_[*column].name);
    if (options.utc || form_ >= Form::unix_s)
        utc_offset_min_ = 0;
}

void StampColumns::choose_stamp(Cells const& sample) {
    std::vector<std::size_t> dated, timed;
    for (std::size_t column = 0; column < columns_.size(); ++column)
        if (columns_[column].kind == CellKind::stamp)
            (parse_stamp(columns_[column].example)->has_date ? dated : timed).push_back(column);
    auto const rank = [&](std::size_t column) {
        Stamp const stamp = parse_stamp(cell_at(sample, column)).value_or(Stamp{});
        return std::tuple{column != asked_, !stamp.second_of_day,
                          !offset_in(columns_[column].name) && !stamp.utc_offset_min,
                          says_end(columns_[column].name), column};
    };
    if (!dated.empty())
        stamp_ = std::ranges::min(dated, {}, rank);
    bool const has_time = stamp_ && parse_stamp(columns_[*stamp_].example)->second_of_day.value_or(0) > 0;
    if (!timed.empty() && !has_time)
        time_ = std::ranges::min(timed, {}, rank);
    for (std::size_t const other : dated)
        if (offset_in(columns_[*stamp_].name) == 0 && !offset_in(columns_[other].name) &&
            says_end(columns_[other].name) == says_end(columns_[*stamp_].name) &&
            parse_stamp(columns_[other].example)->second_of_day)
            local_ = other;
}

void StampColumns::find_numeric_stamp() {
    for (std::size_t index = 0; index < columns_.size() && columns_.size() > 1; ++index) {
        SheetColumn const& column = columns_[index];
        bool const is_named =
            mentions(column.name, {"time", "timestamp", "date", "datetime", "datum", "zeit", "zeitstempel",
                                   "utc", "epoch", "unix", "ts", "start", "from", "von"});
        if (column.kind != CellKind::number || (asked_ ? index != asked_ : !is_named))
            continue;
        double const number = read_number(column.example, DecimalMark::point)
                                  .value_or(read_number(column.example, DecimalMark::comma).value_or(0));
        std::size_t const digits = column.example.size();
        bool const is_compact = (digits == 8 || digits == 10 || digits == 12 || digits == 14) &&
                                (column.example.starts_with("19") || column.example.starts_with("20")) &&
                                number >= 1e7;
        if (is_compact || (number > 2e4 && number < 8e4))
            form_ = is_compact ? Form::compact : Form::serial;
        else if ((number > 3e8 && number < 4e9) || (number > 3e11 && number < 4e12))
            form_ = number < 4e9 ? Form::unix_s : Form::unix_ms;
        else
            continue;
        stamp_ = index;
        return;
    }
}

std::optional<std::size_t> StampColumns::column_called(std::string_view spaced_names) const {
    for (std::size_t index = 0; index < columns_.size(); ++index) {
        std::string name = spaced_words(columns_[index].name);
        std::erase(name, ' ');
        if (columns_[index].kind == CellKind::number && spaced_names.find(" " + name + " ") != none)
            return index;
    }
    return std::nullopt;
}

void StampColumns::find_parts() {
    if (!stamp_) {
        month_ = column_called(" month mo monat mes mois ");
        day_ = month_ ? column_called(" day dy tag dia día jour ") : std::nullopt;
        month_ = day_ ? month_ : std::nullopt;
        year_ = day_ ? column_called(" year yr jahr año année ") : std::nullopt;
    }
    bool const lacks_time =
        day_ ||
        (stamp_ && read_stamp(columns_[*stamp_].example).value_or(Stamp{}).second_of_day.value_or(0) == 0);
    if (time_ || !lacks_time)
        return;
    time_ = column_called(" hour hr he hourending hourbeginning stunde hora heure period interval "
                          "settlementperiod tradingperiod ");
    is_numbered_ = time_.has_value();
    minute_ = time_ ? column_called(" minute min minuto ") : std::nullopt;
}

void StampColumns::read_heading(std::string const& heading) {
    if (auto const offset = offset_in(heading))
        utc_offset_min_ = offset;
    if (mentions(heading,
                 {"start", "starting", "begin", "beginning", "from", "von", "ab", "beginn", "starttime"}))
        meaning_ = StampMeaning::start;
    else if (says_end(heading))
        meaning_ = StampMeaning::end;
}

bool StampColumns::uses(std::size_t column) const {
    return std::ranges::count(std::array{stamp_, time_, minute_, year_, month_, day_},
                              std::optional{column}) > 0;
}

std::string StampColumns::names() const {
    std::vector<std::string> all;
    for (std::size_t column = 0; column < columns_.size(); ++column)
        if (uses(column))
            all.push_back(columns_[column].has_heading ? in_quotes(columns_[column].name)
                                                       : "column " + columns_[column].name);
    return listed(all);
}

std::string StampColumns::text_in(Cells const& cells) const {
    std::string text;
    for (std::size_t column = 0; column < cells.size(); ++column)
        if (uses(column))
            text += " " + cell_text(cells[column]);
    return std::string{trimmed(text)};
}

std::optional<Stamp> StampColumns::read_stamp(std::string_view cell) const {
    if (form_ == Form::text)
        return parse_stamp(cell);
    if (form_ == Form::compact)
        return parse_stamp(cell.size() == 8 ? std::string{cell} + "00" : std::string{cell});
    double const number =
        read_number(cell, DecimalMark::point).value_or(read_number(cell, DecimalMark::comma).value_or(-1));
    // A spreadsheet's days are often cut to five decimals, which is about a second.
    double const seconds = form_ == Form::serial ? 60 * std::round((number - 25569) * 1440)
                                                 : (form_ == Form::unix_s ? number : number / 1000);
    return seconds > 0 && seconds < 5e9 ? std::optional{stamp_at(std::llround(seconds))} : std::nullopt;
}

std::optional<Stamp> StampColumns::read(Cells const& cells) const {
    std::optional<Stamp> stamp = stamp_ ? read_stamp(cell_at(cells, *stamp_)) : Stamp{};
    if (day_) {
        auto const year = year_ ? whole_number(cell_at(cells, *year_)) : typical_year;
        auto const month = whole_number(cell_at(cells, *month_)), day = whole_number(cell_at(cells, *day_));
        if (!year || !month || !day)
            return std::nullopt;
        stamp = Stamp{.date = {*year, *month, *day},
                      .has_date = true,
                      .has_year = year_.has_value(),
                      .order = DateOrder::ymd};
    }
    if (stamp && stamp_ && !stamp->has_date)
        return std::nullopt;
    if (!stamp || !time_)
        return stamp;
    if (is_numbered_) {
        auto const number = whole_number(cell_at(cells, *time_)),
                   minute = minute_ ? whole_number(cell_at(cells, *minute_)) : 0;
        if (!number || !minute)
            return std::nullopt;
        stamp->second_of_day = minute_ ? 3600 * *number + 60 * *minute : *number;
        return stamp;
    }
    auto const time = parse_stamp(cell_at(cells, *time_));
    if (!time || time->has_date)
        return std::nullopt;
    stamp->second_of_day = time->second_of_day;
    stamp->utc_offset_min = time->utc_offset_min;
    stamp->is_range = time->is_range;
    return stamp;
}

std::optional<Stamp> StampColumns::read_local(Cells const& cells) const {
    return local_ ? parse_stamp(cell_at(cells, *local_)) : std::nullopt;
}

} // namespace islet
