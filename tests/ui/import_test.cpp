#include "io/catalogue.hpp"
#include "io/project_json.hpp"
#include "tests/ui/studio_fixture.hpp"
#include "ui/imports/import_dialog.hpp"

#include <QClipboard>
#include <QComboBox>
#include <QDropEvent>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QPushButton>
#include <QTreeWidget>
#include <qcustomplot.h>

namespace islet::test {
namespace {

class Importing : public Studio {
protected:
    QString file(char const* name, std::string const& text) {
        write_text_file(folder.filePath(name).toStdString(), text);
        return folder.filePath(name);
    }

    void drop(QStringList const& files) {
        QMimeData data;
        QList<QUrl> urls;
        for (auto const& each : files)
            urls.push_back(QUrl::fromLocalFile(each));
        data.setUrls(urls);
        QDragEnterEvent enter{{400, 300}, Qt::CopyAction, &data, Qt::LeftButton, {}};
        QDropEvent event{{400, 300}, Qt::CopyAction, &data, Qt::LeftButton, {}};
        QApplication::sendEvent(&window, &enter);
        QApplication::sendEvent(&window, &event);
        QApplication::processEvents();
    }

    /// Lets `use` work the next import dialog once it has read its file, and then presses Import.
    void in_dialog(std::function<void()> const& use) {
        on_dialog([this, use](QWidget& shown) {
            dialog = static_cast<ui::ImportDialog*>(&shown);
            settle();
            use();
            settle();
            click("import_button");
            EXPECT_FALSE(dialog->isVisible()) << "The import was not accepted.";
            dialog->close();
        });
    }

    void settle() {
        wait_until([&] { return !dialog->is_working(); });
    }

    template <class Widget>
    Widget* part(QString const& name) {
        QApplication::processEvents();
        auto const all = dialog->findChildren<Widget*>(name);
        return *std::ranges::find_if(all, &QWidget::isVisible);
    }

    void choose(QString const& field, QString const& entry) {
        auto* combo = part<QComboBox>("field_" + field);
        combo->showPopup();
        combo->view()->setCurrentIndex(combo->model()->index(combo->findText(entry), 0));
        QTest::keyClick(combo->view(), Qt::Key_Return);
        settle();
    }

    std::string notice() {
        return part<QWidget>("import_notice")->findChildren<QLabel*>().back()->text().toStdString();
    }

    Project const site = project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4, 'x': 0, 'y': 0}, {'id': 'b', 'kv': 0.4, 'x': 200, 'y': 0}],
        'lines': [{'id': 'l', 'from': 'a', 'to': 'b', 'r_ohm': 0.01, 'x_ohm': 0.01}], 'grids': [{'id': 'grid', 'bus': 'a'}],
        'loads': [{'id': 'house', 'bus': 'b', 'p_kw': 10}], 'renewables': [{'id': 'roof', 'bus': 'b', 'kind': 'pv', 'rating_kw': 5}])");
    ui::ImportDialog* dialog = nullptr;
};

TEST_F(Importing, ADroppedMeterFileAsksWhatItCannotTellAndIsOneUndoStep) {
    open(site);
    click_canvas(position_of({"loads", "house"}));
    in_dialog([&] {
        EXPECT_THAT(notice(), AllOf(HasSubstr("2 columns hold numbers"), Not(HasSubstr("--"))));
        EXPECT_FALSE(part<QPushButton>("import_button")->isEnabled());
        choose("column", "Use");
        EXPECT_THAT(notice(), HasSubstr("day or the month first"));
        choose("dates", "Day, month, year");
        EXPECT_THAT(notice(), HasSubstr("no unit"));
        EXPECT_EQ(part<QCustomPlot>("series_preview")->graph(0)->data()->at(1)->value, 36);
        choose("unit", "kWh in each step");
    });
    drop({file("meter.csv", "Time,Use,Temp\n01/02/2024 00:00,12,3\n01/02/2024 12:00,36,8\n")});
    EXPECT_EQ(project().loads[0].p_kw, 3);
    EXPECT_EQ(project().info.start, "2024-02-01 00:00");
    press(Qt::CTRL | Qt::Key_Z);
    EXPECT_TRUE(project() == site);
}

TEST_F(Importing, ThePastedCellsAreScaledToAPeakTypedInMegawatts) {
    open(site);
    QApplication::clipboard()->setText("Time\tShape\n00:00\t0,5\n12:00\t2\n");
    in_dialog([&] {
        choose("target", "Load 'house'");
        QTest::keyClicks(part<QLineEdit>("field_peak_kw"), "0.5 MW");
        QTest::keyClick(part<QLineEdit>("field_peak_kw"), Qt::Key_Return);
        settle();
        EXPECT_EQ(part<QLineEdit>("field_peak_kw")->text(), "500");
    });
    press(Qt::CTRL | Qt::SHIFT | Qt::Key_V);
    EXPECT_EQ(project().loads[0].p_kw, 500);
    EXPECT_THAT(project().profiles.at(0).values, ElementsAre(0.25, 1));
}

TEST_F(Importing, WeatherDroppedOnASelectedArrayDrivesIt) {
    open(site);
    click_canvas(position_of({"renewables", "roof"}));
    in_dialog([&] {
        choose("pv", "Module 50 W");
        EXPECT_EQ(part<QLineEdit>("field_open_circuit_v")->text(), "55.5");
    });
    drop({QString::fromStdString(path_text(source_path("projects/farm/weather.csv")))});
    ASSERT_EQ(project().renewables[0].profile.profile, "roof_profile");
    EXPECT_EQ(project().profiles[0].values[0], 0);
    EXPECT_GT(project().profiles[0].values[12], 0.3);
}

TEST_F(Importing, TablesAndRoadsDroppedTogetherMakeAProjectWithAStation) {
    on_dialog([&](QWidget& shown) {
        EXPECT_FALSE(shown.findChild<QTreeWidget*>("column_map")
                         ->findItems("Resistance", Qt::MatchStartsWith, 2)
                         .empty());
        EXPECT_THAT(project().buses, IsEmpty());
        click("import_button");
        in_dialog([&] {
            auto* stations = part<QTreeWidget>("stations");
            stations->setCurrentItem(stations->findItems("yard", Qt::MatchExactly).front());
            QTest::keyClick(stations, Qt::Key_Space);
        });
    });
    auto const data = [](char const* name) { return QString::fromStdString(path_text(source_path(name))); };
    drop({data("projects/farm/roads.geojson"), data("projects/farm/network.csv")});
    EXPECT_EQ(project().road_nodes.at(0).bus, "yard");
    choose_from_menu(position_of({"buses", "pump"}), "Add a station");
    EXPECT_EQ(project().road_nodes.back().bus, "pump");
}

TEST_F(Importing, ASitePlanLiesUnderTheDrawingAndIsDraggedIntoPlace) {
    open(site);
    QImage image{40, 20, QImage::Format_RGB32};
    image.fill(Qt::green);
    image.save(folder.filePath("yard.png"));
    drop({folder.filePath("yard.png")});
    QPoint const inside = canvas().viewport().to_view({500, 200}).toPoint();
    QColor const shown = canvas().grab().toImage().pixelColor(inside);
    EXPECT_GT(shown.green(), shown.red() + 60);
    drag(inside, inside + QPoint{40, 0});
    EXPECT_NEAR(project().site_plans.at(0).x.value(), -100 + 40 / canvas().viewport().zoom, 1);
    press(Qt::Key_Delete);
    EXPECT_THAT(project().site_plans, IsEmpty());
}

TEST_F(Importing, ALineTakesAConductorFromTheCatalogue) {
    open(site);
    click_canvas(position_of({"lines", "l"}));
    type_into("length_km", "500 m");
    on_dialog([](QWidget& shown) {
        auto* table = shown.findChild<QTreeWidget*>("catalogue_table");
        table->setCurrentItem(table->findItems("NAYY 4x150 SE", Qt::MatchExactly).front());
        QTest::mouseClick(shown.findChild<QPushButton*>("apply_entry"), Qt::LeftButton);
    });
    click("from_catalogue");
    wait_until([&] { return project().lines[0].conductor.has_value(); });
    EXPECT_EQ(project().lines[0].r_ohm, 0.104);
    EXPECT_FALSE(widget("field_r_ohm")->isEnabled());
    type_into("length_km", "1");
    EXPECT_EQ(project().lines[0].r_ohm, 0.208);
    for (int step = 0; step < 3; ++step)
        window.document().history().undo();
    EXPECT_TRUE(project() == site);
}

TEST_F(Importing, AConsumptionColumnIsNotAimedAtTheSelectedBattery) {
    Project with_battery = site;
    with_battery.batteries =
        project_of(
            "'batteries': [{'id': 'store', 'bus': 'b', 'capacity_kwh': 10, 'charge_kw': 5, 'discharge_kw': 5,"
            "'charge_efficiency': 1, 'discharge_efficiency': 1, 'soc_initial': 0.5}]")
            .batteries;
    open(with_battery);
    click_canvas(position_of({"batteries", "store"}));
    in_dialog([&] {
        auto const use_of = [&](int column) {
            return part<QTreeWidget>("column_map")->topLevelItem(column)->text(2);
        };
        choose("column", "Day (kW)");
        EXPECT_EQ(use_of(1), "Values, for nothing yet");
        EXPECT_EQ(use_of(2), "Not used");
        choose("added_column", "Night (kW)");
        choose("target", "Load 'house'");
        EXPECT_EQ(use_of(2), "Values, added, for Load 'house'");
    });
    drop({file("meter.csv", "Time,Day (kW),Night (kW)\n00:00,1,3\n12:00,2,0\n")});
    EXPECT_EQ(project().loads[0].p_kw, 4);
    EXPECT_EQ(project().batteries[0].p_set_kw.profile, "");
}

} // namespace
} // namespace islet::test
