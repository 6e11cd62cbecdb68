#include "io/store/store.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/benchmarks/program.hpp"
#include "tests/support/projects.hpp"

#include <QCoreApplication>
#include <QFileInfo>
#include <QTemporaryDir>
#include <fmt/format.h>

namespace islet::benchmark {

void reports() {
    QTemporaryDir const folder;
    fmt::print("\n| Report of a stored run | Time, s | Size, MB |\n|---|---|---|\n");
    for (auto const& [label, name] : {std::pair{"A day on 33 buses", "feeder-33-bus"},
                                      {"A year's design, hospital", "design-hospital"},
                                      {"A year's design, 33 buses", "design-33-bus"}}) {
        Project const project = test::example(name);
        save_store(folder.filePath("site.islet").toStdString(),
                   {project, {Run::of(project, test::run(project))}});
        for (char const* format : {"pdf", "html", "xlsx"}) {
            QString const file = folder.filePath("report.") + format;
            std::vector<double> seconds(3);
            for (double& each : seconds)
                each = run_program(QCoreApplication::applicationDirPath() + "/islet",
                                   {"report", folder.filePath("site.islet"), file}, false)
                           .seconds;
            fmt::print("| {}, {} | {:.2f} | {:.2f} |\n", label, format, median(seconds),
                       static_cast<double>(QFileInfo{file}.size()) / 1e6);
        }
    }
}

} // namespace islet::benchmark
