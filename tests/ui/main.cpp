#include "ui/window/studio.hpp"

#include <QApplication>
#include <QSettings>
#include <QTemporaryDir>
#include <gtest/gtest.h>

int main(int argc, char** argv) {
    testing::InitGoogleTest(&argc, argv);
    qputenv("QT_QPA_PLATFORM", qEnvironmentVariable("ISLET_TEST_PLATFORM", "offscreen").toUtf8());
    QTemporaryDir const settings;
    qputenv("ISLET_CATALOGUE", settings.filePath("catalogue.json").toUtf8());
    qputenv("ISLET_RECOVERY", settings.filePath("recovery").toUtf8());
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, settings.path());
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QApplication const application{argc, argv};
    islet::ui::prepare_application();
    return RUN_ALL_TESTS();
}
