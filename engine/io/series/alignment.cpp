#include "io/series/series.hpp"

#include "io/ambiguous_input.hpp"
#include "model/calendar.hpp"

#include <numeric>

namespace islet {
namespace {

constexpr std::int64_t minutes_a_year = 365 * minutes_a_day;

class Aligner {
public:
    explicit Aligner(TimeSeries& series) : series_{series}, start_{series.standard_start_min.value_or(0)} {}

    /// The midnight that the series begins at, give or take the odd hour that end stamps and summer time
    /// leave.
    std::int64_t first_midnight() const {
        std::int64_t const since_midnight = modulo(start_, minutes_a_day);
        return start_ - since_midnight + (since_midnight >= minutes_a_day - 120 ? minutes_a_day : 0);
    }

    bool covers(std::int64_t minute) const {
        return minute >= std::min(start_, first_midnight()) && minute < start_ + series_.length_min();
    }

    /// A profile repeats, so one of days and a bit would drift round the clock.
    void complete_the_last_day() {
        auto& values = series_.values;
        std::int64_t const over_min = series_.length_min() % minutes_a_day;
        if (over_min == 0 || minutes_a_day % series_.step_min != 0 ||
            series_.length_min() < minutes_a_day - 60)
            return;
        auto const day = static_cast<std::size_t>(minutes_a_day / series_.step_min);
        if (over_min == series_.step_min && values.size() > day && start_ == first_midnight()) {
            values.pop_back();
            series_.notes.emplace_back(
                "The last step begins a further day, and is left out so that the profile has whole days.");
            return;
        }
        while (values.size() % day != 0)
            values.push_back(values.size() >= day ? values[values.size() - day] : values.back());
        add_line(series_.notes,
                 "To make whole days, {} missing from the file {} copied from earlier in the series.",
                 duration_text(minutes_a_day - over_min), minutes_a_day - over_min == 60 ? "was" : "were");
    }

    void begin_at(std::int64_t minute) {
        note_first_date(minute);
        fit_steps_to(minute);
        std::int64_t const skipped_min = modulo(minute - start_, series_.length_min());
        std::ranges::rotate(series_.values, series_.values.begin() + skipped_min / series_.step_min);
        if (minute > start_ && skipped_min > 0)
            add_line(series_.notes, "The {} before the project's first hour {} moved to the profile's end.",
                     duration_text(skipped_min), skipped_min == 60 ? "was" : "were");
        else if (skipped_min > 0)
            add_line(series_.notes, "The project's first {} {} taken from the profile's end.",
                     duration_text(start_ - minute), start_ - minute == 60 ? "was" : "were");
    }

    /// One year from the project's start, each day taken from the same day and month of the series.
    void match_days_of_year(std::int64_t project_start) {
        fit_steps_to(project_start);
        fit_steps_to(first_midnight());
        std::map<std::pair<int, int>, std::int64_t> midnights;
        for (std::int64_t day = first_midnight(); day < first_midnight() + series_.length_min();
             day += minutes_a_day)
            midnights.try_emplace({moment_at(day).month, moment_at(day).day}, day);
        bool const has_leap_day = midnights.contains({2, 29});
        bool needs_leap_day = false;
        std::vector<double> values;
        for (std::int64_t minute = project_start;
             minute < project_start + minutes_a_year + (needs_leap_day ? minutes_a_day : 0);
             minute += series_.step_min) {
            Moment const moment = moment_at(minute);
            bool const is_leap_day = moment.month == 2 && moment.day == 29;
            needs_leap_day = needs_leap_day || is_leap_day;
            auto const day = midnights.find({moment.month, moment.day});
            // A year of 365 days with a 29 February in it lacks one other day.
            std::int64_t const midnight =
                day != midnights.end() ? day->second : (is_leap_day ? midnights[{2, 28}] : first_midnight());
            if (values.empty())
                note_first_date(midnight);
            values.push_back(
                series_.values[modulo(midnight + moment.minute_of_day - start_, series_.length_min()) /
                               series_.step_min]);
        }
        if (series_.dating == Dating::dated)
            series_.notes.emplace_back("The series is of another year than the project, and is matched by "
                                       "day and month. Weekdays may differ.");
        if (series_.length_min() > minutes_a_year + minutes_a_day)
            series_.notes.emplace_back("Only its first year is used.");
        if (has_leap_day != needs_leap_day)
            series_.notes.emplace_back(has_leap_day ? "29 February is left out."
                                                    : "29 February repeats 28 February.");
        series_.values = std::move(values);
    }

private:
    void note_first_date(std::int64_t minute) {
        if (series_.dating == Dating::dated)
            series_.first_date = start_text(minute - modulo(minute, minutes_a_day));
        else if (series_.dating == Dating::typical_year)
            series_.first_date = "a typical year";
    }

    void fit_steps_to(std::int64_t minute) {
        resample(series_,
                 static_cast<int>(std::gcd(std::gcd(minute - start_, series_.step_min), minutes_a_day)));
    }

    TimeSeries& series_;
    std::int64_t start_;
};

} // namespace

void align_with_project(TimeSeries& series, Project& project, Alignment alignment,
                        std::string_view replaced_profile) {
    if (series.dating == Dating::none) {
        series.notes.emplace_back("The first value lies at the project's first hour.");
        return;
    }
    if (!series.standard_start_min)
        throw AmbiguousInput{"zone",
                             {"Europe/Berlin", "UTC+1", "UTC"},
                             "The stamps are UTC, and a project keeps the site's own time."};
    Aligner aligner{series};
    aligner.complete_the_last_day();
    auto const project_start = parse_start(project.info.start);
    bool const is_part_of_a_day = series.length_min() < minutes_a_day;
    std::int64_t const own_start = is_part_of_a_day ? *series.standard_start_min : aligner.first_midnight();
    std::int64_t const hour_of_day = is_part_of_a_day ? 0 : modulo(project_start.value_or(0), minutes_a_day);
    if (alignment == Alignment::first_day || series.dating == Dating::time_of_day ||
        (series.length_min() == minutes_a_day && project_start)) {
        if (series.dating != Dating::time_of_day || is_part_of_a_day)
            add_line(series.notes, "The series' {} is laid on the project's first {}.",
                     start_text(own_start).substr(series.dating == Dating::time_of_day ? 11 : 0),
                     is_part_of_a_day ? "hour" : "day");
        aligner.begin_at(own_start + hour_of_day);
        return;
    }
    if (project_start && series.dating == Dating::dated && aligner.covers(*project_start) &&
        (!is_part_of_a_day || *project_start >= own_start)) {
        aligner.begin_at(*project_start);
        return;
    }
    // Giving a project a date must not move the profiles that it has.
    Moment const first = moment_at(own_start);
    bool const moves_nothing =
        first.minute_of_day == 0 && std::ranges::none_of(project.profiles, [&](Profile const& profile) {
            return profile.id != replaced_profile &&
                   profile.step_min * static_cast<double>(profile.values.size()) > minutes_a_day &&
                   (first.month != 1 || first.day != 1 || midnight_of(first.year, 2, 29));
        });
    if (!project_start && series.dating == Dating::dated && (moves_nothing || project.profiles.empty())) {
        project.info.start = start_text(own_start);
        add_line(series.notes, "The project had no start date, and now starts on {}.", project.info.start);
        aligner.begin_at(own_start);
        return;
    }
    if (series.length_min() < minutes_a_year)
        throw AmbiguousInput{"align",
                             {"first-day"},
                             "The series runs from {} to {}, and the project starts on {}. Change the "
                             "project's start, or lay the series on its first day.",
                             start_text(*series.standard_start_min),
                             start_text(*series.standard_start_min + series.length_min()),
                             project_start ? project.info.start : "1 January"};
    aligner.match_days_of_year(project_start.value_or(0));
}

} // namespace islet
