#pragma once

#include "io/series/layout.hpp"
#include "io/series/options.hpp"
#include "io/series/series.hpp"
#include "model/run_control.hpp"

namespace islet {

/// What a table offers to choose from.
struct SeriesChoices {
    std::vector<std::string> sheets, columns, time_columns;
    /// Such as "PriceArea=SE3".
    std::vector<std::string> filters;
};

SeriesChoices choices_in(Sheet const& sheet, SeriesOptions const& options);

/// One column, in the file's unit and at the file's step.
TimeSeries read_column(Sheet const& sheet, SeriesOptions const& options, RunControl const& control);

} // namespace islet
