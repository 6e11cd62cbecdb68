#include "tests/benchmarks/program.hpp"

#include "tests/benchmarks/benchmarks.hpp"
#include "tests/support/projects.hpp"

#include <QCoreApplication>
#include <QFile>
#include <QProcess>

#include <fmt/format.h>

#include <sys/resource.h>

namespace islet::benchmark {
namespace {

double peak_megabytes(qint64 process) {
    QFile status{QString{"/proc/%1/status"}.arg(process)};
    return status.open(QIODevice::ReadOnly)
               ? QString{status.readAll()}.section("VmHWM:", 1).section("kB", 0, 0).toDouble() / 1024
               : 0;
}

/// Of the processes that have ended, with the helpers that they waited for.
double children_cpu_s() {
    rusage used{};
    getrusage(RUSAGE_CHILDREN, &used);
    return static_cast<double>(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
           1e-6 * static_cast<double>(used.ru_utime.tv_usec + used.ru_stime.tv_usec);
}

/// Looks at memory every `poll_ms`, or never if that is -1.
Usage watch(QProcess& process, QString const& program, QStringList const& arguments, int poll_ms,
            int exit_code) {
    double own = 0, helpers = 0;
    double const cpu_before_s = children_cpu_s(),
                 seconds = seconds_of([&] {
                     process.start(program, arguments);
                     while (!process.waitForFinished(poll_ms) && process.state() != QProcess::NotRunning) {
                         own = std::max(own, peak_megabytes(process.processId()));
                         double together = 0;
                         for (int const child : test::solver_processes(static_cast<int>(process.processId())))
                             together += peak_megabytes(child);
                         helpers = std::max(helpers, together);
                     }
                 });
    if (process.error() == QProcess::FailedToStart || process.exitStatus() != QProcess::NormalExit ||
        process.exitCode() != exit_code)
        throw std::runtime_error{(program + " failed on " + arguments.join(' ') + "\n").toStdString()};
    return {seconds, own + helpers, children_cpu_s() - cpu_before_s};
}

} // namespace

Usage run_program(QString const& program, QStringList const& arguments, bool watch_memory, int exit_code) {
    QProcess process;
    process.setStandardOutputFile(QProcess::nullDevice());
    return watch(process, program, arguments, watch_memory ? 5 : -1, exit_code);
}

Usage run_and_read(QString const& program, QStringList const& arguments) {
    QProcess process;
    Usage usage = watch(process, program, arguments, 25, 0);
    usage.output = process.readAllStandardOutput().toStdString();
    return usage;
}

void time_study(std::string const& label, Path const& project, QStringList const& settings, int runs) {
    QString const islet = QCoreApplication::applicationDirPath() + "/islet";
    QStringList arguments{"run", QString::fromStdString(path_text(project))};
    for (auto const& setting : settings)
        arguments << "--set" << setting;
    std::vector<double> seconds(runs);
    std::ranges::generate(seconds, [&] { return run_program(islet, arguments, false).seconds; });
    fmt::print("| {} | {:.2f} | {:.0f} |\n", label, median(seconds),
               run_program(islet, arguments, true).megabytes);
}

} // namespace islet::benchmark
