#include "io/series/series.hpp"

#include "model/calendar.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"
#include "results/series.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

void multiply(std::vector<double>& values, double factor) {
    for (double& value : values)
        value *= factor;
}

} // namespace

std::optional<double> TimeSeries::energy_kwh() const {
    if (unit.quantity != Quantity::power && unit.quantity != Quantity::energy)
        return std::nullopt;
    return sum_of(values) * unit.size * (unit.is_amount() ? 1 : step_min / 60.0);
}

void resample(TimeSeries& series, int step_min) {
    std::int64_t const old_step = series.step_min, length = series.length_min();
    if (step_min == old_step)
        return;
    auto const count = static_cast<std::size_t>((length + step_min - 1) / step_min);
    limits::require_rows(count);
    bool const keeps_sum =
        series.unit.is_amount() || series.energy_kwh() || series.unit.quantity == Quantity::reactive_power;
    std::vector<double> values(count);
    std::int64_t minute = 0;
    for (double& value : values) {
        std::int64_t const end = std::min(minute + step_min, length), covered = end - minute;
        while (minute < end) {
            std::int64_t const next = std::min(end, (minute / old_step + 1) * old_step);
            value += series.values[minute / old_step] * static_cast<double>(next - minute);
            minute = next;
        }
        value /= static_cast<double>(series.unit.is_amount() ? old_step : (keeps_sum ? step_min : covered));
    }
    add_line(series.notes, "Resampled from steps of {} to {}, by {}.", duration_text(old_step),
             duration_text(step_min),
             series.unit.is_amount() ? "sharing out the energy" : "the mean over time");
    if (length % step_min != 0)
        add_line(series.notes, "The last step has only {} of data.", duration_text(length % step_min));
    series.values = std::move(values);
    series.step_min = step_min;
}

void convert_to_project_units(TimeSeries& series) {
    SeriesUnit const given = series.unit;
    switch (given.quantity) {
    case Quantity::power:
    case Quantity::energy:
        series.unit = {"kW", Quantity::power};
        break;
    case Quantity::reactive_power:
    case Quantity::reactive_energy:
        series.unit = {"kvar", Quantity::reactive_power};
        break;
    case Quantity::price:
        series.unit = {given.currency + "/kWh", Quantity::price, 1, given.currency};
        break;
    case Quantity::share:
    case Quantity::speed:
        series.unit = {given.quantity == Quantity::share ? "share" : "m/s", given.quantity};
        break;
    case Quantity::irradiance:
        series.unit = {"W/m²", given.quantity};
        break;
    default:
        return;
    }
    double const factor = given.size * (given.is_amount() ? 60.0 / series.step_min : 1);
    multiply(series.values, factor);
    if (factor != 1 || given.is_amount())
        add_line(series.notes, "Converted from {}{} to {}, times {:g}.", given.symbol,
                 given.is_amount() ? " in each step" : "", series.unit.symbol, factor);
}

void scale(TimeSeries& series, std::optional<double> peak_kw, std::optional<double> yearly_kwh) {
    if (!peak_kw && !yearly_kwh)
        return;
    if (peak_kw && yearly_kwh)
        throw InputError{
            "A series can be scaled to a peak or to a year's energy, but not to both. Remove one."};
    if (Quantity const quantity = series.unit.quantity;
        quantity == Quantity::price || quantity == Quantity::speed)
        throw InputError{"Values in {} cannot be scaled to a power or an energy. Remove the scaling.",
                         series.unit.symbol};
    convert_to_project_units(series);
    double const year_h = series.length_min() == 366 * minutes_a_day ? 8784 : 8760;
    double const present = peak_kw
                               ? std::ranges::max(series.values)
                               : sum_of(series.values) / static_cast<double>(series.values.size()) * year_h;
    if (present <= 1e-100)
        throw InputError{"The {} is not above zero, so the values cannot be scaled.",
                         peak_kw ? "peak" : "mean"};
    double const factor = peak_kw.value_or(yearly_kwh.value_or(0)) / present;
    multiply(series.values, factor);
    series.scaled_by = factor;
    series.ratings_kw.clear();
    series.unit = {"kW", Quantity::power};
    series.notes.push_back(
        peak_kw ? fmt::format("Scaled by {:.7g} to a peak of {} kW.", factor, rounded(*peak_kw))
                : fmt::format("Scaled by {:.7g} to {} kWh in {} hours.", factor, rounded(*yearly_kwh),
                              fixed(year_h, 0)));
}

std::string describe(TimeSeries const& series) {
    auto const [least, most] = std::ranges::minmax(series.values);
    std::string const unit =
        series.unit.symbol.empty() || series.unit.symbol == "share" ? "" : " " + series.unit.symbol;
    std::string const start = start_text(series.start_min);
    std::string text = fmt::format("{} of {}", counted(series.values.size(), "step", "steps"),
                                   duration_text(series.step_min));
    if (series.dating != Dating::none)
        text += " from " + (series.dating == Dating::time_of_day ? start.substr(11) : start) +
                (series.utc_offset_min == 0 ? " UTC" : "");
    double const mean = sum_of(series.values) / static_cast<double>(series.values.size());
    auto const shown = [&](double value) {
        return series.unit.quantity == Quantity::price && std::abs(mean) >= 1 ? fixed(value, 2)
                                                                              : rounded(value);
    };
    text += fmt::format(". Lowest {}, mean {}, highest {}{}.", shown(least), shown(mean), shown(most), unit);
    if (auto const kwh = series.energy_kwh())
        text += fmt::format(" Energy {} kWh.", rounded(*kwh));
    if (series.unit.quantity == Quantity::share)
        text += fmt::format(" That is {} hours at full rating.",
                            rounded(sum_of(series.values) * series.unit.size *
                                    (series.unit.is_amount() ? 1 : series.step_min / 60.0)));
    if (auto const negative = std::ranges::count_if(series.values, [](double value) { return value < 0; });
        negative > 0)
        text += fmt::format(" {} below zero.", counted(negative, "step is", "steps are"));
    return text;
}

} // namespace islet
