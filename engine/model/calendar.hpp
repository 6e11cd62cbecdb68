#pragma once

#include "model/elements.hpp"

#include <cmath>
#include <cstdint>
#include <string_view>

namespace islet {

struct Moment {
    /// Counts from 0 where the project has no start date.
    int year = 0;
    int month = 1;
    int day = 1;
    int minute_of_day = 0;
};

/// Minutes since 1970 of "2025-06-01" or "2025-06-01 06:00"; nothing if it is no such date.
std::optional<std::int64_t> parse_start(std::string_view text);

inline constexpr std::int64_t minutes_a_day = 1440;

/// Minutes since 1970 of a day's start; nothing if there is no such day.
std::optional<std::int64_t> midnight_of(int year, int month, int day);
Moment moment_at(std::int64_t minutes_since_1970);
/// As `parse_start` reads it.
std::string start_text(std::int64_t minutes_since_1970);

/// Whether minutes or periods, worked out from hours as they are typed, come out whole.
inline bool is_whole(double value) {
    return std::abs(value - std::round(value)) < least_shown;
}

/// The remainder, from 0 up, also before 1970.
inline std::int64_t modulo(std::int64_t value, std::int64_t divisor) {
    return (value % divisor + divisor) % divisor;
}

/// A study's periods on the project's calendar, which has no time zone and no daylight saving.
struct Horizon {
    std::string start_date;
    std::int64_t start_min = 0;
    int step_min = 60;
    int periods = 0;

    /// The study must be valid.
    static Horizon of(ProjectInfo const& project, Study const& study);

    double step_h() const { return step_min / 60.0; }
    double hours() const { return periods * step_h(); }
    /// When a period begins; `periods` gives the end of the last.
    Moment moment(int period) const;
    /// "19:00" within one day, otherwise "3 Feb 19:00".
    std::string label(int period) const;
    std::string clock(int period) const;
    std::string date(int period) const;
    /// Needs a start date.
    bool is_weekend(int period) const;
    /// "at 19:00", or "for 2 hours from 18:00".
    std::string span_text(int first, int count) const;
    bool operator==(Horizon const&) const = default;
};

/// "Jan" for 1.
std::string month_name(int month);

/// "45 minutes", "1 hour", "2.5 hours".
std::string duration_text(std::int64_t minutes);

} // namespace islet
