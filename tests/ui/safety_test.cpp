#include "tests/support/file_size_limit.hpp"
#include "tests/support/matchers.hpp"
#include "tests/ui/studio_fixture.hpp"

#include <QtWidgets>

namespace islet::test {
namespace {

class Safety : public Studio {
protected:
    Safety() {
        for (auto const& work : ui::AbandonedWork::find_all())
            work.discard();
    }

    /// Another studio, which does some work and ends without closing.
    void crash_after(std::function<void(ui::MainWindow&)> const& work) {
        ui::MainWindow other;
        work(other);
        other.files().recovery().flush();
        EXPECT_THAT(ui::AbandonedWork::find_all(), IsEmpty()) << "A living studio's copy is not on offer.";
    }

    static void set_name(ui::MainWindow& studio, char const* name) {
        studio.document().edit("Name", [&](ui::Edit& edit) {
            edit.modify(project_list(), 0,
                        [&](Element& info) { static_cast<ProjectInfo&>(info).name = name; });
        });
    }

    QString file = folder.filePath("site.islet");
    Path path = file.toStdString();
    Project drawn = example("lessons/voltage-drop");
};

TEST_F(Safety, WorkThatWasNeverSavedComesBackWithItsRuns) {
    crash_after([&](ui::MainWindow& other) {
        other.files().open_example(":/examples/lessons/voltage-drop.json");
        other.document().add_run(Run::of(drawn, run(drawn)));
        set_name(other, "Changed");
    });
    answer("Later");
    EXPECT_TRUE(window.files().offer_recovery());
    answer("Recover");
    window.files().offer_recovery();
    drawn.info.name = "Changed";
    EXPECT_TRUE(project() == drawn);
    EXPECT_EQ(window.document().runs().size(), 1U);
    EXPECT_TRUE(window.document().is_modified());
    answer("Discard");
    EXPECT_TRUE(window.close());
    window.files().recovery().flush();
    EXPECT_THAT(QDir{qEnvironmentVariable("ISLET_RECOVERY")}.entryList(QDir::Dirs | QDir::NoDotAndDotDot),
                IsEmpty());
}

TEST_F(Safety, RecoveredWorkSavesToItsOwnFileAndSavedWorkIsNotOffered) {
    save_store(path, {drawn, {Run::of(drawn, run(drawn))}});
    crash_after([&](ui::MainWindow& other) {
        other.files().open(file);
        other.document().remove_run(other.document().runs()[0].id);
        set_name(other, "Changed");
    });
    crash_after([&](ui::MainWindow& other) {
        answer("Recover");
        other.files().offer_recovery();
        EXPECT_TRUE(other.files().save());
    });
    StoredProject const saved = load_store(path, WithRuns::yes);
    EXPECT_EQ(std::tuple(saved.project.info.name, saved.runs.size()), std::tuple("Changed", 0U));
    EXPECT_FALSE(window.files().offer_recovery());
}

TEST_F(Safety, AFailedSaveSaysSoAndKeepsBothVersions) {
    save_store(path, {drawn});
    window.files().open(file);
    std::string const long_name(200'000, 'x');
    set_name(window, long_name.c_str());
    QString said;
    on_dialog([&](QWidget& dialog) {
        said = static_cast<QMessageBox&>(dialog).text();
        dialog.close();
    });
    {
        FileSizeLimit const full{100'000};
        press(Qt::CTRL | Qt::Key_S);
    }
    EXPECT_THAT(said.toStdString(), AllOf(HasSubstr("site.islet"), HasSubstr("as it was")));
    EXPECT_TRUE(load_store(path, WithRuns::no).project == drawn);
    EXPECT_TRUE(window.document().is_modified());
    press(Qt::CTRL | Qt::Key_S);
    EXPECT_TRUE(load_store(path, WithRuns::no).project.info.name == long_name);
}

TEST_F(Safety, AnotherProgramsSaveIsReplacedOnlyOnRequest) {
    save_store(path, {drawn});
    window.files().open(file);
    set_name(window, "Mine");
    drawn.info.name = "Theirs";
    save_store(path, {drawn, {Run::of(drawn, run(drawn))}});
    for (auto const& [button, kept] : {std::pair{"Cancel", "Theirs"}, {"Replace theirs", "Mine"}}) {
        answer(button);
        press(Qt::CTRL | Qt::Key_S);
        EXPECT_EQ(load_store(path, WithRuns::no).project.info.name, kept);
        EXPECT_EQ(load_store(path, WithRuns::yes).runs.size(), 1U);
    }
}

TEST_F(Safety, ClosingAsksAboutRunningJobsAndThenAboutUnsavedWork) {
    open(slow_schedule());
    set_name(window, "Changed");
    click("run_button");
    answer("Cancel");
    EXPECT_FALSE(window.close());
    EXPECT_TRUE(window.jobs().is_busy());
    window.jobs().clear();
    answer("Cancel");
    EXPECT_FALSE(window.close());
    EXPECT_EQ(project().info.name, "Changed");
}

} // namespace
} // namespace islet::test
