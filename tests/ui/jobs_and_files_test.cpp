#include "tests/ui/studio_fixture.hpp"

#include "ui/charts/chart_view.hpp"
#include "ui/panels/job_list.hpp"
#include "ui/style/widgets.hpp"

#include <QtWidgets>
#include <qcustomplot.h>

#include <csignal>

namespace islet::test {
namespace {

TEST_F(Studio, AnExampleIsTwoClicksFromAResultThatPlays) {
    click("example_feeder-33-bus");
    EXPECT_EQ(run_and_wait().status, Status::optimal);
    EXPECT_THAT(widget<QLabel>("verdict")->text().toStdString(), HasSubstr("the exact power flow confirms"));

    QCustomPlot* dispatch = plot("dispatch");
    dispatch->replot();
    QTest::mouseClick(dispatch, Qt::LeftButton, {},
                      {qRound(dispatch->xAxis->coordToPixel(3.5)), dispatch->axisRect()->center().y()});
    EXPECT_EQ(widget<QSlider>("time_slider")->value(), 3);
    window.workspace().show_drawing();
    QImage const at_night = canvas().grab().toImage();
    click("play");
    wait_until([&] { return window.workspace().cursor().period() >= 5; });
    EXPECT_NE(canvas().grab().toImage(), at_night);
}

TEST_F(Studio, ChartsExportAsPicturesAndData) {
    open(example("rural-substation"));
    Result const& result = run_and_wait();
    auto* chart = widget<ui::ChartView>("chart_voltage_map");
    for (char const* name : {"map.png", "map.pdf", "map.csv"})
        chart->export_to(folder.filePath(name));
    EXPECT_EQ(QImage{folder.filePath("map.png")}.width(), 1440);
    EXPECT_THAT(read_text_file(folder.filePath("map.pdf").toStdString()), testing::StartsWith("%PDF"));
    QString const first_row =
        QString::fromStdString(read_text_file(folder.filePath("map.csv").toStdString())).section('\n', 1, 1);
    EXPECT_NEAR(first_row.section(',', 2, 2).toDouble(), series(result, "buses", "board", "v_pu")[0], 1e-6);
}

TEST_F(Studio, EditingGoesOnDuringAJobAndStopKeepsItsPlan) {
    open(slow_schedule());
    click("run_button");
    wait_until([&] { return window.jobs().statuses().at(0).progress.gap.has_value(); });
    click_canvas(position_of({"loads", "town"}));
    type_into("p_kw", "123");
    EXPECT_TRUE(window.jobs().is_busy());
    wait_until([&] {
        return widget<QTreeWidget>("job_list")->topLevelItem(0)->text(ui::JobList::gap_column).endsWith('%');
    });

    click("stop_job");
    wait_until([&] { return !window.jobs().is_busy(); });
    Result const& result = *window.document().runs().at(0).load().result;
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_EQ(series(result, "loads", "town", "demand_kw")[19], 700);
    EXPECT_TRUE(canvas().isVisible());
    window.document().check_now();
    EXPECT_FALSE(window.document().is_current(result));
}

TEST_F(Studio, KillingOneHelperFailsOneJob) {
    open(slow_schedule());
    click("run_button");
    wait_until([] { return solver_processes().size() == 1; });
    int const first_helper = solver_processes()[0];
    click("run_button");
    wait_until([&] { return window.jobs().statuses().at(1).progress.objective.has_value(); });
    kill(first_helper, SIGKILL);
    wait_until([&] { return !window.document().runs().empty(); });
    EXPECT_THAT(
        widget<QTreeWidget>("job_list")->topLevelItem(1)->text(ui::JobList::state_column).toStdString(),
        HasSubstr("Failed: The solver process ended"));
    EXPECT_EQ(window.jobs().statuses()[1].state, ui::JobState::running);
    click("stop_button");
    wait_until([&] { return !window.jobs().is_busy(); });
    EXPECT_TRUE(window.document().runs().at(1).load().result->has_plan());
}

TEST_F(Studio, TwoJobsUnderAGermanLocaleGiveTheSerialAnswer) {
    Result const serial = run(example("feeder-33-bus"));
    if (!use_german_locale())
        GTEST_SKIP() << "No German locale could be built.";
    QLocale::setDefault(QLocale::German);
    open(example("feeder-33-bus"));
    click("run_button");
    run_and_wait();
    ASSERT_EQ(window.document().runs().size(), 2);
    for (auto const& each : window.document().runs())
        EXPECT_TRUE(each.load().result->series == serial.series);
    QLocale::setDefault(QLocale::c());
}

TEST_F(Studio, ImportsEquipsRunsSavesAndReopens) {
    QString const network = folder.filePath("feeder.m");
    write_text_file(network.toStdString(), R"(mpc.baseMVA = 1;
        mpc.bus = [1 3 0 0 0 0 1 1 0 11 1 1.1 0.9; 2 1 0.6 0.2 0 0 1 1 0 11 1 1.1 0.9; 3 1 0.4 0.1 0 0 1 1 0 11 1 1.1 0.9];
        mpc.gen = [1 0 0 9 -9 1 1 1 9 0]; mpc.branch = [1 2 0.01 0.01 0 0 0 0 0 0 1; 2 3 0.02 0.01 0 0 0 0 0 0 1];)");
    choose_file(network);
    click("start_import");
    QTest::mouseClick(window.workspace().findChild<ui::Notice*>()->findChild<QPushButton*>(), Qt::LeftButton);
    for (char const* tool : {"generator", "pv", "battery"})
        place(tool, "3");
    Result const result = run_and_wait();
    EXPECT_GT(result.metrics.at("generated_kwh"), 0);
    Project const drawn = project();
    auto const soc = plotted("soc", "battery1");

    answer("Cancel");
    EXPECT_FALSE(window.close());
    choose_file(folder.filePath("saved"));
    press(Qt::CTRL | Qt::Key_S);
    EXPECT_FALSE(window.isWindowModified());
    press(Qt::CTRL | Qt::Key_W);
    EXPECT_THAT(project().buses, IsEmpty());

    choose_file(folder.filePath("saved.islet"));
    click("start_open");
    EXPECT_TRUE(project() == drawn);
    EXPECT_TRUE(*window.workspace().cursor().result() == result);
    EXPECT_TRUE(window.document().is_current(result));
    QTabBar* tabs = widget<QTabWidget>("workspace_tabs")->tabBar();
    QTest::mouseClick(tabs, Qt::LeftButton, {}, tabs->tabRect(1).center());
    EXPECT_EQ(plotted("soc", "battery1"), soc);
}

TEST_F(Studio, AFileThatCannotBeOpenedLeavesTheProjectAlone) {
    open(example("campus"));
    write_text_file(folder.filePath("bad.json").toStdString(), R"({"format": 1, "busses": []})");
    on_dialog([](QWidget& box) {
        EXPECT_THAT(static_cast<QMessageBox&>(box).text().toStdString(),
                    AllOf(HasSubstr("bad.json"), HasSubstr("Did you mean 'buses'?")));
        box.close();
    });
    EXPECT_FALSE(window.files().open(folder.filePath("bad.json")));
    EXPECT_TRUE(project() == example("campus"));
}

} // namespace
} // namespace islet::test
