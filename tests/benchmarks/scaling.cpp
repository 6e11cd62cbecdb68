#include "tests/benchmarks/benchmarks.hpp"

#include "io/project_file.hpp"
#include "io/project_json.hpp"
#include "model/text.hpp"
#include "tests/benchmarks/program.hpp"
#include "tests/support/projects.hpp"
#include "tests/support/synthetic_feeders.hpp"

#include <QCoreApplication>
#include <QTemporaryDir>

#include <fmt/format.h>

namespace islet::benchmark {
namespace {

/// What follows a flag on the command line.
std::optional<std::string> option(char const* flag) {
    QStringList const arguments = QCoreApplication::arguments();
    auto const place = arguments.indexOf(flag);
    if (place >= 0 && place + 1 == arguments.size())
        throw std::runtime_error{fmt::format("{} needs a value.\n", flag)};
    return place < 0 ? std::nullopt : std::optional{arguments[place + 1].toStdString()};
}

std::optional<double> number_option(char const* flag, double least) {
    auto const text = option(flag);
    auto const number = text ? parse_number(*text) : std::nullopt;
    if (text && !(number >= least))
        throw std::runtime_error{fmt::format("{} needs a number from {}.\n", flag, least)};
    return number;
}

std::vector<std::string> chosen_kinds() {
    auto const& all = test::network_study_kinds();
    auto const kind = option("--kind");
    if (kind && std::ranges::count(all, *kind) == 0)
        throw std::runtime_error{fmt::format("--kind is one of {}.\n", listed(all, all.size(), "or"))};
    return kind ? std::vector{*kind} : all;
}

Path write_study(std::string const& kind, int buses, Path const& folder) {
    Project project = test::synthetic_study(kind, buses);
    double& limit_s = project.studies[0].time_limit_s;
    limit_s = number_option("--time-limit", 0.1).value_or(limit_s);
    Path file = folder / fmt::format("{}-{}.json", kind, buses);
    std::filesystem::create_directories(folder);
    write_text_file(file, write_project_json(project));
    return file;
}

} // namespace

void scaling_run() {
    std::optional<double> first_s;
    auto const note_first = [&](Result const& plan) {
        if (!first_s && plan.has_plan())
            first_s = plan.seconds;
    };
    try {
        Result const result = test::run(open_project(path_from(option("--file").value_or(""))).project,
                                        {.on_preview = [&](auto const& plan) { note_first(*plan); }});
        note_first(result);
        fmt::print("{} | {:.2f} | {} | {}", first_s ? fixed(*first_s, 2) : "none", result.seconds,
                   status_key(result.status), result.gap() ? fixed(100 * *result.gap(), 3) : "no bound");
    } catch (InputError const& refusal) {
        fmt::print("none | | refused: {} | ", refusal.what());
    }
}

void scaling() {
    auto const size = number_option("--buses", 20);
    std::vector const sizes = size ? std::vector{static_cast<int>(*size)} : std::vector{33, 300, 3000};
    auto const kinds = chosen_kinds();
    if (auto const folder = option("--write")) {
        for (auto const& kind : kinds)
            for (int const buses : sizes)
                fmt::print("{}\n", path_text(write_study(kind, buses, path_from(*folder))));
        return;
    }
    QTemporaryDir const scratch;
    fmt::print("\n| Study | Buses | First plan, s | Total, s | Status | Gap, % | CPU, s | CPU ÷ the size "
               "before | Memory, MB |\n"
               "|---|---|---|---|---|---|---|---|---|\n");
    for (auto const& kind : kinds) {
        double before_s = 0;
        for (int const buses : sizes) {
            Path const file = write_study(kind, buses, path_from(scratch.path().toStdString()));
            // In a process of its own, so that its peak memory is its own.
            Usage const usage =
                run_and_read(QCoreApplication::applicationFilePath(),
                             {"scaling-run", "--file", QString::fromStdString(path_text(file))});
            fmt::print("| {} | {} | {} | {:.2f} | {} | {:.0f} |\n", kind, fixed(buses, 0), usage.output,
                       usage.cpu_s, before_s > 0 ? fixed(usage.cpu_s / before_s, 1) : "", usage.megabytes);
            std::fflush(stdout);
            before_s = usage.cpu_s;
        }
    }
}

} // namespace islet::benchmark
