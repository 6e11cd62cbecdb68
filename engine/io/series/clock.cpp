#include "io/series/clock.hpp"

#include "io/ambiguous_input.hpp"
#include "model/calendar.hpp"

#include <QTimeZone>

#include <fmt/format.h>

#include <cmath>
#include <span>

namespace islet {
namespace {

/// One zone for each rule of summer time. Zones that differ only in their offset look alike on the local
/// clock.
constexpr std::array rule_zones{"Europe/Berlin",       "America/New_York", "Europe/London",
                                "Europe/Helsinki",     "Australia/Sydney", "Pacific/Auckland",
                                "America/Santiago",    "Asia/Jerusalem",   "Africa/Cairo",
                                "America/Mexico_City", "America/Sao_Paulo"};

QDateTime instant(std::int64_t minute) {
    return QDateTime::fromSecsSinceEpoch(60 * minute, QTimeZone::utc());
}

std::span<Reading const> between(Readings const& readings, std::int64_t first_minute,
                                 std::int64_t end_minute) {
    return {std::ranges::lower_bound(readings, first_minute, {}, &Reading::minute),
            std::ranges::lower_bound(readings, end_minute, {}, &Reading::minute)};
}

} // namespace

ZoneClock::ZoneClock(std::string const& zone, std::int64_t first_minute, std::int64_t last_minute) {
    if (auto const offset = parse_utc_offset(zone); offset && std::abs(*offset) <= 14 * 60) {
        first_offset_min_ = standard_offset_min_ = *offset;
        return;
    }
    QTimeZone const rules = zone.find('/') != std::string::npos && zone.find('.') == std::string::npos
                                ? QTimeZone{zone.c_str()}
                                : QTimeZone{};
    if (!rules.isValid())
        throw AmbiguousInput{"zone",
                             {"Europe/Berlin", "America/Chicago", "UTC+1"},
                             "There is no time zone {}.",
                             in_quotes(zone)};
    // Far enough to reach winter from a file that covers only summer.
    constexpr std::int64_t margin_min = 250 * minutes_a_day;
    first_offset_min_ = standard_offset_min_ = rules.offsetFromUtc(instant(first_minute - margin_min)) / 60;
    int before = first_offset_min_;
    for (auto const& change :
         rules.transitions(instant(first_minute - margin_min), instant(last_minute + margin_min))) {
        std::int64_t const utc = change.atUtc.toSecsSinceEpoch() / 60;
        int const after = change.offsetFromUtc / 60;
        if (after != before)
            changes_.push_back({utc + std::min(before, after), utc + std::max(before, after), before, after});
        standard_offset_min_ = std::min(standard_offset_min_, after);
        before = after;
    }
}

int ZoneClock::support(Readings const& readings, int step_min, bool closes_steps) const {
    int shown = 0;
    for (auto const& change : changes_) {
        std::int64_t const first = change.first_minute + (closes_steps ? 1 : 0),
                           end = first + change.end_minute - change.first_minute;
        auto const inside = between(readings, first, end);
        if (!change.skips()) {
            shown +=
                std::ssize(inside) * step_min == 2 * (end - first) && inside[0].minute == inside[1].minute
                    ? 1
                    : 0;
        } else if (std::ranges::any_of(inside,
                                       [](Reading const& reading) { return !std::isnan(reading.value); })) {
            return -1;
        } else {
            shown += between(readings, first - step_min, first).empty() ||
                             between(readings, end, end + step_min).empty()
                         ? 0
                         : 1;
        }
    }
    return shown;
}

void ZoneClock::fit_to(Readings const& readings, int step_min) {
    closes_steps_ = support(readings, step_min, true) > std::max(0, support(readings, step_min, false));
}

std::optional<ZoneClock> ZoneClock::explaining(Readings const& readings, int step_min) {
    auto const is_uneven = [&](Reading const& a, Reading const& b) {
        return b.minute - a.minute != step_min || std::isnan(b.value);
    };
    std::optional<ZoneClock> best;
    if (step_min > 60 || std::ranges::adjacent_find(readings, is_uneven) == readings.end())
        return best;
    int most = 0;
    for (bool const closes_steps : {false, true}) {
        for (char const* zone : rule_zones) {
            if (!QTimeZone{zone}.isValid())
                continue;
            ZoneClock clock{zone, readings.front().minute, readings.back().minute};
            if (int const shown = clock.support(readings, step_min, closes_steps); shown > most) {
                most = shown;
                clock.closes_steps_ = closes_steps;
                best = std::move(clock);
            }
        }
    }
    return best;
}

void ZoneClock::to_standard_time(Readings& readings, Sheet const& sheet, Notes& notes) const {
    std::vector<std::string> forward, back;
    for (auto const& change : changes_)
        if (change.end_minute > readings.front().minute && change.first_minute <= readings.back().minute)
            (change.skips() ? forward : back).push_back(start_text(change.first_minute).substr(0, 10));

    Readings standard;
    standard.reserve(readings.size());
    auto next = changes_.begin();
    int offset = first_offset_min_;
    bool is_moved = false;
    for (std::size_t at = 0; at < readings.size(); ++at) {
        Reading reading = readings[at];
        std::int64_t const probe = reading.minute - (closes_steps_ ? 1 : 0);
        for (; next != changes_.end() && probe >= next->end_minute; ++next)
            offset = next->offset_after_min;
        bool const is_in_change = next != changes_.end() && probe >= next->first_minute;
        if (is_in_change && next->skips() && std::isnan(reading.value))
            continue;
        if (is_in_change && next->skips())
            throw AmbiguousInput{"zone",
                                 {offset_text(standard_offset_min_)},
                                 "{} is stamped {}, a time that this zone's clocks skip. The file may "
                                 "keep standard time all year.",
                                 sheet.place(reading.row),
                                 start_text(reading.minute)};
        bool const is_second = is_in_change && at > 0 && readings[at - 1].minute == reading.minute;
        reading.minute -= (is_second ? next->offset_after_min : offset) - standard_offset_min_;
        is_moved = is_moved || reading.minute != readings[at].minute;
        standard.push_back(reading);
    }
    if (standard.empty())
        return;
    std::ranges::stable_sort(standard, {}, &Reading::minute);
    readings = std::move(standard);
    if (is_moved)
        add_line(notes,
                 "The stamps follow daylight saving time{}{}. Every step is kept, on "
                 "standard time, so summer values "
                 "lie an hour earlier than their stamps.",
                 forward.empty() ? "" : ", skipping an hour on " + listed(forward, 3),
                 back.empty()
                     ? ""
                     : (forward.empty() ? ", " : " and ") + ("repeating an hour on " + listed(back, 3)));
}

std::string offset_text(int utc_offset_min) {
    int const size = std::abs(utc_offset_min);
    return size == 0 ? "UTC"
                     : fmt::format("UTC{}{:02}:{:02}", utc_offset_min < 0 ? '-' : '+', size / 60, size % 60);
}

} // namespace islet
