#include "ui/window/studio.hpp"

#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"
#include "ui/window/main_window.hpp"

#include <QApplication>
#include <QSettings>

#include <utility>

namespace islet::ui {

namespace {

/// A fault in one command must not end the program, and the user's work with it.
class GuardedApplication : public QApplication {
public:
    using QApplication::QApplication;

    bool notify(QObject* receiver, QEvent* event) override {
        try {
            return QApplication::notify(receiver, event);
        } catch (std::exception const& error) {
            if (!std::exchange(is_reporting_, true))
                QTimer::singleShot(0, this, [this, what = QString{error.what()}] {
                    show_error(activeWindow(), "A fault in Islet",
                               "That could not be done (" + what +
                                   "). Save your work under a new name, and start Islet again.");
                    is_reporting_ = false;
                });
            return true;
        }
    }

private:
    bool is_reporting_ = false;
};

} // namespace

void prepare_application() {
    QApplication::setOrganizationName("Islet");
    QApplication::setApplicationName("Islet");
    QApplication::setApplicationVersion(ISLET_VERSION);
    bool const desktop_is_dark = QApplication::palette().window().color().lightness() < 128;
    apply_theme(QSettings{}.value("dark", desktop_is_dark).toBool());
}

int run_without_display(char* program, std::function<int()> const& work) {
#if defined(Q_OS_UNIX) && !defined(Q_OS_MACOS)
    qputenv("QT_QPA_PLATFORM", "offscreen");
    // A desktop's theme would ask for its display, and its scale would change the figures.
    for (char const* name : {"QT_QPA_PLATFORMTHEME", "QT_SCALE_FACTOR", "QT_FONT_DPI"})
        qunsetenv(name);
#endif
    // Qt's remarks on a missing desktop are no concern of a script's.
    qInstallMessageHandler([](QtMsgType type, QMessageLogContext const&, QString const& text) {
        if (type == QtFatalMsg)
            std::fputs(qPrintable(text + '\n'), stderr);
    });
    int argc = 1;
    std::array<char*, 2> argv{program, nullptr};
    QApplication::setDesktopSettingsAware(false);
    QApplication const application{argc, argv.data()};
    QApplication::setApplicationVersion(ISLET_VERSION);
    return work();
}

int run_studio(int& argc, char** argv, std::string const& file) {
    GuardedApplication const application{argc, argv};
    prepare_application();
    MainWindow window;
    window.show();
    QTimer::singleShot(0, &window, [&] {
        window.files().offer_recovery();
        // Recovered work of that file is newer than the file.
        bool const is_recovered = window.document().is_modified() && window.files().comes_from(qs(file));
        if (!file.empty() && !is_recovered)
            window.imports().take({qs(file)});
    });
    return QApplication::exec();
}

} // namespace islet::ui
