#include "tests/support/matchers.hpp"
#include "tests/ui/studio_fixture.hpp"

#include <QtWidgets>

namespace islet::test {
namespace {

class Editing : public Studio {
protected:
    Editing() { open(example("lessons/voltage-drop")); }

    ui::Selection const& selection() { return window.document().selection(); }

    void add_to_selection(ElementRef const& element) {
        QTest::mouseClick(&canvas(), Qt::LeftButton, Qt::ControlModifier, position_of(element));
    }

    QTableView* table_of_loads() {
        click_canvas(position_of({"loads", "shops"}));
        press(Qt::CTRL | Qt::Key_T);
        return widget<QTableView>("element_table");
    }

    void paste(char const* text) {
        QApplication::clipboard()->setText(text);
        press(Qt::CTRL | Qt::Key_V);
    }
};

TEST_F(Editing, ABoxOfBusesIsDuplicatedWithFreshIdsAndItsOwnLinks) {
    Project const before = project();
    QPoint const from = position_of({"buses", "village"}) - QPoint{30, 60},
                 to = position_of({"buses", "farm"}) + QPoint{60, 25};
    QTest::mousePress(&canvas(), Qt::LeftButton, Qt::ShiftModifier, from);
    QTest::mouseMove(&canvas(), to);
    QTest::mouseRelease(&canvas(), Qt::LeftButton, Qt::ShiftModifier, to);
    press(Qt::CTRL | Qt::Key_D);
    EXPECT_THAT(ids_of(project().buses),
                ElementsAre("substation", "town", "village", "farm", "village_2", "farm_2"));
    ASSERT_EQ(project().lines.size(), 4U);
    EXPECT_EQ(std::tuple(project().lines[3].from, project().lines[3].to, project().lines[3].r_ohm),
              std::tuple("village_2", "farm_2", 2.4));
    EXPECT_EQ(project().loads.back().bus, "farm_2");
    EXPECT_NE(project().buses[4].y, project().buses[2].y);
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_TRUE(project() == before);
}

TEST_F(Editing, EquipmentIsCutAndPastedOnTheSelectedBus) {
    click_canvas(position_of({"loads", "pumps"}));
    press(Qt::CTRL | Qt::Key_X);
    EXPECT_EQ(project().loads.size(), 2U);
    click_canvas(position_of({"buses", "town"}));
    press(Qt::CTRL | Qt::Key_V);
    EXPECT_EQ(
        std::tuple(project().loads.back().id, project().loads.back().bus, project().loads.back().q_kvar),
        std::tuple("pumps", "town", 350));
    paste("{ not a project");
    EXPECT_EQ(project().loads.size(), 3U);
}

TEST_F(Editing, ManyElementsTakeOneValueAndKeepTheirOthers) {
    click_canvas(position_of({"loads", "shops"}));
    add_to_selection({"buses", "farm"});
    add_to_selection({"loads", "homes"});
    click("only_loads");
    EXPECT_EQ(widget<QLineEdit>("field_p_kw")->placeholderText(), "various");
    widget("field_p_kw")->setFocus();
    type_into("q_kvar", "77");
    EXPECT_EQ(std::tuple(project().loads[0].q_kvar, project().loads[1].q_kvar, project().loads[2].q_kvar),
              std::tuple(77, 77, 350));
    EXPECT_EQ(std::tuple(project().loads[0].p_kw, project().loads[1].p_kw), std::tuple(800, 500));
    press(Qt::CTRL | Qt::Key_H);
    auto* history = widget<QListView>("history");
    QTest::mouseClick(history->viewport(), Qt::LeftButton, {},
                      history->visualRect(history->model()->index(0, 0)).center());
    EXPECT_EQ(project().loads[0].q_kvar, 300);
}

TEST_F(Editing, BusesAlignOnTheFirstAndSnappingCanBeTurnedOff) {
    window.findChild<QAction*>("snap")->trigger();
    drag(position_of({"buses", "farm"}), position_of({"buses", "farm"}) + QPoint{0, 83});
    window.findChild<QAction*>("snap")->trigger();
    double const y = project().buses[3].y.value_or(0);
    EXPECT_GT(std::abs(std::remainder(y, 10)), 1e-3);
    add_to_selection({"buses", "town"});
    press(Qt::CTRL | Qt::SHIFT | Qt::Key_H);
    EXPECT_EQ(std::tuple(project().buses[1].x, project().buses[1].y), std::tuple(170, y));
}

TEST_F(Editing, ALineBendsWhereItIsDraggedAndStraightensAgain) {
    QPoint const middle = position_of({"lines", "L2"}), corner = middle - QPoint{0, 70};
    drag(middle, corner);
    QPolygonF const route = canvas().diagram().find({"lines", "L2"})->route;
    ASSERT_EQ(route.size(), 3);
    EXPECT_LT(QLineF(canvas().viewport().to_view(route[1]), corner).length(), 12);
    drag(canvas().viewport().to_view(route[1]).toPoint(), middle);
    EXPECT_FALSE(project().lines[1].bends);
}

TEST_F(Editing, AnAnnotationChangesNoResultAndHidesWithItsLayer) {
    Result const& result = run_and_wait();
    window.workspace().show_drawing();
    choose_from_menu({200, 60}, "Add an annotation");
    type_into("text", "Survey <b>due</b>");
    EXPECT_EQ(canvas().diagram().find({"annotations", "note1"})->text, "Survey <b>due</b>");
    window.document().check_now();
    EXPECT_TRUE(window.document().is_current(result));
    for (char const* layer : {"annotations", "equipment"})
        window.findChild<QAction*>(layer)->trigger();
    EXPECT_EQ(canvas().diagram().shapes().size(), 4U + 3U);
}

TEST_F(Editing, FindGoesToAnElementAndTheOverviewPans) {
    EXPECT_FALSE(window.findChild<QWidget*>("overview")->isVisible());
    canvas().zoom_by(4);
    press(Qt::CTRL | Qt::Key_F);
    QTest::keyClicks(widget("find_box"), "UMP");
    QTest::keyClick(QApplication::activePopupWidget(), Qt::Key_Return);
    EXPECT_EQ(selection(), (ui::Selection{{"loads", "pumps"}}));
    EXPECT_TRUE(canvas().rect().contains(position_of({"loads", "pumps"})));
    EXPECT_FALSE(canvas().rect().contains(position_of({"grids", "grid"})));
    QTest::mouseClick(widget("overview"), Qt::LeftButton, {}, {12, 60});
    EXPECT_TRUE(canvas().rect().contains(position_of({"grids", "grid"})));
}

TEST_F(Editing, AFeederIsDrawnWithTheKeyboardAlone) {
    press(Qt::CTRL | Qt::Key_N);
    for (auto const key :
         {Qt::Key_B, Qt::Key_Return, Qt::Key_L, Qt::Key_Return, Qt::Key_D, Qt::Key_Return, Qt::Key_U})
        press(key);
    for (auto const key : {Qt::Key_Up, Qt::Key_Left, Qt::Key_Left})
        press(Qt::CTRL | key);
    press(Qt::Key_Return);
    EXPECT_EQ(std::tuple(project().grids.at(0).bus, project().lines.at(0).to, project().loads.at(0).bus),
              std::tuple("1", "2", "2"));
    press(Qt::Key_F6);
    EXPECT_FALSE(canvas().hasFocus());
}

TEST_F(Editing, ATableSortsFiltersAndEditsTheRowsThatItShows) {
    QTableView* table = table_of_loads();
    QHeaderView* header = table->horizontalHeader();
    QTest::mouseClick(header->viewport(), Qt::LeftButton, {}, {header->sectionViewportPosition(0) + 20, 8});
    EXPECT_EQ(table->model()->index(0, 0).data(), "homes");
    QTest::keyClicks(widget("table_filter"), "q_kvar >= 300");
    ASSERT_EQ(table->model()->rowCount(), 2);
    table->setFocus();
    table->setCurrentIndex(table->model()->index(0, 2));
    EXPECT_EQ(selection(), (ui::Selection{{"loads", "pumps"}}));
    paste("1,5\r\n0.9 MW\r\n");
    EXPECT_EQ(std::tuple(project().loads[0].p_kw, project().loads[1].p_kw, project().loads[2].p_kw),
              std::tuple(900, 500, 1.5));
    press(Qt::Key_Delete);
    EXPECT_EQ(project().loads.size(), 3U);
}

TEST_F(Editing, ACellBeingTypedCountsInARunAndGoesToTheWholeSelection) {
    QTableView* table = table_of_loads();
    table->setCurrentIndex(table->model()->index(0, 2));
    for (auto const keys :
         std::array<QKeyCombination, 3>{Qt::SHIFT | Qt::Key_Down, Qt::SHIFT | Qt::Key_Down, Qt::Key_5})
        press(keys);
    QTest::keyClicks(window.focusWidget(), "00");
    EXPECT_NEAR(run_and_wait().metrics.at("served_kwh"), 3 * 500, 1e-6);
}

TEST_F(Editing, UndoInTheMiddleOfADragEndsIt) {
    click("tool_bus");
    click_canvas({300, 60});
    press(Qt::Key_Escape);
    QTest::mousePress(&canvas(), Qt::LeftButton, {}, position_of({"buses", "1"}));
    QTest::mouseMove(&canvas(), {340, 100});
    press(Qt::CTRL | Qt::Key_Z);
    QTest::mouseRelease(&canvas(), Qt::LeftButton, {}, position_of({"buses", "town"}));
    EXPECT_FALSE(window.document().is_modified());
}

TEST_F(Editing, CutSaysWhatPastingWillNotBringBack) {
    click_canvas(position_of({"buses", "town"}));
    QString said;
    on_dialog([&](QWidget& dialog) {
        said = static_cast<QMessageBox&>(dialog).text();
        dialog.close();
    });
    press(Qt::CTRL | Qt::Key_X);
    EXPECT_THAT(said.toStdString(), HasSubstr("also deletes 2 lines"));
    EXPECT_FALSE(window.document().is_modified());
}

TEST_F(Editing, AFaultsHoursCountWhileTheyAreBeingTyped) {
    open(example("lessons/restoring-a-feeder"));
    window.findChild<QAction*>("settings")->trigger();
    widget("repaired_after_h_0")->setFocus();
    QTest::keyClicks(widget("repaired_after_h_0"), "2");
    EXPECT_THAT(series(run_and_wait(), "lines", "cable", "failed"), ElementsAre(1, 1, 0, 0));
}

TEST_F(Editing, RowsArePastedByNameOrNotAtAll) {
    table_of_loads();
    Project const before = project();
    paste("Name\tBus\tp_kw\nhomes\ttown\t1\nmill\tnowhere\t2\n");
    EXPECT_THAT(widget<QLabel>("table_state")->text().toStdString(),
                AllOf(HasSubstr("Row 3"), HasSubstr("There is no bus 'nowhere'")));
    paste("Name\tBus\tActive power (MW)\nhomes\ttown\t1\n");
    paste("Name\tBus\nmill\ttown\n");
    EXPECT_TRUE(project() == before);
    paste("Name\tBus\tActive power (kW)\n'=mill\tfarm\t2\nhomes\ttown\t1\n");
    EXPECT_EQ(std::tuple(project().loads[1].bus, project().loads[1].p_kw, project().loads.at(3).id),
              std::tuple("town", 1, "=mill"));
}

TEST_F(Editing, EveryTableComesBackFromASpreadsheetAsItWent) {
    for (char const* name : {"farm-from-files", "hybrid-ac-dc", "plan-1-generation"}) {
        open(example(name));
        Project const before = project();
        press(Qt::CTRL | Qt::Key_T);
        auto* lists = widget<QComboBox>("table_list");
        for (int index = 0; index < lists->count(); ++index) {
            lists->setCurrentIndex(index);
            if (widget<QTableView>("element_table")->model()->rowCount() == 0)
                continue;
            for (auto const key : {Qt::Key_A, Qt::Key_C, Qt::Key_V})
                press(Qt::CTRL | key);
            EXPECT_THAT(widget<QLabel>("table_state")->text().toStdString(),
                        testing::StartsWith("Paste cells"));
            ASSERT_TRUE(project() == before) << name << ", " << lists->currentText().toStdString();
        }
    }
}

} // namespace
} // namespace islet::test
