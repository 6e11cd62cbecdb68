#pragma once

#include "io/series/options.hpp"
#include "io/series/series.hpp"

#include <functional>

namespace islet {

/// One row of a file. Its value is NaN where it has none.
struct Reading {
    std::int64_t minute;
    double value;
    std::size_t row;
};
using Readings = std::vector<Reading>;

/// Keeps the file's order among equal stamps, and takes a file that runs backward from its end. Returns a
/// note if the rows were not in time order.
std::optional<std::string> sort_by_time(Readings& readings);

/// The step of sorted readings; nothing if they are all at one time.
std::optional<int> usual_step_min(Readings const& readings);

/// Lays sorted readings, stamped at their starts, on the series' step. Missing steps are NaN.
/// `lasts_until` says whether a row gives the start of another as its own end.
void lay_on_steps(Readings const& readings, Sheet const& sheet, TimeSeries& series,
                  std::function<bool(std::size_t row, std::size_t next_row)> const& lasts_until = {});

/// Where a value stands in only every few steps, as hourly values do in rows of quarter-hours, it is that of
/// all of them.
void widen_sparse_values(TimeSeries& series);

/// Replaces each NaN and notes it, or throws a AmbiguousInput.
void fill_gaps(TimeSeries& series, GapFill fill);

} // namespace islet
