#include "io/store/run.hpp"

#include "io/project_json.hpp"
#include "model/text.hpp"

#include <QDateTime>
#include <QUuid>

namespace islet {
namespace {

constexpr char const* own_version =
#include <version_text.inc>
    ;

std::size_t stored_bytes(Run const& run) {
    // The usual length of a number in JSON, of a table's cell, and of a series' row without its values.
    constexpr std::size_t number_bytes = 16, row_bytes = 60;
    std::size_t bytes = run.inputs ? run.inputs->size() : 0;
    for (auto const& series : run.result->series.all())
        bytes += row_bytes + sizeof(double) * series.values.size();
    for (auto const& chart : run.result->page.charts)
        for (auto const& trace : chart.traces)
            bytes += number_bytes * (trace.values.size() + trace.across.size());
    for (auto const& table : run.result->page.tables)
        bytes += number_bytes * table.rows.size() * table.columns.size();
    return bytes;
}

} // namespace

std::string random_id() {
    return QUuid::createUuid().toString(QUuid::Id128).toStdString();
}

Run Run::of(Project const& project, Result result) {
    // An image changes no result, and would be stored again with every run.
    Project inputs = project;
    inputs.site_plans.clear();
    inputs.info.logo.clear();
    return {random_id(), QDateTime::currentDateTimeUtc().toString(Qt::ISODate).toStdString(),
            std::make_shared<std::string const>(write_project_json(inputs)),
            std::make_shared<Result const>(std::move(result)), own_version};
}

RunHeading RunHeading::of(Run const& run) {
    Result const& whole = *run.result;
    Result outline{.study = whole.study,
                   .kind = whole.kind,
                   .status = whole.status,
                   .objective = whole.objective,
                   .currency = whole.currency,
                   .fingerprint = whole.fingerprint,
                   .metrics = whole.metrics,
                   .page = {whole.page.verdict},
                   .resizes = whole.resizes,
                   .applied_fingerprint = whole.applied_fingerprint};
    return {run.id, run.created, run.version, std::move(outline), whole.has_plan(), stored_bytes(run)};
}

std::string RunHeading::study() const {
    return is_damaged ? "Damaged run" : outline.study;
}

std::string RunHeading::size_text() const {
    double const kb = static_cast<double>(bytes) / 1e3;
    return is_damaged ? "" : (kb < 1000 ? fixed(std::max(kb, 1.0), 0) + " kB" : fixed(kb / 1e3, 1) + " MB");
}

ListedRun const& numbered_run(RunList const& runs, int number) {
    if (number < 1 || number > std::ssize(runs))
        throw InputError{"There is no run {}; the file has {}. 'islet runs' lists them.", number,
                         counted(runs.size(), "stored run", "stored runs")};
    return runs[number - 1];
}

} // namespace islet
