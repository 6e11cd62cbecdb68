#pragma once

#include "model/project.hpp"

namespace islet {

/// Applies "ID.FIELD=VALUE". The id may be prefixed, as in "studies/main", where two lists have it, and is
/// "project" for the project's own fields. Throws an InputError with the nearest id or field.
void apply_override(Project& project, std::string_view assignment);

} // namespace islet
