#pragma once

#include "model/project.hpp"

namespace islet {

/// Sixteen hex digits that change when anything that this study's result depends on changes. Positions,
/// titles and other studies do not count, nor do fields at their defaults, so new fields keep it stable.
std::string fingerprint(Project const& project, Study const& study, Fields const& study_fields);

} // namespace islet
