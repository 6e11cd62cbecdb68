#include "io/store/store.hpp"
#include "model/calendar.hpp"
#include "model/text.hpp"
#include "studies/run_study.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/benchmarks/program.hpp"
#include "tests/support/projects.hpp"

#include <QCoreApplication>
#include <QFile>
#include <QTemporaryDir>

#include <fmt/format.h>

namespace islet::benchmark {
namespace {

/// Minute data on a German clock, as a meter exports it: local stamps, summer time and decimal commas.
std::string meter_export(int rows) {
    test::Dice dice{1};
    std::int64_t const start = parse_start("2023-01-01").value_or(0);
    std::vector<std::int64_t> changes;
    for (char const* change :
         {"2023-03-26 02:00", "2023-10-29 02:00", "2024-03-31 02:00", "2024-10-27 02:00", "2025-03-30 02:00",
          "2025-10-26 02:00", "2026-03-29 02:00", "2026-10-25 02:00"})
        changes.push_back(parse_start(change).value_or(0));
    std::string text = "Zeit;Bezug [kW];Einspeisung [kW];Status\r\n";
    for (std::int64_t minute = start; minute < start + rows; ++minute) {
        Moment const local =
            moment_at(minute + (std::ranges::upper_bound(changes, minute) - changes.begin()) % 2 * 60);
        text += fmt::format("{:02}.{:02}.{} {:02}:{:02};{},{:03};{},{:03};W\r\n", local.day, local.month,
                            local.year, local.minute_of_day / 60, local.minute_of_day % 60, dice.below(200),
                            dice.below(1000), dice.below(50), dice.below(1000));
    }
    return text;
}

std::string many_buses(int count) {
    std::string text = R"({"format": 1, "buses": [)";
    for (int bus = 0; bus < count; ++bus)
        text += fmt::format(R"({}{{"id": "{}", "kv": 11}})", bus == 0 ? "" : ",\n", bus);
    return text + "]}";
}

double median_seconds(QString const& program, QStringList const& arguments, int exit_code) {
    std::vector<double> seconds(5);
    std::ranges::generate(seconds, [&] { return run_program(program, arguments, false, exit_code).seconds; });
    return median(seconds);
}

void list_a_hundred_years(QString const& islet, QString const& file) {
    Path const path = path_from(file.toStdString());
    Project const project = test::example("feeder-33-bus");
    Study year = single_power_flow();
    year.hours = 8760;
    Result const result = run_study(project, year);
    save_store(path, {project});
    for (int run = 0; run < 100; ++run)
        append_run(path, Run::of(project, result));
    fmt::print("\n| Year-long runs listed | File, MB | Seconds | Peak memory, MB |\n|---|---|---|---|\n| 100 "
               "| {:.0f} | {:.2f} | {:.0f} |\n",
               static_cast<double>(std::filesystem::file_size(path)) / 1e6,
               median_seconds(islet, {"runs", file}, 0), run_program(islet, {"runs", file}, true).megabytes);
}

} // namespace

void imports() {
    QTemporaryDir const folder;
    QString const islet = QCoreApplication::applicationDirPath() + "/islet";
    auto const file_with = [&](char const* name, std::string const& text) {
        write_text_file(path_from(folder.filePath(name).toStdString()), text);
        return folder.filePath(name);
    };
    fmt::print("\n| Rows | File, MB | Seconds | µs a row | Peak memory, MB |\n|---|---|---|---|---|\n");
    for (int const rows : {131'400, 525'600, 1'051'200, 2'000'000}) {
        std::string const text = meter_export(rows);
        QStringList const arguments{"profile", file_with("meter.csv", text), "--column", "Bezug", "--json"};
        double const seconds = median_seconds(islet, arguments, 0);
        fmt::print("| {} | {:.0f} | {:.2f} | {:.2f} | {:.0f} |\n", fixed(rows, 0),
                   static_cast<double>(text.size()) / 1e6, seconds, 1e6 * seconds / rows,
                   run_program(islet, arguments, true).megabytes);
    }

    list_a_hundred_years(islet, folder.filePath("runs.islet"));

    QString const huge = file_with("huge.csv", "");
    QFile::resize(huge, qint64{513} << 20U);
    fmt::print("\n| Past the limit | Seconds to refuse |\n|---|---|\n");
    for (auto const& [what, arguments] :
         {std::pair<char const*, QStringList>{
              "2,000,001 rows",
              {"profile", file_with("long.csv", meter_export(2'000'001)), "--column", "Bezug"}},
          {"513 MB", {"profile", huge}},
          {"100,001 buses", {"check", file_with("buses.json", many_buses(100'001))}},
          {"A million levels of nesting", {"check", file_with("deep.json", std::string(1'000'000, '['))}}})
        fmt::print("| {} | {:.2f} |\n", what, median_seconds(islet, arguments, 2));
}

} // namespace islet::benchmark
