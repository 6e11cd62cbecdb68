#include "tests/benchmarks/studio/studio_benchmarks.hpp"
#include "ui/window/studio.hpp"

#include <QApplication>
#include <QSettings>
#include <QTemporaryDir>

/// The benchmarks that need the studio's window. With no display it is drawn off the screen.
int main(int argc, char** argv) {
    if (qEnvironmentVariableIsEmpty("DISPLAY"))
        qputenv("QT_QPA_PLATFORM", "offscreen");
    QTemporaryDir const settings;
    qputenv("ISLET_RECOVERY", settings.filePath("recovery").toUtf8());
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, settings.path());
    QApplication const application{argc, argv};
    islet::ui::prepare_application();
    try {
        using namespace islet::benchmark;
        QStringList const arguments = QCoreApplication::arguments();
        if (arguments.value(1) == "--first-frame")
            show_first_frame();
        if (arguments.value(1) == "--edit")
            edit_feeder(arguments.value(2));
        for (auto const& [name, benchmark] :
             {std::pair{"live", &live_mode}, {"opening", &opening}, {"large-feeders", &large_feeders}})
            if (argc == 1 || arguments.contains(name))
                benchmark();
    } catch (std::exception const& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
