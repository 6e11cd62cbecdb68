#pragma once

#include "io/matpower/matrix.hpp"

#include <map>
#include <string_view>

namespace islet::matlab {

struct Workspace {
    /// A structure's fields go by their full names, such as "mpc.bus".
    std::map<std::string, Matrix> variables;
    /// From the `function` line, if there is one.
    std::vector<std::string> outputs;
};

/// Runs a case file's statements in order. Throws an InputError, with the line, at the first that it cannot
/// evaluate: none is ever skipped, since the last ones often convert the units of everything before them.
Workspace evaluate(std::string_view source);

} // namespace islet::matlab
