#pragma once

#include "io/table/xlsx.hpp"

// Text for spreadsheets. A cell that one would run as a formula gets an apostrophe before it.
namespace islet {

/// With a byte-order mark, which Excel needs. Several tables each come under their name in brackets.
std::string write_csv(std::vector<OutputTable> const& tables);

/// For the clipboard.
std::string write_tab_separated(OutputTable const& table);

} // namespace islet
