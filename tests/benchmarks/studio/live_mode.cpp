#include "tests/benchmarks/benchmarks.hpp"
#include "tests/benchmarks/studio/studio_benchmarks.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/window/workspace.hpp"

#include <QApplication>
#include <QSlider>
#include <QTest>
#include <fmt/format.h>

namespace islet::benchmark {

/// From a slider's key press until the new result has been painted.
void live_mode() {
    fmt::print("\n| Live mode, one bus and 24 hours | Median, ms | Slowest of 20, ms |\n|---|---|---|\n");
    for (auto const& [lesson, element, key] : {std::tuple{"storage-arbitrage", "battery", "capacity_kwh"},
                                               {"merit-order", "middle", "p_min_kw"}}) {
        ui::MainWindow window;
        put_on_screen(window);
        window.files().open_example(QString{":/examples/lessons/%1.json"}.arg(lesson));
        ui::LiveBar& bar = window.workspace().live_bar();
        auto const wait = [&] {
            while (bar.is_solving())
                QApplication::processEvents(QEventLoop::WaitForMoreEvents);
            QApplication::processEvents();
            window.repaint();
        };
        bar.pin(element, key);
        wait();
        std::vector<double> seconds(20);
        for (double& each : seconds)
            each = seconds_of([&] {
                QTest::keyClick(bar.findChild<QSlider*>(), Qt::Key_Left);
                wait();
            });
        fmt::print("| {} | {:.0f} | {:.0f} |\n", lesson, 1000 * median(seconds),
                   1000 * std::ranges::max(seconds));
    }
}

} // namespace islet::benchmark
