#pragma once

#include "io/notes.hpp"
#include "io/series/options.hpp"
#include "io/series/units.hpp"

namespace islet {

/// How much a series says of when it is.
enum class Dating { none, time_of_day, typical_year, dated };

/// Values at an even step, in time order and with no gaps.
struct TimeSeries {
    std::string name;
    SeriesUnit unit;
    int step_min = 60;
    std::vector<double> values;

    Dating dating = Dating::none;
    /// When the first step begins, in minutes since 1970 on the file's own clock.
    std::int64_t start_min = 0;
    /// Of that clock, where it is known.
    std::optional<int> utc_offset_min;
    /// The same moment in the site's standard time, which a project keeps. Empty for UTC from an unknown
    /// site.
    std::optional<std::int64_t> standard_start_min;

    /// The date of the first value once it is aligned with a project; empty if the file gives none.
    std::string first_date;
    /// What `scale` multiplied it by.
    std::optional<double> scaled_by;
    /// The power that a value of 1 stands for, once it is a share of something.
    std::optional<double> base_kw;

    /// The size of the plant whose output this is; several if the file can be read in more ways than one.
    std::vector<double> ratings_kw;
    /// What was made of each of the file's columns.
    ColumnUses columns;

    /// How many of the values were not in the file.
    std::size_t filled = 0;
    Notes notes;

    std::int64_t length_min() const { return step_min * std::ssize(values); }
    /// Nothing unless it is power or energy.
    std::optional<double> energy_kwh() const;
};

/// Energy is the same before and after. Amounts are added or divided, and all else is averaged.
void resample(TimeSeries& series, int step_min);

/// To kW, kvar, currency a kWh, a share or m/s.
void convert_to_project_units(TimeSeries& series);

/// To kW, with this peak or this energy in a year.
void scale(TimeSeries& series, std::optional<double> peak_kw, std::optional<double> yearly_kwh);

/// "35,040 steps of 15 minutes from 2019-01-01 00:00. Lowest …".
std::string describe(TimeSeries const& series);

/// Arranges the values so that the first lies at the project's first hour, and notes each move. A project
/// with no start date may take the series' own. Throws a AmbiguousInput where the two do not meet.
void align_with_project(TimeSeries& series, Project& project, Alignment alignment,
                        std::string_view replaced_profile = {});

} // namespace islet
