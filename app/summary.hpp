#pragma once

#include "results/result.hpp"

namespace islet::app {

/// As JSON, or for people: the verdict, the headline figures, and the tables that fit a terminal.
void print_result(Result const& result, bool as_json);

int exit_code_of(Result const& result);

} // namespace islet::app
