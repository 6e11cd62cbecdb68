#pragma once

#include "report/reported_run.hpp"

namespace islet {

/// Every setting that applies, defaults included; then each of the study's own tables.
std::vector<Table> setting_tables(Project const& project, Study const& study);

/// A table for each list, without the fields that are zero or absent throughout. Profiles are summarised.
std::vector<Table> element_tables(Project const& project);

} // namespace islet
