#pragma once

#include "io/table/xlsx.hpp"
#include "report/report.hpp"

namespace islet {

/// With its unit in each heading, and its numbers unrounded.
OutputTable output_table(Table const& table);

/// The report for a workbook, with a table of series for each list; or for a CSV file, with one for all.
/// Throws an InputError if the chosen sections hold no table.
std::vector<OutputTable> data_tables(ReportRequest const& request, bool series_by_list);

} // namespace islet
