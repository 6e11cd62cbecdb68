#include "tests/benchmarks/benchmarks.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/studio.hpp"
#include "ui/window/workspace.hpp"

#include <QApplication>
#include <QSettings>
#include <QSlider>
#include <QTemporaryDir>
#include <QTest>
#include <fmt/format.h>

namespace islet::benchmark {
namespace {

/// From a slider's key press until the new result has been painted.
void live_mode() {
    fmt::print("\n| Live mode, one bus and 24 hours | Median, ms | Slowest of 20, ms |\n|---|---|---|\n");
    for (auto const& [lesson, element, key] : {std::tuple{"storage-arbitrage", "battery", "capacity_kwh"},
                                               {"merit-order", "middle", "p_min_kw"}}) {
        ui::MainWindow window;
        window.setWindowState(Qt::WindowNoState);
        window.resize(1366, 768);
        window.show();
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

} // namespace
} // namespace islet::benchmark

/// The benchmarks that need the studio's window. With no display it is drawn off the screen.
int main(int argc, char** argv) {
    if (qEnvironmentVariableIsEmpty("DISPLAY"))
        qputenv("QT_QPA_PLATFORM", "offscreen");
    QTemporaryDir const settings;
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, settings.path());
    QApplication const application{argc, argv};
    islet::ui::prepare_application();
    try {
        for (auto const& [name, benchmark] : {std::pair{"live", &islet::benchmark::live_mode}})
            if (argc == 1 || QCoreApplication::arguments().contains(name))
                benchmark();
    } catch (std::exception const& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
