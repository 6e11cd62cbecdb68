#include "io/plausibility.hpp"

#include "model/calendar.hpp"
#include "results/series.hpp"

#include <cmath>
#include <map>
#include <numbers>

namespace islet {
namespace {

/// More than the largest distribution transformers carry.
constexpr double most_low_voltage_kw = 5000;

double mean_of(Profile const& profile) {
    return sum_of(profile.values) / static_cast<double>(profile.values.size());
}

double days_of(Profile const& profile) {
    return profile.step_min * static_cast<double>(profile.values.size()) / minutes_a_day;
}

void doubt_daylight(Project const& project, std::string const& name, Profile const& profile, bool is_clocked,
                    Notes& notes) {
    double const first_h =
        static_cast<double>(modulo(parse_start(project.info.start).value_or(0), minutes_a_day)) / 60;
    constexpr double radians_an_hour = std::numbers::pi / 12;
    double at_night = 0, sines = 0, cosines = 0;
    for (std::size_t step = 0; step < profile.values.size(); ++step) {
        double const hour =
                         std::fmod(first_h + (static_cast<double>(step) + 0.5) * profile.step_min / 60, 24),
                     value = profile.values[step];
        at_night += hour > 22 || hour < 3 ? value : 0;
        sines += value * std::sin((hour - 12) * radians_an_hour);
        cosines += value * std::cos((hour - 12) * radians_an_hour);
    }
    double const centre_h = 12 + std::atan2(sines, cosines) / radians_an_hour;
    char const* remedy = is_clocked ? "Check the column, the time zone, and whether the stamps are UTC."
                                    : "Check the column, the step, and the hour at which the file begins.";
    if (at_night > 0.03 * sum_of(profile.values))
        add_line(notes, "Warning: {} would give {} of its energy at night, from 22:00 to 03:00. {}", name,
                 percent(at_night / sum_of(profile.values)), remedy);
    // A wall that faces east or west, far from its zone's meridian, stays within three hours of 12:30.
    else if (std::abs(centre_h - 12.5) > 3)
        add_line(notes, "Warning: the output of {} is centred on {:02}:{:02}, far from noon. {}", name,
                 static_cast<int>(centre_h), static_cast<int>(60 * std::fmod(centre_h, 1)), remedy);
}

} // namespace

Notes doubts_about_output(Project const& project, Renewable const& unit, Profile const& profile,
                          bool is_clocked) {
    Notes notes;
    std::string const name = in_quotes(unit.id);
    double const peak = std::ranges::max(profile.values), yearly_kwh_a_kw = 8760 * mean_of(profile);
    bool const is_pv = unit.kind == Resource::pv;
    if (days_of(profile) < 1)
        return notes;
    char const* remedy =
        "Check the column and its unit, or give the rating of the plant that the file is for.";
    if (peak < (days_of(profile) < 14 ? 0.1 : 0.25) || peak > 1.3)
        add_line(notes, "Warning: {} would peak at {} of its rating of {} kW. {}", name, percent(peak),
                 rounded(unit.rating_kw), remedy);
    // From a north-facing roof in Scandinavia to a tracker in the Atacama; and the best winds at sea.
    else if (days_of(profile) > 300 && (yearly_kwh_a_kw < 400 || yearly_kwh_a_kw > (is_pv ? 3000 : 5700)))
        add_line(notes, "Warning: {} would yield {} kWh a year for each kW, where {} is usual. {}", name,
                 fixed(yearly_kwh_a_kw, 0), is_pv ? "800 to 2,000" : "1,500 to 4,500", remedy);
    if (is_pv && peak > 0 && profile.step_min <= 120)
        doubt_daylight(project, name, profile, is_clocked, notes);
    return notes;
}

Notes doubts_about_demand(Project const& project, Load const& load, Profile const& profile,
                          double former_kw) {
    Notes notes;
    std::string const name = in_quotes(load.id);
    auto const [least, most] = std::ranges::minmax(profile.values);
    double const peak_kw = std::abs(load.p_kw) * std::max(most, -least),
                 load_factor = most > 0 ? mean_of(profile) / most : 0;
    auto const* bus = find_by_id(project.buses, load.bus);
    if (bus && bus->kv < 1 && peak_kw > most_low_voltage_kw)
        add_line(notes,
                 "Warning: load {} would peak at {} kW, more than a bus of {:g} kV can supply. Check the "
                 "unit, and whether the values are meter readings.",
                 name, rounded(peak_kw), bus->kv);
    // A mistaken prefix is a factor of 1,000, while a first guess may well be out by 100.
    else if (former_kw != 0 && peak_kw > 0 && std::abs(std::log10(peak_kw / std::abs(former_kw))) > 2.5)
        add_line(notes,
                 "Warning: load {} would peak at {} kW, far from the {} kW that it had. Check the unit.",
                 name, rounded(peak_kw), rounded(former_kw));
    if (days_of(profile) < 1 || profile.values.size() < 24)
        return notes;
    if (mean_of(profile) < 0 || (least == 0 && most == 0))
        add_line(notes, "Warning: load {} would {}. Check the column and its sign.", name,
                 least == 0 ? "draw nothing" : "give more energy than it takes");
    else if (least != most && std::ranges::is_sorted(profile.values))
        add_line(notes, "Warning: the demand of {} never falls. Check whether the values are meter readings.",
                 name);
    else if (load_factor < 0.015 || load_factor > 0.99)
        add_line(notes, "Warning: load {} would have a load factor of {}, where 10% to 80% is usual. {}",
                 name, percent(load_factor),
                 load_factor < 0.5 ? "Look for a false spike, or a total among the values."
                                   : "Check the column, and whether the values are meter readings.");
    return notes;
}

Notes doubts_about_prices(Project const& project, Profile const& profile) {
    std::string const& currency = project.info.currency;
    // Of other currencies, Islet does not know what a kWh may cost.
    constexpr std::string_view of_like_worth = " EUR € USD $ GBP £ CHF AUD CAD NZD ";
    double const mean = std::abs(mean_of(profile));
    if (currency.empty() || of_like_worth.find(" " + currency + " ") == std::string_view::npos ||
        (mean < 5 && (mean > 0.001 || mean == 0)))
        return {};
    return {fmt::format("Warning: the mean price would be {:.3g} {} for a kWh. Check whether the file gives "
                        "it for a MWh, a kWh, or in cents.",
                        mean, currency)};
}

Notes doubts_about_network(Project const& project) {
    std::map<std::string, double> kw_at;
    for (auto const& load : project.loads)
        kw_at[load.bus] += load.profile.profile.empty() ? load.p_kw * load.profile.constant : 0;
    std::vector<std::string> overloaded;
    for (auto const& bus : project.buses)
        if (bus.kv < 1 && kw_at[bus.id] > most_low_voltage_kw)
            overloaded.push_back(in_quotes(bus.id));
    if (overloaded.empty())
        return {};
    return {fmt::format("Warning: over {} kW is drawn at low voltage, at {} {}. Check the units of the loads "
                        "and the voltages.",
                        fixed(most_low_voltage_kw, 0), overloaded.size() == 1 ? "bus" : "buses",
                        listed(overloaded, 4))};
}

} // namespace islet
