#pragma once

#include "report/report.hpp"

#include <QPageSize>

namespace islet::ui {

enum class ReportFormat { pdf, html, xlsx, csv };

/// By the extension. Throws an InputError.
ReportFormat report_format(Path const& file);

/// Letter where the locale's country uses it, and otherwise A4.
QPageSize::PageSizeId usual_paper();

/// With the project's title block, today's date and this program's version.
ReportRequest request_for(Project const& project, std::vector<Run> const& runs);

/// The file's content. A PDF or HTML report must be made on the window's thread.
std::string report_bytes(ReportRequest const& request, ReportFormat format, QPageSize::PageSizeId paper);

} // namespace islet::ui
