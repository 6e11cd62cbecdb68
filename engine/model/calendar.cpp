#include "model/calendar.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

#include <array>
#include <chrono>

namespace islet {
namespace {

constexpr std::array month_names{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                 "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

} // namespace

Moment moment_at(std::int64_t minutes_since_1970) {
    using namespace std::chrono;
    sys_time<minutes> const time{minutes{minutes_since_1970}};
    auto const midnight = floor<days>(time);
    year_month_day const date{midnight};
    return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
            static_cast<int>(static_cast<unsigned>(date.day())), static_cast<int>((time - midnight).count())};
}

std::optional<std::int64_t> midnight_of(int year, int month, int day) {
    if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31)
        return std::nullopt;
    auto const date = std::chrono::year{year} / month / day;
    return date.ok() ? std::optional{std::chrono::sys_days{date}.time_since_epoch().count() * minutes_a_day}
                     : std::nullopt;
}

std::string start_text(std::int64_t minutes_since_1970) {
    auto const [year, month, day, minute] = moment_at(minutes_since_1970);
    return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}", year, month, day, minute / 60, minute % 60);
}

std::optional<std::int64_t> parse_start(std::string_view text) {
    constexpr std::string_view pattern = "0000-00-00 00:00:00";
    if (text.size() != 10 && text.size() != 16 && (text.size() != 19 || !text.ends_with("00")))
        return std::nullopt;
    for (std::size_t i = 0; i < text.size(); ++i) {
        bool const is_digit = text[i] >= '0' && text[i] <= '9';
        if (pattern[i] == '0' ? !is_digit : text[i] != pattern[i] && (i != 10 || text[i] != 'T'))
            return std::nullopt;
    }
    auto const part = [&](std::size_t at, std::size_t length) {
        return at < text.size() ? static_cast<int>(parse_number(text.substr(at, length)).value_or(0)) : 0;
    };
    auto const midnight = midnight_of(part(0, 4), part(5, 2), part(8, 2));
    if (!midnight || part(11, 2) > 23 || part(14, 2) > 59)
        return std::nullopt;
    return *midnight + std::int64_t{60} * part(11, 2) + part(14, 2);
}

Horizon Horizon::of(ProjectInfo const& project, Study const& study) {
    return {project.start, std::llround(study.start_h * 60), static_cast<int>(study.step_min),
            static_cast<int>(std::lround(study.hours * 60 / study.step_min))};
}

Moment Horizon::moment(int period) const {
    std::int64_t const minutes = start_min + std::int64_t{period} * step_min;
    if (auto const origin = parse_start(start_date))
        return moment_at(*origin + minutes);
    constexpr std::int64_t minutes_a_year = 365 * minutes_a_day;
    Moment moment = moment_at(minutes % minutes_a_year); // 1970 had 365 days.
    moment.year = static_cast<int>(minutes / minutes_a_year);
    return moment;
}

std::string Horizon::clock(int period) const {
    int const minute = moment(period).minute_of_day;
    return fmt::format("{:02}:{:02}", minute / 60, minute % 60);
}

std::string Horizon::date(int period) const {
    Moment const when = moment(period);
    return fmt::format("{} {}", when.day, month_names.at(when.month - 1));
}

bool Horizon::is_weekend(int period) const {
    Moment const when = moment(period);
    std::chrono::weekday const day{std::chrono::year{when.year} / when.month / when.day};
    return day == std::chrono::Saturday || day == std::chrono::Sunday;
}

std::string month_name(int month) {
    return month_names.at(month - 1);
}

std::string Horizon::label(int period) const {
    bool const one_day = moment(0).minute_of_day + std::int64_t{periods} * step_min <= minutes_a_day;
    return one_day ? clock(period) : date(period) + " " + clock(period);
}

std::string Horizon::span_text(int first, int count) const {
    if (count == 1)
        return "at " + label(first);
    return fmt::format("for {} from {}", duration_text(std::int64_t{count} * step_min), label(first));
}

std::string duration_text(std::int64_t minutes) {
    if (minutes % 60 == 0)
        return counted(minutes / 60, "hour", "hours");
    if (minutes < 120 || minutes % 15 != 0)
        return counted(minutes, "minute", "minutes");
    return exact(static_cast<double>(minutes) / 60) + " hours";
}

} // namespace islet
