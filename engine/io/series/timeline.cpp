#include "io/series/timeline.hpp"

#include "io/ambiguous_input.hpp"
#include "io/series/clock.hpp"
#include "io/series/register_sum.hpp"
#include "io/series/row_filter.hpp"
#include "model/calendar.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace islet {
namespace {

std::size_t repeats_in(Readings const& readings) {
    std::size_t repeats = 0;
    for (std::size_t at = 1; at < readings.size(); ++at)
        repeats += readings[at].minute == readings[at - 1].minute ? 1 : 0;
    return repeats;
}

bool may_change_clocks(std::int64_t midnight) {
    std::int64_t const weekday = modulo(midnight / minutes_a_day + 3, 7); // 0 is Monday
    int const month = moment_at(midnight).month;
    return weekday >= 4 && (month == 3 || month == 4 || (month >= 9 && month <= 11));
}

/// 23/03/13 and 23/03/14 are a day apart, and not a year.
bool has_the_year_first(std::vector<Stamp> const& stamps) {
    std::size_t days = 0, others = 0;
    for (std::size_t at = 1; at < stamps.size(); ++at) {
        Stamp const &before = stamps[at - 1], &stamp = stamps[at];
        if (!stamp.has_date || stamp.order || !stamp.has_year || stamp.date[2] > 31)
            return false;
        if (stamp.date == before.date)
            continue;
        auto const first = before.midnight(DateOrder::ymd), second = stamp.midnight(DateOrder::ymd);
        ++(first && second && std::abs(*second - *first) == minutes_a_day ? days : others);
    }
    return days > 4 * others;
}

} // namespace

void Timeline::add(Stamp const& stamp, double value, std::size_t row, int part) {
    if (readings_.empty()) {
        stamps_.reserve(sheet_.size());
        readings_.reserve(sheet_.size());
    }
    stamps_.push_back(stamp);
    parts_.push_back(part);
    readings_.push_back({0, value, row});
}

DateOrder Timeline::settle_date_order(Notes& notes) const {
    if (options_.dates)
        return *options_.dates;
    if (has_the_year_first(stamps_)) {
        notes.emplace_back("Dates have the year first, since they follow one another only so.");
        return DateOrder::ymd;
    }
    bool day_first_fits = true, month_first_fits = true;
    std::optional<std::size_t> differing;
    for (std::size_t at = 0; at < stamps_.size(); ++at) {
        if (!stamps_[at].has_date || stamps_[at].order ||
            (at > 0 && stamps_[at].date == stamps_[at - 1].date))
            continue;
        auto const day_first = stamps_[at].midnight(DateOrder::dmy),
                   month_first = stamps_[at].midnight(DateOrder::mdy);
        day_first_fits = day_first_fits && (day_first || !month_first);
        month_first_fits = month_first_fits && (month_first || !day_first);
        if (day_first != month_first && !differing)
            differing = at;
    }
    if (!differing)
        return DateOrder::dmy;
    if (day_first_fits == month_first_fits) {
        std::size_t const row = readings_[*differing].row;
        throw AmbiguousInput{"dates",
                             {"dmy", "mdy"},
                             "{}: {} could have the day or the month first, and {}.",
                             sheet_.place(row),
                             in_quotes(columns_.text_in(sheet_.cells(row))),
                             day_first_fits ? "no date in the file tells which"
                                            : "the file has dates of both kinds"};
    }
    add_line(notes, "Dates have the {} first, as the days past the 12th show.",
             day_first_fits ? "day" : "month");
    return day_first_fits ? DateOrder::dmy : DateOrder::mdy;
}

void Timeline::settle_minutes(DateOrder order, Notes& notes) {
    std::size_t rounded_stamps = 0;
    std::int64_t midnight = 0;
    for (std::size_t at = 0; at < stamps_.size(); ++at) {
        Stamp const& stamp = stamps_[at];
        int const second = columns_.counts_periods() ? 0 : stamp.second_of_day.value_or(0);
        if (!stamp.has_date) {
            // Times alone go on into the next day when they fall by half a day or more.
            midnight +=
                at > 0 && stamps_[at - 1].second_of_day.value_or(0) - second >= 43200 ? minutes_a_day : 0;
        } else if (auto const day = stamp.midnight(order)) {
            midnight = *day;
        } else {
            throw InputError{"{}: {} is not a date. Correct it.", sheet_.place(readings_[at].row),
                             in_quotes(columns_.text_in(sheet_.cells(readings_[at].row)))};
        }
        readings_[at].minute = midnight + (second + 30) / 60;
        rounded_stamps += second % 60 != 0 ? 1 : 0;
        has_24_00_ = has_24_00_ || second == 86400;
        has_00_00_ = has_00_00_ || second == 0 || second > 86400;
        ends_in_59_ = ends_in_59_ && second % 60 == 59;
    }
    if (rounded_stamps > 0)
        add_line(notes, "{} rounded to the minute.", counted(rounded_stamps, "stamp was", "stamps were"));
}

/// Returns whether the numbers count from 1, and so already give each period's start.
bool Timeline::settle_numbered_periods(Notes& notes) {
    struct Day {
        int rows = 0, highest = 0, summer_min = 0;
    };
    std::map<std::int64_t, Day> days;
    int lowest = 1, highest = 0;
    for (std::size_t at = 0; at < stamps_.size(); ++at) {
        int const number = stamps_[at].second_of_day.value_or(0);
        Day& day = days[readings_[at].minute];
        ++day.rows;
        day.highest = std::max(day.highest, number);
        lowest = std::min(lowest, number);
        highest = std::max(highest, number);
    }
    int const an_hour = options_.file_step_min ? std::max(1, 60 / static_cast<int>(*options_.file_step_min))
                                               : std::max(1, (highest + 12) / 24);
    if (60 % an_hour != 0 || highest > 25 * an_hour)
        throw AmbiguousInput{
            "file_step_min", {"MINUTES"}, "A day has up to {} periods, which fits no step.", highest};
    // Markets number on through a day of 23 or 25 hours.
    int summer_min = 0, changes = 0;
    for (auto day = days.begin(); day != days.end(); ++day) {
        day->second.summer_min = summer_min;
        int const rows = day->second.rows;
        if (std::abs(rows - 24 * an_hour) != an_hour || day->second.highest + 1 - lowest != rows ||
            !may_change_clocks(day->first))
            continue;
        summer_min = rows < 24 * an_hour ? 60 : 0;
        if (changes++ == 0 && summer_min == 0)
            std::for_each(days.begin(), std::next(day),
                          [](auto& earlier) { earlier.second.summer_min = 60; });
    }
    for (std::size_t at = 0; at < stamps_.size(); ++at)
        readings_[at].minute += (stamps_[at].second_of_day.value_or(0) - lowest) * (60 / an_hour) -
                                days[readings_[at].minute].summer_min;
    add_line(notes, "Periods are numbered from {} within each day.", lowest);
    is_on_standard_time_ = changes > 0;
    if (changes > 0)
        notes.emplace_back(
            "Days of 23 and 25 hours show daylight saving time. Every step is kept, on standard time.");
    return lowest == 1;
}

std::optional<int> Timeline::offset_of_file(Notes& notes) const {
    auto const stated = columns_.stated_offset_min();
    if (!stated)
        return columns_.utc_offset_min();
    // A title may give the zone's winter offset, while the stamps follow its summer time.
    Readings sorted = readings_;
    std::ranges::stable_sort(sorted, {}, &Reading::minute);
    if (!stamps_.front().has_date || ((repeats_in(sorted) > 0 || *stated != 0) &&
                                      ZoneClock::explaining(sorted, usual_step_min(sorted).value_or(60))))
        return std::nullopt;
    add_line(notes, "The lines above the table say that the stamps are {}.", offset_text(*stated));
    return stated;
}

void Timeline::add_up_parts() {
    if (std::ranges::adjacent_find(parts_, std::not_equal_to{}) == parts_.end())
        return;
    // The hour that comes twice in autumn stays two hours.
    std::map<std::pair<std::int64_t, int>, int> times_seen;
    std::map<std::pair<std::int64_t, int>, std::size_t> steps;
    Readings joined;
    RegisterSum sum;
    for (std::size_t at = 0; at < parts_.size(); ++at) {
        Reading const& reading = readings_[at];
        auto const [step, is_new] =
            steps.try_emplace({reading.minute, times_seen[{reading.minute, parts_[at]}]++}, joined.size());
        if (is_new)
            joined.push_back(reading);
        sum.add(step->second, reading.value);
    }
    for (std::size_t step = 0; step < joined.size(); ++step)
        joined[step].value = tidy(sum.at(step));
    readings_ = std::move(joined);
}

/// Puts stamps that carry an offset on UTC. Returns the site's standard offset, where the file shows it.
std::optional<int> Timeline::take_out_offsets(DateOrder order, Notes& notes) {
    std::set<int> written, of_site;
    for (auto const& stamp : stamps_)
        if (stamp.utc_offset_min)
            written.insert(*stamp.utc_offset_min);
    // With many different ones, "00:00-00:15" was a range and no offset.
    bool const has_own = !written.empty() && written.size() <= 4;
    auto const of_file = has_own ? columns_.utc_offset_min() : offset_of_file(notes);
    if (!has_own && !of_file)
        return std::nullopt;
    std::int64_t earliest = std::numeric_limits<std::int64_t>::max();
    Cells cells;
    for (std::size_t at = 0; at < stamps_.size(); ++at) {
        Reading& reading = readings_[at];
        auto const offset = has_own && stamps_[at].utc_offset_min ? stamps_[at].utc_offset_min : of_file;
        if (!offset)
            throw InputError{"{} has no offset from UTC, while other stamps have. Add it.",
                             sheet_.place(reading.row)};
        reading.minute -= *offset;
        if (reading.minute < earliest) {
            earliest = reading.minute;
            first_offset_min_ = offset;
        }
        if (at % 23 != 0 || *offset != 0)
            continue;
        sheet_.split(reading.row, cells);
        auto const local = columns_.read_local(cells);
        if (auto const midnight = local ? local->midnight(order) : std::nullopt)
            if (std::int64_t const ahead = *midnight + local->second_of_day.value_or(0) / 60 - reading.minute;
                std::abs(ahead) <= 840)
                of_site.insert(static_cast<int>(ahead));
    }
    // A clock has one offset, or two that are an hour apart.
    if (!of_site.empty() && *of_site.begin() % 15 == 0 &&
        (of_site.size() == 1 || of_site == std::set{*of_site.begin(), *of_site.begin() + 60}))
        return *of_site.begin();
    written = has_own ? written : std::set{of_file.value_or(0)};
    return written == std::set{0} ? std::nullopt : std::optional{*written.begin()};
}

/// Only where its neighbours leave exactly the room for it, as when an exporter blanks the hour that summer
/// time skips.
void Timeline::place_unstamped(Notes& notes) {
    if (unstamped_.empty())
        return;
    Readings sorted = readings_;
    std::ranges::sort(sorted, {}, &Reading::minute);
    std::int64_t const step_min = usual_step_min(sorted).value_or(0);
    for (auto first = unstamped_.begin(); first != unstamped_.end();) {
        auto const after = std::ranges::lower_bound(readings_, first->row, {}, &Reading::row);
        auto const end = std::ranges::lower_bound(first, unstamped_.end(), after->row, {}, &Reading::row);
        std::int64_t const room_min = after->minute - after[-1].minute, count = end - first;
        if (step_min == 0 || std::abs(room_min) != (count + 1) * step_min)
            throw InputError{"{} has no stamp, and the rows around it leave no step for it. Give "
                             "it one, or remove the row.",
                             sheet_.place(first->row)};
        for (std::int64_t place = 1; first != end; ++first, ++place)
            first->minute = after[-1].minute + place * room_min / (count + 1);
    }
    add_line(notes, "{} no stamp ({}), and took the one step that the rows around left free.",
             counted(unstamped_.size(), "row has", "rows have"),
             (unstamped_.size() > 1 ? "from " : "") + lower_case(sheet_.place(unstamped_.front().row)));
    readings_.insert(readings_.end(), unstamped_.begin(), unstamped_.end());
    std::ranges::inplace_merge(readings_, readings_.end() - std::ssize(unstamped_), {}, &Reading::row);
}

/// Where stamps repeat throughout, looks for the column that tells the rows apart.
void Timeline::ask_for_a_filter() const {
    std::size_t const repeats = repeats_in(readings_);
    if (repeats == 0)
        return;
    std::vector<std::set<std::string_view>> values(layout_.columns.size());
    std::vector<std::size_t> told_apart(values.size());
    Cells cells, before;
    for (std::size_t at = 0; at < readings_.size(); ++at) {
        std::swap(cells, before);
        sheet_.split(readings_[at].row, cells);
        for (std::size_t column = 0; column < values.size(); ++column) {
            if (values[column].size() <= 200)
                values[column].insert(cell_at(cells, column));
            if (at > 0 && readings_[at].minute == readings_[at - 1].minute &&
                cell_at(cells, column) != cell_at(before, column))
                ++told_apart[column];
        }
    }
    for (CellKind const kind : {CellKind::text, CellKind::number}) {
        for (std::size_t column = 0; column < values.size(); ++column) {
            // Each of its values must have about a row for every stamp.
            if (layout_.columns[column].kind != kind || 4 * repeats < readings_.size() ||
                2 * told_apart[column] <= repeats || values[column].size() > 200 ||
                values[column].size() * (readings_.size() - repeats) > 2 * readings_.size())
                continue;
            auto const names = mapped<std::string>(values[column], cell_text);
            auto filters = shared_beginnings(names);
            filters.insert(filters.end(), names.begin(), names.end());
            for (auto& filter : filters)
                filter.insert(0, layout_.columns[column].name + "=");
            throw AmbiguousInput{"where", filters, "Each stamp has several rows, which differ in column {}.",
                                 in_quotes(layout_.columns[column].name)};
        }
    }
}

void Timeline::drop_repeats(int step_min, Notes& notes) {
    std::size_t const repeats = repeats_in(readings_);
    for (std::size_t at = 1; at < readings_.size() && repeats > 0; ++at) {
        Reading const &before = readings_[at - 1], &reading = readings_[at];
        if (reading.minute != before.minute)
            continue;
        std::string const cause = fmt::format("{} repeats the stamp of {}, {}", sheet_.place(reading.row),
                                              lower_case(sheet_.place(before.row)),
                                              in_quotes(columns_.text_in(sheet_.cells(reading.row))));
        std::int64_t const minute = modulo(reading.minute, minutes_a_day);
        if (options_.zone.empty() && !first_offset_min_ &&
            static_cast<std::int64_t>(repeats) * step_min % 60 == 0 && repeats * step_min <= 600 &&
            (minute <= 240 || minute >= 1380) && may_change_clocks(reading.minute - minute))
            throw AmbiguousInput{"zone", {"ZONE"}, "{}", cause + ". The clocks may have gone back."};
        if (reading.value != before.value && !(std::isnan(reading.value) && std::isnan(before.value)))
            throw InputError{
                cause + ", with another value. Remove one of them. Steps below a minute cannot be read."};
    }
    if (repeats == 0)
        return;
    readings_.erase(std::ranges::unique(readings_, {}, &Reading::minute).begin(), readings_.end());
    add_line(notes, "{} the stamp and value of another, and {} left out.",
             counted(repeats, "row repeats", "rows repeat"), repeats == 1 ? "was" : "were");
}

int Timeline::settle_step() const {
    auto const step_min =
        options_.file_step_min ? static_cast<int>(*options_.file_step_min) : usual_step_min(readings_);
    if (!step_min && readings_.size() > 1)
        throw AmbiguousInput{"time_column", {"NAME", "none"}, "Every row has the same stamp."};
    if (!step_min)
        throw AmbiguousInput{"file_step_min", {"60"}, "There is only one row, so its length is not known."};
    if (*step_min > minutes_a_day)
        throw AmbiguousInput{"dates",
                             {"dmy", "mdy", "ymd"},
                             "The stamps are {} apart, and the longest step is a day. Their dates may "
                             "be in another order.",
                             duration_text(*step_min)};
    return *step_min;
}

bool Timeline::stamps_are_ends(int step_min, bool closes_steps, Notes& notes) const {
    auto const conclude = [&](bool are_ends, char const* reason) {
        add_line(notes, "Stamps in {} are taken as the {} of each step{}.", columns_.names(),
                 are_ends ? "end" : "start", reason);
        return are_ends;
    };
    if (options_.stamps)
        return conclude(options_.stamps == StampMeaning::end, ", as asked");
    if (stamps_.front().is_range)
        return conclude(false, "");
    if (columns_.meaning())
        return conclude(columns_.meaning() == StampMeaning::end, ", as the heading says");
    if (closes_steps)
        return conclude(true, ", as the change of clocks shows");
    if ((has_24_00_ && !has_00_00_) || ends_in_59_)
        return conclude(true, ends_in_59_ ? ", since they end in 59 seconds" : ", since days end at 24:00");
    if (step_min < minutes_a_day && modulo(first_written_, minutes_a_day) == step_min &&
        modulo(last_written_, minutes_a_day) == 0)
        return conclude(true, ", since they run from one step after midnight up to a midnight");
    // Starts that lack only their first would end a step before midnight.
    if (step_min < minutes_a_day && modulo(first_written_, minutes_a_day) == step_min &&
        last_written_ - first_written_ > minutes_a_day &&
        modulo(last_written_ + step_min, minutes_a_day) != 0)
        return conclude(true, ", since they begin one step after midnight");
    return conclude(false, "; the file does not say");
}

void Timeline::finish(TimeSeries& series) {
    Notes& notes = series.notes;
    DateOrder const order = settle_date_order(notes);
    settle_minutes(order, notes);
    bool const are_starts = columns_.counts_periods() && settle_numbered_periods(notes);
    auto const [first, last] = std::ranges::minmax(readings_, {}, &Reading::minute);
    first_written_ = first.minute;
    last_written_ = last.minute;
    series.dating = stamps_.front().has_date
                        ? (stamps_.front().has_year ? Dating::dated : Dating::typical_year)
                        : Dating::time_of_day;
    std::optional<int> site_offset_min = take_out_offsets(order, notes);
    add_up_parts();
    place_unstamped(notes);
    if (auto const note = sort_by_time(readings_))
        notes.push_back(*note);
    if (4 * repeats_in(readings_) >= readings_.size())
        ask_for_a_filter();
    series.step_min = settle_step();

    std::optional<ZoneClock> clock;
    if (std::string const& zone = options_.zone.empty() ? columns_.zone() : options_.zone; !zone.empty()) {
        clock.emplace(zone, first_written_, last_written_).fit_to(readings_, series.step_min);
        site_offset_min = clock->standard_offset_min();
    } else if (first_offset_min_ && !layout_.preamble.zone.empty()) {
        site_offset_min =
            ZoneClock{layout_.preamble.zone, first_written_, last_written_}.standard_offset_min();
    } else if (!first_offset_min_ && series.dating == Dating::dated) {
        clock = ZoneClock::explaining(readings_, series.step_min);
    }
    bool const is_local = clock && !is_on_standard_time_ && !first_offset_min_ &&
                          series.dating == Dating::dated && series.step_min <= 60;
    if (is_local)
        clock->to_standard_time(readings_, sheet_, notes);
    drop_repeats(series.step_min, notes);

    lag_min_ = !are_starts && stamps_are_ends(series.step_min, is_local && clock->closes_steps(), notes)
                   ? series.step_min
                   : 0;
    series.utc_offset_min = first_offset_min_;
    series.start_min =
        (first_offset_min_ ? readings_.front().minute + *first_offset_min_ : first_written_) - lag_min_;
    if (!first_offset_min_ || site_offset_min)
        series.standard_start_min =
            readings_.front().minute + (first_offset_min_ ? *site_offset_min : 0) - lag_min_;
    if (first_offset_min_)
        notes.push_back(site_offset_min ? fmt::format("The stamps are tied to UTC. In a project they are put "
                                                      "on the site's clock, {} all year.",
                                                      offset_text(*site_offset_min))
                                        : "The stamps are UTC. A project needs the site's time zone.");
    lay_on_steps(readings_, sheet_, series, [&](std::size_t row, std::size_t next) {
        return columns_.lasts_until(sheet_.cells(row), sheet_.cells(next));
    });
}

} // namespace islet
