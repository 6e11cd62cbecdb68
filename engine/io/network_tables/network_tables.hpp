#pragma once

#include "io/table/csv_writer.hpp"
#include "io/table/table_file.hpp"
#include "io/table/xlsx.hpp"

// A project as one table for each of its lists: the sheets of a workbook, the files of a folder, or the
// sections of one CSV file.
namespace islet {

/// Reads a workbook, a CSV file with any that lie beside it, or a folder. Throws an InputError.
ImportedNetwork import_tables(Path const& path, TableFormat const& format = {});

/// Sheets that have no name of a list are told by their headings.
ImportedNetwork import_tables(std::vector<Sheet> const& sheets, TableFormat const& format,
                              std::string const& name);

/// Whether one of them is a table of buses, lines or other elements, and so no time series.
bool holds_network_tables(std::vector<Sheet> const& sheets);

struct ExportedTables {
    std::vector<OutputTable> tables;
    Notes notes;
};

ExportedTables export_tables(Project const& project);

} // namespace islet
