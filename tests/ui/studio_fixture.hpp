#pragma once

#include "tests/support/matchers.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/workspace.hpp"

#include <QTemporaryDir>
#include <QTest>

class QCustomPlot;

namespace islet::test {

/// The real window, driven by mouse and key events.
class Studio : public testing::Test {
protected:
    Studio();

    /// The visible widget of this name.
    template <class Widget = QWidget>
    Widget* widget(QString const& name) {
        QApplication::processEvents();
        for (auto* each : window.findChildren<Widget*>(name))
            if (each->isVisible())
                return each;
        throw std::runtime_error{"No widget called " + name.toStdString() + " is on show."};
    }

    Project const& project() { return window.document().project(); }
    ui::Canvas& canvas() { return window.workspace().canvas(); }
    QPoint position_of(ElementRef const& element);
    QCustomPlot* plot(QString const& chart);
    /// The heights of a chart's last graph of this name.
    std::vector<double> plotted(QString const& chart, QString const& graph);

    void click(QString const& name);
    void click_canvas(QPoint point);
    void drag(QPoint from, QPoint to);
    void place(QString const& tool, std::string const& bus);
    void press(QKeyCombination keys);
    /// Replaces the text of a field in the property editor, and presses Enter.
    void type_into(QString const& field, QString const& text);

    /// Handles the next modal dialog or pop-up menu to appear.
    void on_dialog(std::function<void(QWidget&)> handle);
    void answer(QString const& button);
    void choose_from_menu(QPoint on_canvas, QString const& entry);
    void choose_file(QString const& file);

    void open(Project const& opened);
    Result const& run_and_wait();
    void wait_until(std::function<bool()> const& condition);

    QTemporaryDir folder;
    ui::MainWindow window;
};

} // namespace islet::test
