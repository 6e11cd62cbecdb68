#pragma once

#include "io/table/table_file.hpp"
#include "teaching/exercise.hpp"

// A dispatch as a table: a column of times, then a column of kW for each unit, headed by its id.
namespace islet {

std::string write_dispatch(Exercise const& exercise, Dispatch const& dispatch);

/// From CSV or xlsx. Throws an InputError unless it has every unit and every period.
Dispatch read_dispatch(Exercise const& exercise, std::string bytes, TableFormat const& format = {});

/// One cell, in kW or with a unit. Throws an InputError.
double parse_dispatched_kw(std::string_view text);

} // namespace islet
