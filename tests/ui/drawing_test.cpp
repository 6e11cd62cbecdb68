#include "tests/ui/studio_fixture.hpp"

#include "model/typical_shapes.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/document/operations.hpp"

#include <QtWidgets>
#include <qcustomplot.h>

namespace islet::test {
namespace {

TEST_F(Studio, DrawsRunsPlotsUndoesAndRedoes) {
    click("start_new");
    Project const blank = project();
    click("tool_bus");
    click_canvas({150, 200});
    click_canvas({350, 200});
    click("tool_line");
    drag(position_of({"buses", "1"}), position_of({"buses", "2"}));
    type_into("r_ohm", "6.05");
    type_into("x_ohm", "0");
    place("grid", "1");
    place("load", "2");
    type_into("p_kw", "0.5 MW");
    type_into("q_kvar", "0");
    place("battery", "1");
    Project const drawn = project();

    // 6.05 Ω at 11 kV is 5e-5 p.u.² per kW, so v = ½ + √(¼ − 5e-5·P), and the line takes in P/v.
    std::vector<double> voltage, sent_kw;
    double cost_without_battery = 0;
    for (int hour = 0; hour < 24; ++hour) {
        double const load_kw = 500 * find_typical_shape("residential")->values[hour];
        voltage.push_back(0.5 + std::sqrt(0.25 - 5e-5 * load_kw));
        sent_kw.push_back(load_kw / voltage.back());
        cost_without_battery += sent_kw.back() * find_typical_shape("time_of_use")->values[hour];
    }
    sent_kw.push_back(sent_kw.back());
    // The battery cycles 320 kWh once: bought at 0.08, and given back at 0.32 less 0.02 of wear. The last
    // hour can restore only 95 of the 160 kWh that it must end with, so 65 are bought at 0.16.
    double const saving = 320 * 0.95 * 0.30 - (160 + 95) / 0.95 * 0.08 - 65 / 0.95 * 0.16;

    Result const& result = run_and_wait();
    EXPECT_NEAR(cost(result), cost_without_battery - saving, 0.02);
    EXPECT_THAT(plotted("dispatch", "Load and losses"), is_near(sent_kw, 0.01));
    auto const soc = plotted("soc", "battery1");
    EXPECT_THAT((std::vector{soc.at(0), soc.at(17), soc.at(21), soc.at(24)}),
                is_near({50, 90, 10, 50}, 0.01));
    auto* map = static_cast<QCPColorMap*>(plot("voltage_map")->plottable(0));
    auto* profile = static_cast<QCPCurve*>(plot("voltage_profile")->plottable(0));
    for (int hour = 0; hour < 24; ++hour)
        EXPECT_NEAR(map->data()->cell(hour, 1), voltage[hour], 1e-8);
    QTest::keyClick(widget("time_slider"), Qt::Key_Home);
    QTest::keyClick(widget("time_slider"), Qt::Key_Right);
    EXPECT_NEAR((profile->data()->end() - 1)->value, voltage[1], 1e-8);
    double bars = 0;
    for (int index = 0; index < plot("costs")->plottableCount(); ++index)
        bars += static_cast<QCPBars*>(plot("costs")->plottable(index))->data()->begin()->value;
    EXPECT_NEAR(bars, cost_without_battery - saving, 0.02);

    for (int step = 0; step < 10; ++step)
        press(Qt::CTRL | Qt::Key_Z);
    EXPECT_TRUE(project() == blank);
    wait_until([&] { return !window.findChild<QWidget*>("out_of_date")->isHidden(); });
    for (int step = 0; step < 10; ++step)
        press(Qt::CTRL | Qt::SHIFT | Qt::Key_Z);
    EXPECT_TRUE(project() == drawn);
    wait_until([&] { return window.findChild<QWidget*>("out_of_date")->isHidden(); });
}

TEST_F(Studio, OffersALoopAsAnOpenTie) {
    open(example("island-village"));
    click("tool_line");
    answer("Cancel");
    drag(position_of({"buses", "school"}), position_of({"buses", "wells"}));
    EXPECT_EQ(project().lines.size(), 5);
    answer("Add open tie");
    drag(position_of({"buses", "school"}), position_of({"buses", "wells"}));
    EXPECT_EQ(project().lines.at(5).switch_state, Switch::open);

    click("tool_select");
    choose_from_menu(position_of({"lines", project().lines[5].id}), "Make normally closed");
    wait_until([&] { return has_errors(window.document().problems()); });
    click("run_button");
    EXPECT_THAT(widget<QTreeWidget>("problem_list")->topLevelItem(0)->text(1).toStdString(),
                HasSubstr("form a loop"));
    EXPECT_THAT(window.jobs().statuses(), IsEmpty());
}

TEST_F(Studio, DraggingMovesReconnectsAndJoins) {
    open(example("campus"));
    double const zoom = canvas().viewport().zoom;
    drag(position_of({"buses", "canteen"}), position_of({"buses", "canteen"}) + QPoint{qRound(40 * zoom), 0});
    EXPECT_EQ(find_by_id(project().buses, "canteen")->x, 500);
    drag(position_of({"batteries", "battery"}), position_of({"buses", "halls"}));
    EXPECT_EQ(project().batteries[0].bus, "halls");
    answer("Add open tie");
    drag(position_of({"buses", "utility"}), position_of({"buses", "halls"}));
    EXPECT_EQ(project().transformers.size(), 2);
    EXPECT_EQ(window.document().history().count(), 3);
}

TEST_F(Studio, EquipmentDraggedFromThePaletteLandsOnlyOnABus) {
    open(example("campus"));
    auto const drop_at = [&](QPoint point) {
        QMimeData payload;
        payload.setData(ui::part_mime_type, QByteArray::number(static_cast<int>(ui::Part::wind)));
        QDragEnterEvent enter{point, Qt::CopyAction, &payload, Qt::LeftButton, {}};
        QDropEvent drop{point, Qt::CopyAction, &payload, Qt::LeftButton, {}};
        QApplication::sendEvent(&canvas(), &enter);
        QApplication::sendEvent(&canvas(), &drop);
    };
    drop_at({3, 3});
    EXPECT_EQ(project().renewables.size(), 1);
    drop_at(position_of({"buses", "halls"}));
    EXPECT_EQ(project().renewables.at(1).bus, "halls");
}

TEST_F(Studio, RenamingAndDeletingABusKeepReferencesWhole) {
    open(example("campus"));
    Project const original = project();
    click_canvas(position_of({"buses", "labs"}));
    type_into("id", "halls");
    EXPECT_THAT(widget<QLabel>("message_id")->text().toStdString(), HasSubstr("is taken"));
    type_into("id", "<b>&");
    EXPECT_EQ(project().batteries[0].bus, "<b>&");
    click_canvas(position_of({"buses", "<b>&"}));
    press(Qt::Key_Delete);
    EXPECT_THAT(project().batteries, IsEmpty());
    EXPECT_EQ(project().lines.size(), 2);
    press(Qt::CTRL | Qt::Key_Z);
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_TRUE(project() == original);
}

TEST_F(Studio, ARefusedValueStaysOnShowAndHoldsBackTheRun) {
    open(example("campus"));
    click_canvas(position_of({"batteries", "battery"}));
    type_into("soc_max", "90");
    EXPECT_THAT(widget<QLabel>("message_soc_max")->text().toStdString(), HasSubstr("from 0 to 1"));
    click("run_button");
    EXPECT_THAT(window.jobs().statuses(), IsEmpty());
    type_into("soc_max", "80%");
    EXPECT_EQ(project().batteries[0].soc_max, 0.8);
}

TEST_F(Studio, TheProfileEditorPastesAsOneUndoStep) {
    open(example("campus"));
    window.document().select({{"profiles", "clear_day"}});
    on_dialog([](QWidget& editor) {
        QApplication::clipboard()->setText("Sun\n1");
        QTest::mouseClick(editor.findChild<QWidget*>("paste"), Qt::LeftButton);
        EXPECT_THAT(editor.findChild<QLabel*>("complaint")->text().toStdString(),
                    HasSubstr("Nothing was pasted"));
        QApplication::clipboard()->setText("0\n0,5\n1\n");
        QTest::mouseClick(editor.findChild<QWidget*>("paste"), Qt::LeftButton);
        auto* table = editor.findChild<QTableView*>();
        table->setCurrentIndex(table->model()->index(2, 0));
        QApplication::clipboard()->setText("0.75\t0.25");
        QTest::keyClick(table, Qt::Key_V, Qt::ControlModifier);
        QTest::mouseClick(editor.findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok),
                          Qt::LeftButton);
    });
    click("field_values");
    EXPECT_THAT(find_by_id(project().profiles, "clear_day")->values, ElementsAre(0, 0.5, 0.75, 0.25));
    EXPECT_EQ(window.document().history().count(), 1);
}

TEST_F(Studio, LabelsNeverOverlapAtAnyZoom) {
    open(example("feeder-33-bus"));
    run_and_wait();
    window.workspace().show_drawing();
    for (int step = 0; step < 4; ++step, canvas().zoom_by(1.4)) {
        canvas().grab();
        auto const& labels = canvas().labels();
        EXPECT_GE(labels.size(), step == 0 ? 33 : 10);
        for (auto const& one : labels)
            EXPECT_EQ(
                std::ranges::count_if(labels, [&](QRectF const& other) { return one.intersects(other); }), 1);
    }
}

TEST(AutoLayout, GivesEachBusItsOwnPlaceAndCrossesNoLines) {
    for (unsigned seed = 0; seed < 10; ++seed) {
        Dice dice{seed};
        Project project = random_feeder(dice, seed < 8 ? 80 : 1500, false);
        ui::lay_out(project);
        std::set<std::pair<double, double>> places;
        for (auto const& bus : project.buses)
            EXPECT_TRUE(places.emplace(bus.x.value_or(0), bus.y.value_or(0)).second);
        std::vector<QLineF> horizontal, vertical;
        ui::Diagram const diagram{project, 1};
        EXPECT_LT(diagram.bounds().height(), 2 * diagram.bounds().width()) << seed;
        for (auto const& shape : diagram.shapes())
            for (qsizetype i = 1; shape.is_connection() && i < shape.route.size(); ++i)
                (shape.route[i].y() == shape.route[i - 1].y() ? horizontal : vertical)
                    .emplace_back(shape.route[i - 1], shape.route[i]);
        auto const strictly_between = [](double value, double a, double b) {
            return (value - a) * (value - b) < 0;
        };
        for (auto const& across : horizontal)
            for (auto const& down : vertical)
                EXPECT_FALSE(strictly_between(down.x1(), across.x1(), across.x2()) &&
                             strictly_between(across.y1(), down.y1(), down.y2()))
                    << seed;
    }
}

} // namespace
} // namespace islet::test
