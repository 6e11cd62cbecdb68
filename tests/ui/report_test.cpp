#include "io/project_json.hpp"
#include "tests/support/matchers.hpp"
#include "tests/ui/studio_fixture.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/report/page_preview.hpp"
#include "ui/report/report_file.hpp"
#include "ui/report/typesetter.hpp"
#include "ui/style/theme.hpp"

#include <QtWidgets>

namespace islet::test {
namespace {

TEST_F(Studio, ReportRunsTheStudyPreviewsItAndKeepsTheTitleBlock) {
    open(example("lessons/merit-order"));
    QImage logo{40, 20, QImage::Format_RGB32};
    logo.fill(Qt::red);
    logo.save(folder.filePath("logo.png"));
    bool is_done = false;
    on_dialog([&](QWidget& dialog) {
        auto const& pages =
            static_cast<ui::PagePreview*>(dialog.findChild<QAbstractScrollArea*>("report_preview"))
                ->pages()
                .marks;
        std::size_t const whole = pages.size();
        QTest::keyClicks(dialog.findChild<QLineEdit*>("report_client"), "Valley Power");
        auto* sections = dialog.findChild<QListWidget*>("report_sections");
        sections->setCurrentRow(static_cast<int>(ReportSection::charts));
        QTest::keyClick(sections, Qt::Key_Space);
        wait_until([&] { return pages.size() < whole; });
        choose_file(folder.filePath("logo.png"));
        QTest::mouseClick(dialog.findChild<QPushButton*>("report_logo"), Qt::LeftButton);
        QTest::keyClick(dialog.findChild<QComboBox*>("report_format"), Qt::Key_Down);
        choose_file(folder.filePath("out"));
        QTest::mouseClick(dialog.findChild<QPushButton*>("save_report"), Qt::LeftButton);
        QTest::keyClick(&dialog, Qt::Key_Escape);
        is_done = true;
    });
    click("report_button");
    wait_until([&] { return is_done; });
    EXPECT_THAT(read_text_file(folder.filePath("out.html").toStdString()),
                AllOf(HasSubstr("Valley Power"), HasSubstr("alt=\"Logo\""), Not(HasSubstr("Charts"))));
    EXPECT_EQ(project().info.client, "Valley Power");
    EXPECT_EQ(read_project_json(write_project_json(project())), project());
    window.document().check_now();
    EXPECT_TRUE(window.document().is_current(*window.document().runs().at(0).load().result));
}

TEST_F(Studio, ReportWaitsForAStudyThatShowsEarlyPlans) {
    open(example("clinic-truck"));
    QString title;
    on_dialog([&](QWidget& dialog) {
        title = dialog.windowTitle();
        dialog.close();
    });
    click("report_button");
    wait_until([&] { return title == "Report"; });
    EXPECT_EQ(window.document().runs().size(), 1U);
}

TEST_F(Studio, ExportsAreOnWhiteInTheDarkTheme) {
    ui::apply_theme(true);
    open(example("lessons/voltage-drop"));
    run_and_wait();
    widget<ui::ChartView>("chart_voltage_profile")->export_to(folder.filePath("chart.png"));
    choose_file(folder.filePath("drawing.png"));
    window.findChild<QAction*>("export_drawing")->trigger();
    EXPECT_TRUE(ui::theme().dark);
    ui::apply_theme(false);
    for (char const* name : {"chart.png", "drawing.png"})
        EXPECT_EQ(QImage{folder.filePath(name)}.pixelColor(2, 70), QColor{Qt::white}) << name;
}

TEST_F(Studio, ACopiedTableHoldsNoFormula) {
    Project named = example("lessons/merit-order");
    named.generators[0].id = "=1+1";
    open(named);
    run_and_wait();
    for (auto* table : window.findChildren<QTableView*>())
        if (table->accessibleName() == "Equipment")
            QTest::keyClick(table, Qt::Key_C, Qt::ControlModifier);
    EXPECT_THAT(QApplication::clipboard()->text().toStdString(), HasSubstr("\n'=1+1\tGenerator\tmain\t"));
}

TEST(Pages, HoldTheirInkWithinTheMarginsAndAreNeverEmpty) {
    Project project = example("rural-substation");
    project.info.name = project.info.client = project.loads[0].id = std::string(400, 'W');
    auto const request =
        ui::request_for(project, {Run::of(project, run(project)), Run::of(project, run(project))});
    for (auto const paper : {QPageSize::A4, QPageSize::Letter}) {
        ui::Pages const pages = ui::typeset(compose_report(request), QPageSize{paper});
        for (std::size_t page = 0; page < pages.marks.size(); ++page) {
            QImage sheet{pages.size().toSize(), QImage::Format_RGB32};
            sheet.fill(Qt::white);
            QImage const blank = sheet.copy();
            QPainter painter{&sheet};
            pages.paint(painter, page);
            QRect const body = sheet.rect().adjusted(61, 61, -61, -72);
            EXPECT_NE(sheet.copy(body), blank.copy(body)) << page;
            painter.fillRect(body, Qt::white);
            painter.fillRect(body.left(), sheet.height() - 54, body.width(), 24, Qt::white);
            EXPECT_EQ(sheet, blank) << page;
        }
    }
}

} // namespace
} // namespace islet::test
