#pragma once

#include "io/notes.hpp"
#include "io/table/sheet.hpp"
#include "io/text_file.hpp"
#include "model/elements.hpp"

namespace islet {

/// The sheets that hold something, of which one at least is not hidden. Cells come as they are shown: dates
/// as 2024-01-31 06:00:00, percentages with their sign, and formulas as their last result.
std::vector<Sheet> read_xlsx(std::string_view bytes, Notes& notes);

/// A table to write: a row of headings, then its rows.
struct OutputTable {
    std::string name;
    std::vector<std::vector<Value>> rows;
};

/// Numbers are stored as numbers and text as text, never as a formula. The headings stay in view.
std::string write_xlsx(std::vector<OutputTable> const& tables);

} // namespace islet
