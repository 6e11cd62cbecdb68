#pragma once

#include "report/report.hpp"
#include "ui/report/pages.hpp"

namespace islet::ui {

/// Needs a QApplication, and its thread.
Pages typeset(Report const& report, QPageSize const& paper);

} // namespace islet::ui
