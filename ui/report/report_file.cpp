#include "ui/report/report_file.hpp"

#include "io/table/csv_writer.hpp"
#include "report/data_tables.hpp"
#include "ui/report/html_report.hpp"
#include "ui/report/typesetter.hpp"

#include <QCoreApplication>
#include <QDate>
#include <QLocale>

namespace islet::ui {

ReportFormat report_format(Path const& file) {
    using enum ReportFormat;
    static std::map<std::string, ReportFormat> const formats{
        {".pdf", pdf}, {".html", html}, {".htm", html}, {".xlsx", xlsx}, {".csv", csv}};
    if (auto const found = formats.find(extension_of(file)); found != formats.end())
        return found->second;
    throw InputError{"A report's name must end in .pdf, .html, .xlsx or .csv."};
}

QPageSize::PageSizeId usual_paper() {
    auto const country = QLocale{}.territory();
    return country == QLocale::UnitedStates || country == QLocale::Canada || country == QLocale::Mexico
               ? QPageSize::Letter
               : QPageSize::A4;
}

ReportRequest request_for(Project const& project, std::vector<Run> const& runs) {
    ReportRequest request{.project = project.info,
                          .version = QCoreApplication::applicationVersion().toStdString(),
                          .date = QDate::currentDate().toString(Qt::ISODate).toStdString()};
    for (auto const& run : runs)
        request.runs.push_back(std::make_shared<ReportedRun const>(ReportedRun::of(run, project)));
    return request;
}

std::string report_bytes(ReportRequest const& request, ReportFormat format, QPageSize::PageSizeId paper) {
    switch (format) {
    case ReportFormat::pdf:
        return typeset(compose_report(request), QPageSize{paper}).pdf().toStdString();
    case ReportFormat::html:
        return html_of(compose_report(request)).toStdString();
    case ReportFormat::xlsx:
        return write_xlsx(data_tables(request, true));
    default:
        return write_csv(data_tables(request, false));
    }
}

} // namespace islet::ui
