#include "io/project_json.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/benchmarks/studio/studio_benchmarks.hpp"
#include "tests/support/projects.hpp"
#include "ui/document/operations.hpp"
#include "ui/window/workspace.hpp"

#include <QApplication>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <QThread>
#include <fmt/format.h>
#include <sys/resource.h>

namespace islet::benchmark {
namespace {

void start_again(QStringList const& arguments) {
    std::fflush(stdout);
    if (QProcess::execute(QCoreApplication::applicationFilePath(), arguments) != 0)
        throw std::runtime_error{"The benchmark's own program failed.\n"};
}

template <class Work>
double median_ms(int count, Work work) {
    std::vector<double> seconds(count);
    for (int index = 0; index < count; ++index)
        seconds[index] = seconds_of([&] { work(index); });
    return 1000 * median(seconds);
}

double frames_a_second(ui::Canvas& canvas) {
    QPoint const grip = canvas.rect().center();
    QTest::mousePress(&canvas, Qt::MiddleButton, {}, grip);
    double const ms = median_ms(31, [&](int step) {
        QTest::mouseMove(&canvas, grip + QPoint{3 * step + 3, step});
        QApplication::processEvents();
    });
    QTest::mouseRelease(&canvas, Qt::MiddleButton, {}, grip);
    return 1000 / ms;
}

/// At the zoom that is slowest to draw.
double least_frames_a_second(ui::Canvas& canvas) {
    canvas.fit();
    double least = frames_a_second(canvas);
    for (double const zoom : {0.05, 0.125, 0.23, 0.5, 1.0}) {
        canvas.zoom_by(zoom / canvas.viewport().zoom);
        canvas.pan_by(canvas.rect().center() -
                      canvas.viewport().to_view(canvas.diagram().find({"buses", "50"})->centre));
        least = std::min(least, frames_a_second(canvas));
    }
    return least;
}

} // namespace

void put_on_screen(ui::MainWindow& window) {
    window.setWindowState(Qt::WindowNoState);
    window.resize(1366, 768);
    window.show();
    if (!QTest::qWaitForWindowExposed(&window))
        throw std::runtime_error{"The window did not appear.\n"};
    window.repaint();
}

void show_first_frame() {
    ui::MainWindow window;
    put_on_screen(window);
}

void opening() {
    fmt::print("\nThe window opens, paints its start page and exits in {:.2f} s.\n",
               median_ms(5, [](int) { start_again({"--first-frame"}); }) / 1000);
}

void edit_feeder(QString const& file) {
    ui::MainWindow window;
    put_on_screen(window);
    ui::Canvas& canvas = window.workspace().canvas();
    ui::Document& document = window.document();
    double const open_s = seconds_of([&] {
        window.files().open(file);
        QApplication::processEvents();
        window.repaint();
    });
    document.select({{"loads", document.project().loads[50].id}});
    double const edit_ms = median_ms(11, [&](int step) {
        document.edit("Change", [&](ui::Edit& edit) {
            ui::set_field(edit, document.selection()[0], "p_kw", 1.0 + step);
        });
        QApplication::processEvents();
    });
    document.select({{"buses", "50"}});
    double const move_ms = median_ms(11, [&](int) {
        QTest::keyClick(&canvas, Qt::Key_Right);
        QApplication::processEvents();
    });
    // The check of the project and its copy for recovery follow an edit.
    double longest_s = 0;
    for (QDeadlineTimer const end{2500}; !end.hasExpired(); QThread::msleep(2))
        longest_s = std::max(longest_s, seconds_of([] { QApplication::processEvents(); }));
    double const plain_fps = least_frames_a_second(canvas);
    window.findChild<QAction*>("run")->trigger();
    if (!QTest::qWaitFor([&] { return !document.runs().empty(); }, 60'000))
        throw std::runtime_error{"The power flow did not end.\n"};
    window.workspace().show_drawing();
    double const coloured_fps = least_frames_a_second(canvas);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print("| {} | {:.2f} | {:.0f} | {:.0f} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |\n",
               document.project().buses.size(), open_s, plain_fps, coloured_fps, edit_ms, move_ms,
               1000 * longest_s, static_cast<double>(usage.ru_maxrss) / 1024);
}

void large_feeders() {
    fmt::print(
        "\n| Buses | Open and lay out, s | Panning, frames/s | With a result | Change a field, ms | Move a "
        "bus, ms | Longest pause after, ms | Memory, MB |\n|---|---|---|---|---|---|---|---|\n");
    QTemporaryDir const folder;
    for (int const buses : {3000, 30'000}) {
        test::Dice dice{7};
        write_text_file(folder.filePath("feeder.json").toStdString(),
                        write_project_json(test::random_feeder(dice, buses, false)));
        start_again({"--edit", folder.filePath("feeder.json")});
    }
}

} // namespace islet::benchmark
