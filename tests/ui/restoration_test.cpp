#include "tests/ui/studio_fixture.hpp"

#include "model/outage.hpp"

#include <QtWidgets>
#include <qcustomplot.h>

namespace islet::test {
namespace {

Records faults_in(Study const& study) {
    return std::get<Records>(outage_fields().faults.get(study));
}

TEST_F(Studio, DrawsRoadsFailsALineAndRestoresItByTruck) {
    click("start_new");
    click("tool_bus");
    click_canvas({150, 120});
    drag(position_of({"buses", "1"}), {450, 120});
    place("grid", "1");
    place("load", "2");
    place("station", "1");
    place("station", "2");
    click("tool_road");
    drag(position_of({"road_nodes", "S1"}), {260, 330});
    drag(position_of({"road_nodes", "J1"}), position_of({"road_nodes", "S2"}));
    click("tool_truck");
    click_canvas(position_of({"road_nodes", "S1"}));
    click("tool_select");
    choose_from_menu(position_of({"lines", "L1-2"}), "Fail in a new restoration study");
    EXPECT_EQ(widget<QComboBox>("study_picker")->currentText(), "restoration");

    EXPECT_EQ(outage_fields().interruption_cost.get(project().studies.back()), Value{2.0});
    EXPECT_EQ(outage_fields().switch_cost.get(project().studies.back()), Value{10.0});

    // Without the study's cost the new load must be served, and nothing reaches it for the first half hour.
    window.document().select({{"studies", "restoration"}});
    type_into("interruption_cost", "");
    EXPECT_EQ(run_and_wait().status, Status::infeasible);
    for (auto* button : widget("result_page")->findChildren<QPushButton*>())
        if (button->text().startsWith("Set 2 per kWh"))
            QTest::mouseClick(button, Qt::LeftButton);
    wait_until([&] { return window.document().runs().size() == 2; });
    EXPECT_EQ(project().loads[0].interruption_cost, 2);
    Result const& result = *window.document().runs()[1].load().result;
    EXPECT_EQ(result.metrics.at("trips"), 1);
    EXPECT_THAT(plotted("restoration", "Doing nothing"), Each(0));
    EXPECT_NEAR(plotted("restoration", "Served").at(1), 200 * 0.74, 1e-3);

    window.workspace().show_drawing();
    auto const truck_is_near = [&](ElementRef const& place) {
        return (position_of({"trucks", "truck1"}) - position_of(place)).manhattanLength() < 45;
    };
    QTest::keyClick(widget("time_slider"), Qt::Key_Home);
    wait_until([&] { return truck_is_near({"road_nodes", "J1"}); });
    QTest::keyClick(widget("time_slider"), Qt::Key_End);
    wait_until([&] { return truck_is_near({"road_nodes", "S2"}); });
}

TEST_F(Studio, FaultsFollowRenamingDeletionAndUndo) {
    open(example("clinic-truck"));
    Project const original = project();
    click_canvas(position_of({"roads", "bridge road"}));
    type_into("id", "old bridge");
    EXPECT_EQ(faults_in(project().studies[0]).back(), (Record{{"element", "old bridge"}}));
    click_canvas(position_of({"road_nodes", "bridge"}));
    press(Qt::Key_Delete);
    EXPECT_EQ(project().roads.size(), 2);
    EXPECT_EQ(faults_in(project().studies[0]).size(), 2);
    press(Qt::CTRL | Qt::Key_Z);
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_TRUE(project() == original);
}

TEST_F(Studio, RepairTimesAndPinsAreSetFromTheStudyAndTheDrawing) {
    open(example("clinic-truck"));
    choose_from_menu(position_of({"lines", "tie"}), "Pin open");
    window.document().select({{"studies", "flood"}});
    auto* hours = widget<QLineEdit>("repaired_after_h_2");
    QTest::keyClicks(hours, "90 min");
    QTest::keyClick(hours, Qt::Key_Return);
    EXPECT_EQ(cell_of(faults_in(project().studies[0]).at(2), "repaired_after_h"), Value{1.5});
    EXPECT_THAT(series(run_and_wait(), "lines", "tie", "closed"), Each(0));
}

TEST_F(Studio, OneClickTabulatesWhatEachMeasureIsWorth) {
    open(example("clinic-truck"));
    run_and_wait();
    click("extra_measures");
    wait_until([&] { return window.document().runs().size() == 2; });
    auto const* table = widget<QTableView>("table_measures")->model();
    EXPECT_EQ(table->index(2, 0).data().toString(), "Without trucks");
    EXPECT_GT(table->index(2, 2).data(Qt::EditRole).toDouble(), 0);
    EXPECT_TRUE(window.document().is_current(*window.document().runs()[1].load().result));
    EXPECT_TRUE(project() == example("clinic-truck"));
}

TEST_F(Studio, ALongRestorationShowsAPlanWhileItSearches) {
    Project slow = slow_schedule();
    slow.studies[0].kind = "restoration";
    open(slow);
    click("run_button");
    wait_until([&] { return window.workspace().cursor().result() != nullptr; });
    EXPECT_TRUE(window.jobs().is_busy());
    EXPECT_THAT(plotted("restoration", "Demand"), testing::Contains(700));
    click("stop_button");
    wait_until([&] { return !window.jobs().is_busy(); });
    EXPECT_TRUE(window.document().runs().at(0).load().result->has_plan());
}

} // namespace
} // namespace islet::test
