#include "io/series/stamp_columns.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"

#include <fmt/format.h>

#include <cmath>

namespace islet {
namespace {

constexpr auto none = std::string::npos;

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

/// When a row was written, and not the time that it is about.
bool says_issued(std::string const& heading) {
    return mentions(heading, {"issue", "issued", "created", "updated", "modified", "published", "publication",
                              "retrieved", "exported"});
}

/// " hour " for both "HourUTC" and "HourDK".
std::string first_word(std::string const& heading) {
    std::string const words = spaced_words(heading);
    return words.substr(0, words.find(' ', 1));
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
    if (!exist() && !layout.heading_row)
        find_unnamed_parts();
    find_intervals(sheet, layout.first_row);
    // 15, 30, 45, 100 and so on, up to 2400.
    for (std::size_t row = layout.first_row;
         counts_periods() && row < std::min(sheet.size(), layout.first_row + 2000); ++row)
        is_hhmm_ = mentions(columns_[*time_].name, {"time", "hhmm"}) &&
                   whole_number(cell_at(sheet.cells(row), *time_)) >= 100;
    if (layout.preamble.stamps_are_ends)
        meaning_ = *layout.preamble.stamps_are_ends ? StampMeaning::end : StampMeaning::start;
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
    if (!utc_offset_min_ && !(stamp_ && mentions(columns_[*stamp_].name, {"local"})))
        stated_offset_min_ = layout.preamble.utc_offset_min;
}

void StampColumns::choose_stamp(Cells const& sample) {
    std::vector<std::size_t> dated, timed;
    for (std::size_t column = 0; column < columns_.size(); ++column)
        if (columns_[column].kind == CellKind::stamp)
            (parse_stamp(columns_[column].example)->has_date ? dated : timed).push_back(column);
    auto const rank = [&](std::size_t column) {
        Stamp const stamp = parse_stamp(cell_at(sample, column)).value_or(Stamp{});
        return std::tuple{column != asked_,
                          says_issued(columns_[column].name),
                          !stamp.second_of_day,
                          !offset_in(columns_[column].name) && !stamp.utc_offset_min,
                          says_end(columns_[column].name),
                          column};
    };
    if (!dated.empty())
        stamp_ = std::ranges::min(dated, {}, rank);
    bool const has_time = stamp_ && parse_stamp(columns_[*stamp_].example)->second_of_day.value_or(0) > 0;
    if (!timed.empty() && !has_time)
        time_ = std::ranges::min(timed, {}, rank);
    if (stamp_)
        choose_local(std::move(dated));
}

void StampColumns::choose_local(std::vector<std::size_t> dated) {
    std::string const& own = columns_[*stamp_].name;
    auto const is_twin = [&](std::size_t column) {
        return first_word(columns_[column].name) == first_word(own);
    };
    auto const others = dated;
    std::erase_if(dated, [&](std::size_t column) {
        std::string const& name = columns_[column].name;
        bool const belongs_to_another = std::ranges::any_of(others, [&](std::size_t other) {
            return !is_twin(other) && offset_in(columns_[other].name) == 0 &&
                   first_word(columns_[other].name) == first_word(name);
        });
        return column == stamp_ || offset_in(name) || says_end(name) != says_end(own) || says_issued(name) ||
               belongs_to_another || !parse_stamp(columns_[column].example)->second_of_day;
    });
    if (!dated.empty())
        local_ = std::ranges::min(dated, {}, [&](std::size_t column) {
            return std::tuple{!mentions(columns_[column].name, {"local"}), !is_twin(column), column};
        });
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
        if (columns_[index].kind == CellKind::number && !uses(index) &&
            spaced_names.find(" " + name + " ") != none)
            return index;
    }
    return std::nullopt;
}

std::optional<std::size_t> StampColumns::column_mentioning(std::initializer_list<char const*> words) const {
    for (std::size_t index = 0; index < columns_.size(); ++index) {
        SheetColumn const& column = columns_[index];
        if (column.kind == CellKind::number && !uses(index) && mentions(column.name, words) &&
            !unit_in_heading(column.name) && whole_number(column.example) &&
            !mentions(column.name, {"per", "length", "duration", "min", "minutes", "value", "usage", "price",
                                    "load", "demand", "energy", "reading"}))
            return index;
    }
    return std::nullopt;
}

/// An hour and the interval within it are numbered on through the day, as one period.
void StampColumns::find_intervals(Sheet const& sheet, std::size_t first_row) {
    auto const column = counts_periods() && !mentions(columns_[*time_].name, {"period", "interval"})
                            ? column_mentioning({"interval", "quarter", "period"})
                            : std::nullopt;
    if (!column)
        return;
    int first_hour = 1, lowest = std::numeric_limits<int>::max(), highest = 0;
    Cells cells;
    for (std::size_t row = first_row; row < sheet.size(); ++row) {
        sheet.split(row, cells);
        auto const hour = whole_number(cell_at(cells, *time_)),
                   interval = whole_number(cell_at(cells, *column));
        if (hour && interval) {
            first_hour = std::min(first_hour, *hour);
            lowest = std::min(lowest, *interval);
            highest = std::max(highest, *interval);
        }
    }
    if (highest <= lowest || lowest > 1)
        return;
    if (int const count = highest - lowest + 1; count <= 12) {
        interval_ = column;
        numbering_ = {first_hour, lowest, count};
    } else if (count >= 46 && (count % 24 == 0 || count % 25 == 0)) {
        time_ = column;
    }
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
    if (auto const hour = column_mentioning({"hour", "hr", "he", "stunde", "hora", "heure"}))
        time_ = hour;
    if (!time_)
        time_ = column_mentioning({"period", "interval"});
    if (!time_)
        time_ = column_called(" time hhmm ");
    is_numbered_ = time_.has_value();
    minute_ = time_ ? column_called(" minute min minuto ") : std::nullopt;
}

/// Market files with no headings begin each row with the year, the month, the day and the hour.
void StampColumns::find_unnamed_parts() {
    constexpr std::array<std::pair<int, int>, 4> ranges{{{1990, 2100}, {1, 12}, {1, 31}, {0, 100}}};
    for (std::size_t index = 0; index < ranges.size(); ++index)
        if (auto const number = columns_.size() > ranges.size() && !columns_[index].has_heading
                                    ? whole_number(columns_[index].example)
                                    : std::nullopt;
            !number || *number < ranges.at(index).first || *number > ranges.at(index).second)
            return;
    year_ = 0;
    month_ = 1;
    day_ = 2;
    time_ = 3;
    is_numbered_ = true;
}

void StampColumns::read_heading(std::string const& heading) {
    for (auto const& [names, zone] : {std::pair{"cet cest", "Europe/Berlin"},
                                      {"mez mesz", "Europe/Berlin"},
                                      {"eet eest", "Europe/Helsinki"},
                                      {"wet west", "Europe/Lisbon"}})
        if (mentions(heading, {names}))
            zone_ = zone;
    if (auto const offset = offset_in(heading))
        utc_offset_min_ = offset;
    if (mentions(heading,
                 {"start", "starting", "begin", "beginning", "from", "von", "ab", "beginn", "starttime"}))
        meaning_ = StampMeaning::start;
    else if (says_end(heading))
        meaning_ = StampMeaning::end;
}

bool StampColumns::uses(std::size_t column) const {
    return std::ranges::count(std::array{stamp_, time_, interval_, minute_, year_, month_, day_},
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
        if (is_hhmm_)
            stamp->second_of_day = 3600 * (*number / 100) + 60 * (*number % 100);
        if (interval_) {
            auto const interval = whole_number(cell_at(cells, *interval_));
            if (!interval)
                return std::nullopt;
            stamp->second_of_day = (*number - numbering_.first_hour) * numbering_.an_hour + *interval -
                                   numbering_.first_interval + 1;
        }
        return stamp;
    }
    auto const time = parse_stamp(cell_at(cells, *time_));
    if (!time || time->has_date)
        return std::nullopt;
    stamp->second_of_day =
        time->second_of_day.value_or(0) + (cell_at(cells, *time_).ends_with("(+1)") ? 86400 : 0);
    stamp->utc_offset_min = time->utc_offset_min;
    stamp->is_range = time->is_range;
    return stamp;
}

bool StampColumns::lasts_until(Cells const& cells, Cells const& next) const {
    std::string_view start = stamp_ && !time_ ? cell_at(next, *stamp_) : "";
    if (start.empty() || meaning_ == StampMeaning::end)
        return false;
    start = start.substr(0, std::min(start.find(" - "), start.find(" to ")));
    return std::ranges::any_of(columns_, [&](SheetColumn const& column) {
        auto const index = static_cast<std::size_t>(&column - columns_.data());
        return (index == stamp_ || says_end(column.name)) && cell_at(cells, index).ends_with(start);
    });
}

std::optional<Stamp> StampColumns::read_local(Cells const& cells) const {
    return local_ ? parse_stamp(cell_at(cells, *local_)) : std::nullopt;
}

} // namespace islet
