#pragma once

#include "studies/outage_survival/chances.hpp"

namespace islet {

/// The metrics, the series, and the charts and tables that no series holds.
void report_chances(Chances const& chances, OutageOptions const& options, Result& result);

Page survival_page(Project const& project, Study const& study, Result const& result);

} // namespace islet
