#pragma once

#include "model/schema.hpp"

namespace islet {

inline constexpr int project_format = 1;

/// Throws an InputError that lists everything that cannot be held: unknown keys, wrong types, missing fields.
/// Values that are merely out of range are kept, for validation to report and the user to mend.
Project read_project_json(std::string_view text);

/// As above, but returns what could be read and adds the rest to `problems`.
Project read_project_json(std::string_view text, Problems& problems);

/// One element a line, and only the fields that differ from their defaults.
std::string write_project_json(Project const& project);

} // namespace islet
