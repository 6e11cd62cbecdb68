#include "io/project_file.hpp"
#include "io/project_json.hpp"
#include "model/text.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/benchmarks/program.hpp"
#include "tests/support/exhaustive_storage.hpp"
#include "tests/support/projects.hpp"

#include <QCoreApplication>
#include <QTemporaryDir>

#include <fmt/format.h>

namespace islet::benchmark {
namespace {

/// An example's year, types and study on another feeder, with its sites and turbines moved to these buses.
Project on_feeder(Project project, Path const& feeder_file, std::array<char const*, 3> const& buses) {
    Project const feeder = open_project(feeder_file).project;
    Load const pattern = project.loads.front();
    Bus const limits = project.buses.front();
    project.buses = feeder.buses;
    project.lines = feeder.lines;
    project.transformers = feeder.transformers;
    project.loads = feeder.loads;
    project.grids[0].bus = feeder.grids[0].bus;
    for (auto& bus : project.buses) {
        bus.v_min_pu = limits.v_min_pu;
        bus.v_max_pu = limits.v_max_pu;
    }
    for (auto& load : project.loads) {
        load.profile = pattern.profile;
        load.forecast = pattern.forecast;
    }
    std::map<std::string, std::string> const moved{{"4", buses[0]}, {"19", buses[1]}, {"26", buses[2]}};
    for (auto& site : project.sites) {
        site.bus = moved.at(site.bus);
        site.most_kw = 6000;
    }
    for (auto& unit : project.renewables)
        unit.bus = moved.at(unit.bus);
    return project;
}

} // namespace

void planning() {
    QTemporaryDir const folder;
    QString const islet = QCoreApplication::applicationDirPath() + "/islet",
                  file = folder.filePath("plan.json");
    auto const measure = [&](std::string const& label, Project const& project) {
        write_text_file(path_from(file.toStdString()), write_project_json(project));
        std::vector<double> seconds(project.buses.size() > 200 ? 1 : 5);
        std::ranges::generate(seconds, [&] { return run_program(islet, {"run", file}, false).seconds; });
        fmt::print("| {} | {} | {:.2f} | {:.0f} |\n", label, project.buses.size(), median(seconds),
                   run_program(islet, {"run", file}, true).megabytes);
    };
    fmt::print("\n| Study | Buses | Time, s | Memory, MB |\n|---|---|---|---|\n");
    std::map<std::string, std::array<char const*, 3>> const feeders{
        {"data/matpower/case141.m", {"30", "52", "87"}}, {"data/matpower/case533mt_hi.m", {"2", "3", "5"}}};
    for (auto const& [label, name, set] : {std::tuple{"Generation, mixture", "plan-1-generation", ""},
                                           {"Generation, budget", "plan-1-generation", "budget"},
                                           {"Storage", "plan-2-storage", ""}}) {
        Project project = test::example(name);
        if (*set != '\0')
            project.studies[0].settings["set"] = std::string{set};
        measure(label, project);
        for (auto const& [source, buses] : feeders)
            if (auto const feeder = test::shared_path(source))
                measure(label, on_feeder(project, *feeder, buses));
    }
}

void storage_search() {
    Project project = test::changed(test::example("plan-2-storage"), {"storage.operation=rule"}),
            narrowed = project;
    narrowed.studies[0].settings["most_kwh"] = 1000.0;
    double best = 0;
    double const seconds = seconds_of([&] { best = test::exhaustive_saving(narrowed, 40, 5); });
    fmt::print("\nExhaustive search saves {} in {:.0f} s.\n", fixed(best, 0), seconds);
    fmt::print("\n| Search | Least saving ÷ exhaustive | Seeds within 1% |\n|---|---|---|\n");
    for (char const* search : {"fast_ipop_cma_es", "cma_es", "mu_plus_lambda"}) {
        project.studies[0].settings["search"] = std::string{search};
        std::vector<double> shares(10);
        for (std::size_t index = 0; index < shares.size(); ++index) {
            project.studies[0].seed = static_cast<double>(index + 1);
            shares[index] = test::run(project).metrics.at("saving") / best;
        }
        fmt::print("| `{}` | {:.4f} | {} of 10 |\n", search, std::ranges::min(shares),
                   std::ranges::count_if(shares, [](double share) { return share >= 0.99; }));
    }
}

} // namespace islet::benchmark
