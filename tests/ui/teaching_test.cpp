#include "tests/support/matchers.hpp"
#include "tests/ui/studio_fixture.hpp"
#include "ui/teaching/live_bar.hpp"

#include <QSignalSpy>
#include <QtWidgets>
#include <qcustomplot.h>

namespace islet::test {
namespace {

class Teaching : public Studio {
protected:
    Result const& live_result() {
        wait_until([&] { return !window.workspace().live_bar().is_solving(); });
        return *window.workspace().cursor().result();
    }

    std::string label_text(char const* name) { return widget<QLabel>(name)->text().toStdString(); }
};

TEST_F(Teaching, ALessonChecksRepliesAgainstItsRun) {
    click("lesson_merit-order");
    click("answer_1");
    EXPECT_THAT(label_text("feedback_1"), HasSubstr("Run study 'day' first"));
    click("step_1");
    wait_until([&] { return !window.document().runs().empty(); });
    QTest::keyClicks(widget("reply_1"), "0.3");
    click("check_1");
    EXPECT_EQ(label_text("feedback_1"), "Not yet: it is higher.");
    QTest::keyClicks(widget("reply_1"), "2");
    QTest::keyClick(widget("reply_1"), Qt::Key_Return);
    EXPECT_THAT(label_text("feedback_1"), testing::StartsWith("Right."));
    answer("Discard");
    press(Qt::CTRL | Qt::Key_N);
    EXPECT_TRUE(window.findChild<QDockWidget*>("Palette")->isVisible());
    EXPECT_FALSE(window.findChild<QDockWidget*>("Lesson")->isVisible());
}

TEST_F(Teaching, EveryLessonsSlidersSolve) {
    for (auto const& lesson : lessons()) {
        if (&lesson == lessons().data())
            click("lesson_" + QString::fromStdString(lesson.key));
        for (std::size_t step = 0; step < lesson.steps.size(); ++step) {
            if (lesson.steps[step].action != LessonStep::Action::pin)
                continue;
            click("step_" + QString::number(step + 1));
            QTest::keyClick(widget("slider_" + QString::fromStdString(lesson.steps[step].subject + "_" +
                                                                      lesson.steps[step].field)),
                            Qt::Key_Right);
            EXPECT_TRUE(window.document().is_live(live_result())) << lesson.key;
        }
        if (&lesson != &lessons().back())
            click("next_lesson");
    }
}

TEST_F(Teaching, ASliderSolvesItsLastValueAndLeavesTheProjectUntilKept) {
    open(project_of("'buses': [{'id': 'b', 'kv': 11}], 'grids': [{'id': 'grid', 'bus': 'b', 'buy_price': "
                    "0.25}], 'loads': [{'id': 'load', 'bus': 'b', 'p_kw': 100}], 'studies': [{'id': 'day', "
                    "'kind': 'schedule', 'hours': 4}]"));
    click_canvas(position_of({"loads", "load"}));
    widget("field_p_kw")->setFocus();
    press(Qt::CTRL | Qt::Key_L);
    auto* slider = widget<QSlider>("slider_load_p_kw");
    EXPECT_NEAR(cost(live_result()), 100, 1e-6);
    QSignalSpy const solves{&window.workspace().live_bar(), &ui::LiveBar::solved};
    for (int step = 0; step < 30; ++step)
        QTest::keyClick(slider, Qt::Key_Right);
    EXPECT_NEAR(cost(live_result()), 160, 1e-6);
    EXPECT_LE(solves.size(), 2);
    EXPECT_THAT(plotted("dispatch", "grid"), Each(testing::DoubleNear(160, 1e-6)));
    EXPECT_THAT(plotted("dispatch", "Before"), AllOf(Not(IsEmpty()), Each(testing::Lt(159))));
    EXPECT_FALSE(window.document().is_modified());
    click("live_keep");
    EXPECT_EQ(project().loads[0].p_kw, 160);
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_NEAR(cost(live_result()), 100, 1e-6);
    window.document().select({{"loads", "load"}});
    canvas().delete_selection();
    EXPECT_FALSE(window.workspace().live_bar().isVisible());
}

TEST_F(Teaching, AClickOnAPeriodSaysWhy) {
    open(example("lessons/merit-order"));
    run_and_wait();
    QCustomPlot* dispatch = plot("dispatch");
    dispatch->replot();
    QTest::mouseClick(dispatch, Qt::LeftButton, {},
                      {qRound(dispatch->xAxis->coordToPixel(3.5)), dispatch->axisRect()->center().y()});
    EXPECT_THAT(widget<QTextBrowser>("why_panel")->toPlainText().toStdString(),
                AllOf(HasSubstr("03:00 · 0.1000 USD/kWh"), HasSubstr("Generator 'base' sets the price")));
}

TEST_F(Teaching, ADispatchIsMarkedAsItIsTyped) {
    open(example("lessons/storage-arbitrage"));
    run_and_wait();
    bool is_done = false;
    on_dialog([&](QWidget& dialog) {
        auto* table = dialog.findChild<QTableWidget*>("exercise_table");
        auto const verdict = [&] {
            return dialog.findChild<QLabel*>("exercise_verdict")->text().toStdString();
        };
        table->setCurrentCell(2, 0);
        QTest::keyClick(table, Qt::Key_F2);
        QTest::keyClicks(dialog.focusWidget(), "-100");
        QTest::keyClick(dialog.focusWidget(), Qt::Key_Return);
        QApplication::processEvents();
        EXPECT_THAT(verdict(), HasSubstr("breaks 1 rule"));
        table->setCurrentCell(18, 0);
        QApplication::clipboard()->setText("84.64\r\n");
        table->actions().front()->trigger();
        // 771.34 idle, 7.00 more to charge, and 25.39 less in the dearest hour.
        EXPECT_THAT(verdict(), HasSubstr("keeps every limit and costs 752.95 USD"));
        QTest::mouseClick(dialog.findChild<QPushButton*>("exercise_optimum"), Qt::LeftButton);
        EXPECT_THAT(verdict(), HasSubstr("matches the optimum"));
        dialog.close();
        is_done = true;
    });
    click("try_dispatch");
    wait_until([&] { return is_done; });
}

TEST_F(Teaching, F1ShowsTheStudysEquationsFromTheManual) {
    open(example("clinic-truck"));
    press(Qt::Key_F1);
    auto* text = widget<QTextBrowser>("help_text");
    EXPECT_TRUE(text->toPlainText().startsWith("Restoration"));
    EXPECT_EQ(text->cursorForPosition({30, 16}).block().text(), "Equations");
    QTest::keyClicks(widget("help_search"), "Weibull");
    auto* topics = widget<QListWidget>("help_topics");
    EXPECT_TRUE(topics->currentItem()->isHidden());
    EXPECT_FALSE(topics->findItems("Chance-constrained reserve", Qt::MatchExactly).at(0)->isHidden());
}

} // namespace
} // namespace islet::test
