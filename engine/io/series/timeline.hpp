#pragma once

#include "io/series/readings.hpp"
#include "io/series/stamp_columns.hpp"

namespace islet {

/// Turns the stamps of a table's rows into an even series: it settles the order of dates, the clock, the
/// step, and whether a stamp starts or ends its step.
class Timeline {
public:
    Timeline(Sheet const& sheet, Layout const& layout, StampColumns const& columns,
             SeriesOptions const& options)
        : sheet_{sheet}, layout_{layout}, columns_{columns}, options_{options} {}

    /// Rows of different parts that have one stamp are added.
    void add(Stamp const& stamp, double value, std::size_t row, int part);
    /// A row whose stamp is missing, between two that have one.
    void add_unstamped(double value, std::size_t row) { unstamped_.push_back({0, value, row}); }

    /// Gives the series its step, start and values, with NaN in gaps.
    void finish(TimeSeries& series);
    /// From a step's start to its stamp, once finished.
    int lag_min() const { return lag_min_; }

private:
    DateOrder settle_date_order(Notes& notes) const;
    void settle_minutes(DateOrder order, Notes& notes);
    bool settle_numbered_periods(Notes& notes);
    std::optional<int> take_out_offsets(DateOrder order, Notes& notes);
    std::optional<int> offset_of_file(Notes& notes) const;
    void add_up_parts();
    void place_unstamped(Notes& notes);
    void ask_for_a_filter() const;
    void drop_repeats(int step_min, Notes& notes);
    int settle_step() const;
    bool stamps_are_ends(int step_min, bool closes_steps, Notes& notes) const;

    Sheet const& sheet_;
    Layout const& layout_;
    StampColumns const& columns_;
    SeriesOptions const& options_;
    std::vector<Stamp> stamps_;
    std::vector<int> parts_;
    Readings readings_, unstamped_;
    int lag_min_ = 0;
    /// Numbered periods have shown the changes of the clock, and those are taken out.
    bool is_on_standard_time_ = false;
    bool has_24_00_ = false, has_00_00_ = false, ends_in_59_ = true;
    /// The earliest and the latest stamp, on the file's own clock.
    std::int64_t first_written_ = 0, last_written_ = 0;
    std::optional<int> first_offset_min_;
};

} // namespace islet
