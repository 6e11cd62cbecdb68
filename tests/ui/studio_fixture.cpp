#include "tests/ui/studio_fixture.hpp"

#include "io/project_json.hpp"
#include "ui/charts/chart_view.hpp"

#include <QtWidgets>
#include <qcustomplot.h>

namespace islet::test {

Studio::Studio() {
    window.setWindowState(Qt::WindowNoState);
    window.resize(1366, 768);
    window.show();
    window.activateWindow();
    EXPECT_TRUE(QTest::qWaitForWindowActive(&window));
}

QPoint Studio::position_of(ElementRef const& element) {
    QApplication::processEvents();
    auto const* shape = canvas().diagram().find(element);
    if (!shape)
        throw std::runtime_error{describe(element) + " is not on the drawing."};
    return canvas().viewport().to_view(shape->centre).toPoint();
}

QCustomPlot* Studio::plot(QString const& chart) {
    return widget<ui::ChartView>("chart_" + chart)->plot();
}

std::vector<double> Studio::plotted(QString const& chart, QString const& graph) {
    std::vector<double> heights;
    for (int index = 0; index < plot(chart)->graphCount(); ++index) {
        if (QCPGraph const* each = plot(chart)->graph(index); each->name() == graph) {
            heights.clear();
            for (auto const& point : *each->data())
                heights.push_back(point.value);
        }
    }
    return heights;
}

void Studio::click(QString const& name) {
    QTest::mouseClick(widget(name), Qt::LeftButton);
}

void Studio::click_canvas(QPoint point) {
    canvas().setFocus();
    QTest::mouseClick(&canvas(), Qt::LeftButton, {}, point);
}

void Studio::drag(QPoint from, QPoint to) {
    QTest::mousePress(&canvas(), Qt::LeftButton, {}, from);
    QTest::mouseMove(&canvas(), (from + to) / 2);
    QTest::mouseMove(&canvas(), to);
    QTest::mouseRelease(&canvas(), Qt::LeftButton, {}, to);
}

void Studio::place(QString const& tool, std::string const& bus) {
    click("tool_" + tool);
    click_canvas(position_of({"buses", bus}));
}

void Studio::press(QKeyCombination keys) {
    window.activateWindow();
    wait_until([&] { return window.isActiveWindow(); });
    QTest::keyClick(window.focusWidget() ? window.focusWidget() : &window, keys.key(),
                    keys.keyboardModifiers());
}

void Studio::type_into(QString const& field, QString const& text) {
    QWidget* control = widget("field_" + field);
    control->setFocus();
    QTest::keyClick(control, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClick(control, Qt::Key_Backspace);
    QTest::keyClicks(control, text);
    QTest::keyClick(control, Qt::Key_Return);
}

void Studio::on_dialog(std::function<void(QWidget&)> handle) {
    auto* watcher = new QTimer{&window};
    QObject::connect(watcher, &QTimer::timeout, &window, [watcher, handle = std::move(handle)] {
        QWidget* dialog = QApplication::activePopupWidget() ? QApplication::activePopupWidget()
                                                            : QApplication::activeModalWidget();
        if (!dialog || qobject_cast<QProgressDialog*>(dialog))
            return;
        watcher->stop();
        handle(*dialog);
    });
    watcher->start(5);
}

void Studio::answer(QString const& button) {
    on_dialog([button](QWidget& dialog) {
        for (auto* each : dialog.findChildren<QPushButton*>()) {
            if (each->text().remove('&') == button) {
                QTest::mouseClick(each, Qt::LeftButton);
                return;
            }
        }
        ADD_FAILURE() << "The dialog has no button called " << button.toStdString();
        dialog.close();
    });
}

void Studio::choose_from_menu(QPoint on_canvas, QString const& entry) {
    on_dialog([entry](QWidget& popup) {
        auto& menu = static_cast<QMenu&>(popup);
        for (auto* action : menu.actions()) {
            if (action->text().startsWith(entry)) {
                QTest::mouseClick(&menu, Qt::LeftButton, {}, menu.actionGeometry(action).center());
                return;
            }
        }
        ADD_FAILURE() << "The menu has no entry called " << entry.toStdString();
        menu.close();
    });
    QContextMenuEvent event{QContextMenuEvent::Mouse, on_canvas, canvas().mapToGlobal(on_canvas)};
    QApplication::sendEvent(&canvas(), &event);
}

void Studio::choose_file(QString const& file) {
    on_dialog([file](QWidget& dialog) {
        auto* name = dialog.findChild<QLineEdit*>("fileNameEdit");
        ASSERT_TRUE(name);
        name->setText(file);
        QTest::keyClick(name, Qt::Key_Return);
    });
}

void Studio::open(Project const& opened) {
    QString const file = folder.filePath("project.json");
    write_text_file(file.toStdString(), write_project_json(opened));
    ASSERT_TRUE(window.files().open(file));
    QApplication::processEvents();
}

void Studio::wait_until(std::function<bool()> const& condition) {
    if (!QTest::qWaitFor(condition, 120'000))
        throw std::runtime_error{"What the test waited for never happened."};
}

Result const& Studio::run_and_wait() {
    std::size_t const before = window.document().runs().size();
    click("run_button");
    wait_until([&] { return !window.jobs().is_busy(); });
    return *window.document().runs().at(before).load().result;
}

} // namespace islet::test
