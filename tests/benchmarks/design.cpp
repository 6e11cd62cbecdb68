#include "studies/outage_survival/chances.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/benchmarks/program.hpp"
#include "tests/support/projects.hpp"

#include <QCoreApplication>

#include <fmt/format.h>

namespace islet::benchmark {
namespace {

void against_cbc() {
    auto const year = test::shared_path("cases/design-year.json"),
               baseline = test::shared_path("cases/baseline/design-year.mps.gz");
    if (!year || !baseline)
        return;
    QString const islet = QCoreApplication::applicationDirPath() + "/islet";
    QStringList const arguments{"run", QString::fromStdString(path_text(*year))};
    std::vector<double> own(3), plain(3);
    for (std::size_t run = 0; run < own.size(); ++run) {
        own[run] = run_program(islet, arguments, false).seconds;
        plain[run] =
            run_program("cbc", {QString::fromStdString(path_text(*baseline)), "ratio", "1e-4", "solve"},
                        false)
                .seconds;
    }
    fmt::print("\n| Case | Islet, s | cbc, s | Ratio | Memory, MB |\n|---|---|---|---|---|\n| design-year | "
               "{:.2f} | {:.2f} | {:.3f} | {:.0f} |\n",
               median(own), median(plain), median(own) / median(plain),
               run_program(islet, arguments, true).megabytes);
}

void outages_alone() {
    Project const project = test::example("design-hospital");
    Study const study = choose_study(project, "survival");
    Result year = run_study(project, study);
    std::vector<double> seconds(5);
    for (double& each : seconds)
        each = seconds_of([&] {
            chances_of(critical_islands(project, study, year), year.horizon,
                       {Priority::generators_first, 48, 168, 16}, {});
        });
    fmt::print("| Of that, the 8,760 outages | {:.2f} | |\n", median(seconds));
}

void time_sweep(char const* label, char const* project, char const* study) {
    QString const islet = QCoreApplication::applicationDirPath() + "/islet";
    QStringList const arguments{"run", QString::fromStdString(path_text(test::source_path(project))),
                                "--study", study};
    fmt::print("| {} | {:.2f} | {:.0f} |\n", label, run_program(islet, arguments, false).seconds,
               run_program(islet, arguments, true).megabytes);
}

} // namespace

void design() {
    against_cbc();
    fmt::print("\n| Study | Time, s | Memory, MB |\n|---|---|---|\n");
    Path const hospital = test::source_path("projects/design-hospital.json");
    time_study("33 buses, six candidates, in AC", test::source_path("projects/design-33-bus.json"), {}, 3);
    time_study("Off-grid village", test::source_path("projects/design-village.json"), {}, 3);
    time_study("Hospital design, in AC", hospital, {}, 3);
    time_study("Hospital survival, on a copper plate", hospital,
               {"design.kind=outage_survival", "design.network=copper_plate"}, 3);
    time_study("Hospital survival, in AC", hospital, {"design.kind=outage_survival"}, 3);
    outages_alone();
    time_sweep("Sweep of the hospital's tank and battery", "projects/design-hospital.json", "tank");
    time_sweep("Sweep of the village's risks", "projects/design-village.json", "risks");
    if (auto const oberrhein = test::shared_path("checks/networks/oberrhein-design.json")) {
        time_study("Oberrhein design, in AC", *oberrhein, {}, 1);
        time_study("Oberrhein survival, in AC", *oberrhein,
                   {"main.kind=outage_survival", "load0.critical=true"}, 1);
    }
}

} // namespace islet::benchmark
