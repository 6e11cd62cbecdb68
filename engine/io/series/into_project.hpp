#pragma once

#include "io/series/series_file.hpp"
#include "model/problem.hpp"
#include "model/project.hpp"

namespace islet {

/// A field that takes a profile. With no id, that of all loads or of all PV, which keep their sizes.
struct SeriesTarget {
    ElementRef element;
    std::string field;
    bool operator==(SeriesTarget const&) const = default;
};

/// Reads "house", "grid.sell_price", "all-loads" or "all-pv". An element alone stands for its demand, its
/// output or its buy price.
SeriesTarget find_target(Project const& project, std::string const& text);

/// "Load 'house'", or "All loads".
std::string describe(SeriesTarget const& target);

/// Every field that a series of this quantity could drive.
std::vector<SeriesTarget> targets_for(Project const& project, Quantity quantity);

/// The field of the selected element that a series of this name is plainly for, if there is one.
std::optional<SeriesTarget> suggested_target(Project const& project, ElementRef const& selected,
                                             std::string const& name, Quantity quantity);

/// Adds the series as a profile, or replaces the profile of that id, and lets it drive the target. Returns
/// what was done, after the series' own notes. If it throws, the project may be half changed.
Notes add_series(Project& project, TimeSeries series, std::string const& profile_id,
                 std::optional<SeriesTarget> const& target, Alignment alignment);

/// Gives a site all three of its series from a weather file.
Notes add_site_weather(Project& project, SeriesFile const& file, SeriesOptions options,
                       std::string const& site);

/// Which series of a weather file suits the target, such as "pv" or "hub_speed". Empty if none does.
std::string weather_column_for(Project const& project, SeriesTarget const& target);

/// An id that no profile has yet, from the target's or the column's name.
std::string fresh_profile_id(Project const& project, std::string const& name,
                             std::optional<SeriesTarget> const& target);

} // namespace islet
