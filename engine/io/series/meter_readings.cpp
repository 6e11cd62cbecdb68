#include "io/series/meter_readings.hpp"

#include "io/ambiguous_input.hpp"
#include "io/series/heading_words.hpp"
#include "io/series/readings.hpp"
#include "model/calendar.hpp"

#include <cmath>
#include <numeric>

namespace islet {
namespace {

struct Trend {
    std::size_t steps = 0, rises = 0, falls = 0, restarts = 0;
    double first = 0, largest_rise = 0, least_rise = std::numeric_limits<double>::max();
};

Trend trend_of(std::vector<double> const& values) {
    Trend trend;
    std::optional<double> before;
    for (double const value : values) {
        if (std::isnan(value))
            continue;
        double const rise = value - before.value_or(value);
        trend.first = before ? trend.first : value;
        trend.steps += before ? 1 : 0;
        trend.rises += rise > 0 ? 1 : 0;
        trend.falls += rise < 0 ? 1 : 0;
        trend.restarts += rise < 0 && value < -rise ? 1 : 0;
        trend.largest_rise = std::max(trend.largest_rise, rise);
        trend.least_rise = rise > 0 ? std::min(trend.least_rise, rise) : trend.least_rise;
        before = value;
    }
    return trend;
}

/// A logger that could not read the meter writes 0, and the total then goes on from where it was.
void blank_dropouts(TimeSeries& series) {
    auto& values = series.values;
    auto const is_total = [](double value) { return value > 0; };
    double const ordinary_rise = [&] {
        std::vector<double> totals;
        std::ranges::copy_if(values, std::back_inserter(totals), is_total);
        return trend_of(totals).largest_rise;
    }();
    double before = 0;
    for (auto at = values.begin(); at != values.end();) {
        auto const next = std::find_if(at, values.end(), is_total);
        // A counter that begins again each day comes back small, or lower than it was.
        if (next != values.end() ? *next >= before && *next > 2 * ordinary_rise
                                 : before > 1000 * ordinary_rise)
            std::fill(at, next, std::nan(""));
        before = next == values.end() ? before : *next;
        at = next == values.end() ? next : next + 1;
    }
}

/// Carries the total on where the counter begins again from zero.
void undo_restarts(TimeSeries& series) {
    double const largest_rise = trend_of(series.values).largest_rise;
    double carried = 0, before = -std::numeric_limits<double>::max();
    std::size_t restarts = 0;
    for (double& value : series.values) {
        if (std::isnan(value))
            continue;
        if (value < before && (value > largest_rise || 2 * value > before || value < 0))
            throw InputError{"Reading {} is lower than the one before, as when a meter is changed. Correct "
                             "it, or split the file there.",
                             &value - series.values.data() + 1};
        restarts += value < before ? 1 : 0;
        // A dial that runs out of digits has counted up to the next power of ten.
        double const full =
            before > 1000 * largest_rise ? std::pow(10, std::ceil(std::log10(before))) : before;
        carried += value < before ? (full - before + value <= 2 * largest_rise ? full : before) : 0;
        before = value;
        value += carried;
    }
    if (restarts > 0)
        add_line(series.notes, "The counter begins again from zero {}, and is carried on there.",
                 counted(restarts, "time", "times"));
}

} // namespace

bool are_meter_readings(TimeSeries const& series, SeriesOptions const& options) {
    if (options.cumulative && options.per_step)
        throw InputError{
            "The values cannot be both meter readings and those of each step. Keep one setting."};
    if (options.cumulative || options.per_step)
        return options.cumulative;
    Trend const trend = trend_of(series.values);
    if ((!series.unit.is_amount() && series.unit.quantity != Quantity::unknown) || trend.steps < 3)
        return false;
    bool const is_named = mentions(series.name, {"register", "cumulative", "index", "counter", "zählerstand",
                                                 "meterstand", "stand", "lifetime"});
    // A meter that has run for a while shows far more than any one step adds. Real steps are never all alike.
    bool const is_far_from_zero = trend.first > 10 * trend.largest_rise,
               is_uneven = trend.largest_rise > 1.01 * trend.least_rise;
    bool const is_long = trend.steps >= 23 && series.length_min() >= minutes_a_day,
               is_busy = 4 * trend.rises >= trend.steps;
    bool const is_sure =
        trend.falls == 0 && (is_named || (trend.rises > 2 && ((is_far_from_zero && trend.steps >= 11) ||
                                                              (is_long && is_uneven && is_busy))));
    if (is_sure && series.unit.is_amount())
        return true;
    bool const is_likely = is_long && is_uneven && trend.rises >= 6 * trend.falls && trend.rises > 5 &&
                           (100 * trend.falls <= trend.steps ||
                            (trend.falls == trend.restarts &&
                             static_cast<std::int64_t>(trend.falls) <= series.length_min() / minutes_a_day));
    if (is_likely)
        throw AmbiguousInput{
            "cumulative",
            {"--per-step"},
            "The values {} fall, like a meter's running total. Say whether they are meter readings.",
            trend.falls == 0 ? "never" : "hardly ever"};
    return false;
}

void take_rises(TimeSeries& series, GapFill fill) {
    auto& values = series.values;
    if (!series.unit.is_amount())
        throw AmbiguousInput{"unit", {"kWh", "MWh"}, "Meter readings must be in a unit of energy."};
    if (values.size() < 2)
        throw InputError{"Meter readings need two rows at least."};
    blank_dropouts(series);
    undo_restarts(series);
    // A missing reading loses no energy, so a straight line through the readings is the one fair filling.
    fill_gaps(series, fill == GapFill::none ? GapFill::none : GapFill::linear);
    std::adjacent_difference(values.begin(), values.end(), values.begin());
    values.erase(values.begin());
    // The difference of two large readings has only their decimals.
    for (double& value : values)
        value = std::round(value * 1e8) / 1e8;
    series.notes.emplace_back(
        "The values are meter readings. Each step has the rise from one reading to the next.");
}

} // namespace islet
