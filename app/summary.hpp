#pragma once

#include "results/result.hpp"

namespace islet::app {

/// A result for reading in a terminal: verdict, messages, headline figures and the short tables.
std::string summary_of(Result const& result);

} // namespace islet::app
