#include "tests/support/years.hpp"
#include "tests/ui/studio_fixture.hpp"

#include <QtWidgets>
#include <qcustomplot.h>

namespace islet::test {
namespace {

Project shop() {
    return year_of(
        R"('loads': [{'id': 'shop', 'bus': 'a', 'p_kw': 10, 'critical': true}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.2}],
        'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 1, 'profile': 'day'}])",
        "'years': 10, 'discount_rate': 0");
}

void retype(QWidget& parent, QString const& name, QString const& text) {
    auto* line = parent.findChild<QLineEdit*>(name);
    QTest::keyClick(line, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(line, text);
}

void confirm(QWidget& dialog) {
    QTest::mouseClick(dialog.findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok), Qt::LeftButton);
}

TEST_F(Studio, SizesACandidateAndAppliesTheSize) {
    open(shop());
    window.document().select({{"studies", "s"}});
    QTest::keyClick(widget<QComboBox>("add_to_candidates"), Qt::Key_Down);
    type_into("capital_per_kw", "1000");
    type_into("om_per_kw_year", "0");
    Result const& result = run_and_wait();
    EXPECT_NEAR(cost(result), 10'000 + 87'600, 1);
    auto const* map = qobject_cast<QCPColorMap*>(plot("grid_map")->plottable(0));
    ASSERT_TRUE(map);
    EXPECT_EQ(map->data()->keySize(), 365);
    EXPECT_NEAR(map->data()->cell(100, 0), 10, 1e-6);
    EXPECT_NEAR(map->data()->cell(100, 1), 0, 1e-3);
    EXPECT_NEAR(qobject_cast<QCPBars*>(plot("bills")->plottable(0))->dataMainValue(1), 28 * 24, 0.1);

    click("apply_plan");
    EXPECT_NEAR(project().renewables.at(0).rating_kw, 10, 1e-3);
    window.document().check_now();
    EXPECT_TRUE(window.document().is_current(result));
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_EQ(project().renewables.at(0).rating_kw, 1);
}

TEST_F(Studio, EditsRatesAndAsksForTheDateThatWeekdaysNeed) {
    open(shop());
    window.document().select({{"grids", "grid"}});
    on_dialog([](QWidget& dialog) {
        QTest::mouseClick(dialog.findChild<QPushButton*>("add_rate"), Qt::LeftButton);
        retype(dialog, "rate_buy_price", "0.3");
        QTest::keyClick(dialog.findChild<QComboBox*>("rate_days"), Qt::Key_Down);
        EXPECT_THAT(dialog.findChild<QLabel*>("tariff_message")->text().toStdString(),
                    HasSubstr("start date"));
        retype(dialog, "start_date", "2024-01-01");
        confirm(dialog);
    });
    click("field_rates");
    wait_until([&] { return !project().grids[0].rates.empty(); });
    EXPECT_EQ(project().grids[0].rates, (Records{{{"days", "weekdays"}, {"buy_price", 0.3}}}));
    EXPECT_EQ(project().info.start, "2024-01-01");
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_TRUE(project().grids[0].rates.empty() && project().info.start.empty());
}

TEST_F(Studio, SweepsAFieldOpensAPointAndComparesIt) {
    open(changed(shop(), {"s.kind=schedule", "s.hours=24"}));
    run_and_wait();
    window.document().select({{"loads", "shop"}});
    auto* power = widget<QLineEdit>("field_p_kw");
    QTest::mouseClick(power, Qt::LeftButton);
    QTest::mouseClick(power->findChild<QToolButton*>(), Qt::LeftButton);
    auto* menu = power->findChild<QMenu*>();
    QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(menu->actions().back()).center());
    on_dialog([](QWidget& dialog) {
        retype(dialog, "field_to", "0.025 MW");
        confirm(dialog);
    });
    wait_until([&] { return window.document().runs().size() == 2; });
    QCustomPlot* curve = plot("sweep_objective");
    curve->replot();
    // 25 kW for 24 hours less 12 kWh of PV, at 0.2.
    QTest::mouseClick(curve, Qt::LeftButton, {},
                      QPointF{curve->xAxis->coordToPixel(25), curve->yAxis->coordToPixel(117.6)}.toPoint());
    wait_until([&] { return window.document().runs().size() == 3; });
    EXPECT_NEAR(cost(*window.document().runs()[2].load().result), 117.6, 1e-6);
    EXPECT_EQ(project().loads[0].p_kw, 10);

    on_dialog([](QWidget& dialog) {
        auto* list = dialog.findChild<QTreeWidget*>("runs_to_compare");
        for (int const row : {0, 1}) {
            list->setCurrentItem(list->topLevelItem(row));
            QTest::keyClick(list, Qt::Key_Space);
        }
        confirm(dialog);
    });
    click("compare_button");
    EXPECT_EQ(widget<QLabel>("verdict")->text().toStdString(),
              "The runs differ in 1 input. A costs 72.00 less than B.");
    EXPECT_EQ(widget<QTableView>("table_inputs")->model()->index(0, 3).data().toString(), "25");
}

TEST_F(Studio, KeepsASweepInStepWithWhatItNames) {
    open(changed(shop(), {"studies.add=sweep", "sweep.study=s", "sweep.vary=s:years:5:10, shop:p_kw:1:2"}));
    for (auto const& [list, id] : {std::pair{"studies", "s"}, {"loads", "shop"}}) {
        window.document().select({{list, id}});
        type_into("id", QString{id} + "2");
    }
    EXPECT_EQ(said(check_project(project())), "");
    window.document().select({{"studies", "s2"}});
    canvas().setFocus();
    press(Qt::Key_Delete);
    EXPECT_THAT(project().studies, IsEmpty());
}

} // namespace
} // namespace islet::test
