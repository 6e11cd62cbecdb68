#pragma once

#include "report/report.hpp"

#include <QString>

namespace islet::ui {

/// One file that loads nothing else and runs no script. Needs a QApplication, and its thread.
QString html_of(Report const& report);

} // namespace islet::ui
