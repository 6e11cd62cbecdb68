#pragma once

#include "model/project.hpp"

namespace islet {

struct ImportedNetwork {
    Project project;
    /// What was assumed, or could not be carried over.
    std::vector<std::string> notes;
};

/// Reads a MATPOWER case, taking its figures as written. Throws an InputError.
ImportedNetwork import_matpower(std::string_view source, std::string const& name);

} // namespace islet
