#include "io/store/sqlite.hpp"
#include "tests/ui/studio_fixture.hpp"
#include "ui/window/file_controller.hpp"

#include <QLabel>
#include <QTreeWidget>

namespace islet::test {
namespace {

class StoredResults : public Studio {
protected:
    StoredResults() {
        Project const site = example("lessons/voltage-drop");
        Result const result = run(site);
        save_store(path, {site,
                          {islet::Run::of(site, result), islet::Run::of(site, result),
                           islet::Run::of(site, result)}});
    }

    void open_file() { ASSERT_TRUE(window.files().open(folder.filePath("site.islet"))); }

    Path path = folder.filePath("site.islet").toStdString();
};

TEST_F(StoredResults, ShowTheirSizesAndAreDeletedTogether) {
    open_file();
    std::string const last = window.document().runs().at(2).id;
    on_dialog([&](QWidget& dialog) {
        auto* list = widget<QTreeWidget>("stored_results_list");
        EXPECT_TRUE(list->topLevelItem(0)->text(4).endsWith(" kB"));
        for (int const row : {0, 1})
            QTest::mouseClick(list->viewport(), Qt::LeftButton, Qt::ControlModifier,
                              list->visualItemRect(list->topLevelItem(row)).center());
        click("delete_results");
        EXPECT_EQ(list->topLevelItemCount(), 1);
        dialog.close();
    });
    window.findChild<QAction*>("stored_results")->trigger();
    ASSERT_TRUE(window.files().save());
    EXPECT_THAT(list_runs(path), ElementsAre(testing::Field(&ListedRun::id, last)));
    window.document().history().undo();
    ASSERT_TRUE(window.files().save());
    EXPECT_EQ(list_runs(path).size(), 3);
}

TEST_F(StoredResults, ADamagedOneIsToldOfAndTheOthersOpen) {
    sqlite::Database{path, sqlite::Access::write}.execute(
        "UPDATE runs SET created = 'then' WHERE number = 3");
    open_file();
    EXPECT_TRUE(std::ranges::any_of(window.findChildren<QLabel*>(), [](QLabel const* label) {
        return label->text().contains("run is damaged");
    }));
    window.workspace().show_run(window.document().runs().at(0).id, true);
    EXPECT_NE(window.workspace().run_in_front(), nullptr);
}

} // namespace

} // namespace islet::test
