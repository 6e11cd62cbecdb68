#include "io/series/readings.hpp"

#include "io/ambiguous_input.hpp"
#include "model/calendar.hpp"
#include "model/limits.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <utility>

namespace islet {
namespace {

/// So many equal spacings in a row are the file's step there, and not chance.
constexpr std::size_t convincing_run = 12;

struct Gap {
    std::size_t first, count;
};

std::vector<Gap> gaps_in(std::vector<double> const& values) {
    std::vector<Gap> gaps;
    for (std::size_t at = 0; at < values.size(); ++at) {
        if (!std::isnan(values[at]))
            continue;
        if (gaps.empty() || gaps.back().first + gaps.back().count != at)
            gaps.push_back({at, 0});
        ++gaps.back().count;
    }
    return gaps;
}

std::string place_of(Gap const& gap, TimeSeries const& series) {
    std::string const when =
        start_text(series.start_min + static_cast<std::int64_t>(gap.first) * series.step_min);
    std::string const length = duration_text(static_cast<std::int64_t>(gap.count) * series.step_min);
    return series.dating >= Dating::typical_year ? fmt::format("{} from {}", length, when)
                                                 : fmt::format("{} from value {}", length, gap.first + 1);
}

void fill_in_line(std::vector<double>& values, Gap const& gap) {
    std::size_t const after = gap.first + gap.count;
    double const left = values[gap.first > 0 ? gap.first - 1 : after],
                 right = after < values.size() ? values[after] : left;
    for (std::size_t at = 0; at < gap.count; ++at)
        values[gap.first + at] =
            std::lerp(left, right, static_cast<double>(at + 1) / static_cast<double>(gap.count + 1));
}

/// From the day before; on the first day, from the first day that has that time. False if there is none.
bool fill_by_day(TimeSeries& series, Gap const& gap) {
    auto& values = series.values;
    auto const day = static_cast<std::size_t>(minutes_a_day / series.step_min);
    for (std::size_t at = gap.first; at < gap.first + gap.count; ++at) {
        std::size_t source = at >= day ? at - day : at + day;
        while (source < values.size() && std::isnan(values[source]))
            source += day;
        if (source >= values.size() || minutes_a_day % series.step_min != 0)
            return false;
        values[at] = values[source];
    }
    return true;
}

/// For each reading, how many steps it lasts: more than one where part of the file has a longer step.
std::vector<int> spans_of(Readings const& readings, int step_min) {
    std::vector<int> spans(readings.size(), 1);
    for (std::size_t first = 0, end = 0; first + 1 < readings.size(); first = end) {
        std::int64_t const spacing = readings[first + 1].minute - readings[first].minute;
        for (end = first + 1;
             end + 1 < readings.size() && readings[end + 1].minute - readings[end].minute == spacing;)
            ++end;
        if (spacing > step_min && spacing <= 60 && end - first >= convincing_run)
            std::fill_n(spans.begin() + static_cast<std::ptrdiff_t>(first),
                        end - first + (end + 1 == readings.size() ? 1 : 0),
                        static_cast<int>(spacing / step_min));
    }
    return spans;
}

/// Whether most of what is missing is missing at the same time of a neighbouring day too.
bool lacks_the_same_hours(TimeSeries const& series, std::size_t missing) {
    auto const& values = series.values;
    auto const day = static_cast<std::size_t>(minutes_a_day / series.step_min);
    std::size_t recurring = 0;
    for (std::size_t at = 0; at < values.size(); ++at) {
        bool const has_before = at >= day, has_after = at + day < values.size();
        // A register's file begins and ends with its own hours, so a gap of a short one has no neighbour.
        bool const recurs = (has_before && std::isnan(values[at - day])) ||
                            (has_after && std::isnan(values[at + day])) || (!has_before && !has_after);
        recurring += std::isnan(values[at]) && recurs ? 1 : 0;
    }
    return values.size() > day && 10 * recurring >= 9 * missing && 5 * missing > values.size();
}

/// As in an outage of the meter, and not only at weekends.
bool has_whole_days_missing(std::vector<Gap> const& gaps, TimeSeries const& series) {
    return 2 * std::ranges::count_if(gaps,
                                     [&](Gap const& gap) {
                                         return static_cast<std::int64_t>(gap.count) * series.step_min >=
                                                minutes_a_day;
                                     }) >
           std::ssize(gaps);
}

/// How far into its longer step of `span` steps the value at this place stands. Longer steps keep to the
/// clock.
std::size_t place_in_span(TimeSeries const& series, std::size_t at, std::size_t span) {
    return static_cast<std::size_t>(modulo(series.start_min / series.step_min + static_cast<std::int64_t>(at),
                                           static_cast<std::int64_t>(span)));
}

void take_longer_step(TimeSeries& series, std::vector<std::size_t> const& given, std::size_t span) {
    std::vector<double> values((given.back() - given.front()) / span + 1, std::nan(""));
    for (std::size_t const at : given)
        values[(at - given.front()) / span] = series.values[at];
    std::int64_t const moved_min = (static_cast<std::int64_t>(given.front()) -
                                    static_cast<std::int64_t>(place_in_span(series, given.front(), span))) *
                                   series.step_min;
    series.start_min += moved_min;
    if (series.standard_start_min)
        *series.standard_start_min += moved_min;
    series.values = std::move(values);
    series.step_min *= static_cast<int>(span);
    add_line(series.notes, "Only one row in {} has a value, so the step is {}.", span,
             duration_text(series.step_min));
}

} // namespace

void widen_sparse_values(TimeSeries& series) {
    auto& values = series.values;
    if (std::ranges::none_of(values, [](double value) { return std::isnan(value); }))
        return;
    std::vector<std::size_t> given;
    std::size_t span = 0;
    for (std::size_t at = 0; at < values.size(); ++at) {
        if (std::isnan(values[at]))
            continue;
        span = std::gcd(span, given.empty() ? 0 : at - given.back());
        given.push_back(at);
    }
    auto const minutes = [&](std::size_t steps) {
        return static_cast<std::int64_t>(steps) * series.step_min;
    };
    if (span > 1 && given.size() > 3 && minutes_a_day % minutes(span) == 0 &&
        2 * span * given.size() > values.size()) {
        take_longer_step(series, given, span);
        return;
    }
    // As when a market went from hours to quarter-hours within the file.
    std::size_t widened = 0;
    std::vector<double> const sparse = values;
    for (std::size_t first = 0, last = 0; first + 1 < given.size(); first = last) {
        span = given[first + 1] - given[first];
        for (last = first + 1; last + 1 < given.size() && given[last + 1] - given[last] == span;)
            ++last;
        for (std::size_t at = first;
             span > 1 && 60 % minutes(span) == 0 && last - first >= convincing_run && at <= last; ++at) {
            std::size_t const begin = given[at] - std::min(given[at], place_in_span(series, given[at], span)),
                              end = std::min(begin + span, values.size());
            auto const from = static_cast<std::ptrdiff_t>(begin), to = static_cast<std::ptrdiff_t>(end);
            if (std::count_if(sparse.begin() + from, sparse.begin() + to,
                              [](double value) { return !std::isnan(value); }) > 1)
                continue;
            std::fill(values.begin() + from, values.begin() + to,
                      sparse[given[at]] / (series.unit.is_amount() ? static_cast<double>(span) : 1));
            ++widened;
        }
    }
    if (widened > 0)
        add_line(series.notes, "The step changes within the file: {} spread over the empty rows around.",
                 counted(widened, "value was", "values were"));
}

std::optional<std::string> sort_by_time(Readings& readings) {
    std::size_t rises = 0, falls = 0;
    for (std::size_t at = 1; at < readings.size(); ++at) {
        rises += readings[at].minute > readings[at - 1].minute ? 1 : 0;
        falls += readings[at].minute < readings[at - 1].minute ? 1 : 0;
    }
    if (falls == 0)
        return std::nullopt;
    bool const runs_backward = falls > 4 * rises;
    if (runs_backward)
        std::ranges::reverse(readings);
    // The hour that comes twice in autumn is no disorder.
    bool is_shuffled = false;
    for (std::size_t at = 1; at < readings.size(); ++at)
        is_shuffled = is_shuffled || readings[at].minute < readings[at - 1].minute - 60;
    std::ranges::stable_sort(readings, {}, &Reading::minute);
    if (is_shuffled || std::min(rises, falls) > 2 + readings.size() / 4000)
        return "The rows were not in time order, and were sorted.";
    return runs_backward
               ? std::optional<std::string>{"The rows run from newest to oldest, and were turned round."}
               : std::nullopt;
}

std::optional<int> usual_step_min(Readings const& readings) {
    std::map<std::int64_t, std::size_t> counts;
    std::int64_t previous = 0, shortest_run = std::numeric_limits<int>::max();
    for (std::size_t at = 1, run = 0; at < readings.size(); ++at) {
        std::int64_t const spacing = readings[at].minute - readings[at - 1].minute;
        if (spacing == 0)
            continue;
        ++counts[spacing];
        run = spacing == std::exchange(previous, spacing) ? run + 1 : 1;
        shortest_run = run >= convincing_run ? std::min(shortest_run, spacing) : shortest_run;
    }
    if (counts.empty())
        return std::nullopt;
    auto const commonest =
        std::ranges::max_element(counts, {}, [](auto const& count) { return count.second; });
    return static_cast<int>(std::min(commonest->first, shortest_run));
}

void lay_on_steps(Readings const& readings, Sheet const& sheet, TimeSeries& series,
                  std::function<bool(std::size_t, std::size_t)> const& lasts_until) {
    std::int64_t const origin = readings.front().minute, step = series.step_min;
    auto spans = spans_of(readings, series.step_min);
    for (std::size_t at = 0; lasts_until && at + 1 < readings.size(); ++at)
        if (std::int64_t const spacing = readings[at + 1].minute - readings[at].minute;
            spacing > step && spacing <= minutes_a_day && lasts_until(readings[at].row, readings[at + 1].row))
            spans[at] = static_cast<int>(spacing / step);
    auto const count = static_cast<std::size_t>((readings.back().minute - origin) / step + spans.back());
    if (count > limits::series_rows)
        throw InputError{"From {} ({}) to {} ({}) is more than the limit of {} steps. Check those stamps.",
                         start_text(origin),
                         lower_case(sheet.place(readings.front().row)),
                         start_text(readings.back().minute),
                         lower_case(sheet.place(readings.back().row)),
                         fixed(limits::series_rows, 0)};
    series.values.assign(count, std::nan(""));
    for (std::size_t at = 0; at < readings.size(); ++at) {
        Reading const& reading = readings[at];
        if ((reading.minute - origin) % step != 0)
            throw InputError{"{} is {} after the row before it, and the step is {}. Correct the "
                             "stamp, or export at an even step.",
                             sheet.place(reading.row),
                             duration_text(reading.minute - readings[at - 1].minute), duration_text(step)};
        std::fill_n(series.values.begin() + (reading.minute - origin) / step, spans[at],
                    reading.value / (series.unit.is_amount() ? spans[at] : 1));
    }
    if (auto const longer = std::ranges::count_if(spans, [](int span) { return span > 1; }); longer > 0)
        add_line(series.notes, "The step changes within the file: {} were spread over steps of {}.",
                 counted(longer, "longer row", "longer rows"), duration_text(step));
}

void fill_gaps(TimeSeries& series, GapFill fill) {
    auto const gaps = gaps_in(series.values);
    if (gaps.empty())
        return;
    std::size_t missing = 0;
    for (auto const& gap : gaps)
        missing += gap.count;
    if (missing == series.values.size())
        throw InputError{"Column {} has no values. Choose another.", in_quotes(series.name)};
    auto const minutes = [&](std::size_t steps) {
        return static_cast<std::int64_t>(steps) * series.step_min;
    };
    Gap const longest = std::ranges::max(gaps, {}, &Gap::count);
    bool const is_much =
        minutes(longest.count) > minutes_a_day + 60 || (missing > 2 && 10 * missing > series.values.size());
    if (fill == GapFill::short_gaps && is_much && series.step_min < minutes_a_day &&
        minutes(longest.count) < 3 * minutes_a_day && !has_whole_days_missing(gaps, series) &&
        lacks_the_same_hours(series, missing))
        throw AmbiguousInput{"fill",
                             {"zero"},
                             "The same hours are missing day after day, such as {}. If another register or "
                             "column has them, read both together. Otherwise say that nothing flowed then.",
                             place_of(longest, series)};
    // A straight line across days would flatten their peaks.
    bool const suits_a_line = minutes(longest.count) <= minutes_a_day || series.step_min == minutes_a_day;
    if (fill == GapFill::none || (fill == GapFill::short_gaps && is_much))
        throw AmbiguousInput{"fill",
                             suits_a_line ? std::vector<std::string>{"linear", "previous-day", "zero"}
                                          : std::vector<std::string>{"previous-day", "zero"},
                             "{} of {} {} missing; the longest gap is {}.",
                             fixed(static_cast<double>(missing), 0),
                             counted(series.values.size(), "step", "steps"),
                             missing == 1 ? "is" : "are",
                             place_of(longest, series)};

    std::map<std::string, std::vector<std::string>> places;
    for (auto const& gap : gaps) {
        bool const by_day =
            fill == GapFill::previous_day || (fill == GapFill::short_gaps && minutes(gap.count) > 120);
        char const* how = "by a straight line";
        if (fill == GapFill::zero) {
            std::fill_n(series.values.begin() + static_cast<std::ptrdiff_t>(gap.first), gap.count, 0.0);
            how = "with zeros";
        } else if (by_day && fill_by_day(series, gap)) {
            how = "from the neighbouring day";
        } else {
            fill_in_line(series.values, gap);
        }
        auto& list = places[how];
        list.push_back(list.size() < 4 ? place_of(gap, series) : "");
    }
    series.filled = missing;
    for (auto const& [how, list] : places)
        add_line(series.notes, "{} of missing values {} filled {}: {}.", counted(list.size(), "gap", "gaps"),
                 list.size() == 1 ? "was" : "were", how, listed(list, 4));
}

} // namespace islet
