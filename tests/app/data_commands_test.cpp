#include "tests/app/command_line_fixture.hpp"

#include <QStandardPaths>

#include <unistd.h>

namespace islet::test {
namespace {

TEST_F(CommandLine, ProfileGivesTheFilesOwnUnitInTimeOrder) {
    write_text_file(path("prices.csv"),
                    "Zeit;Preis [€/MWh];Menge\n01.02.2024 00:15;-5,5;7\n01.02.2024 00:00;1.200,5;9\n");
    auto const [code, out, err] = islet({"profile", "prices.csv", "--column", "Preis", "--json"});
    ASSERT_EQ(code, 0) << err;
    Json const series = parse_json(out);
    EXPECT_EQ(series["step_min"], 15);
    EXPECT_EQ(series["start"], "2024-02-01 00:00");
    EXPECT_EQ(series["unit"], "€/MWh");
    EXPECT_EQ(series["values"], Json::array({1200.5, -5.5}));
    EXPECT_FALSE(series["notes"].empty());

    Finished const refused = islet({"profile", "prices.csv", "--column", "Preiss"});
    EXPECT_EQ(refused.code, 2);
    EXPECT_THAT(refused.err, AllOf(HasSubstr("prices.csv: error"), HasSubstr("--column Menge")));
    EXPECT_THAT(islet({"profile", "prices.csv", "--step", "0"}).err, HasSubstr("--step: 0 is out of range"));
}

TEST_F(CommandLine, ImportKeepsRunsAndChangesNothingWhenItFails) {
    ASSERT_EQ(islet({"convert", feeder, "site.islet"}).code, 0);
    ASSERT_EQ(islet({"run", "site.islet", "--set", "day.hours=1", "--set", "day.network=linear"}).code, 0);
    write_text_file(path("meter.csv"), "Time,Use\n00:00,30\n12:00,60\n");
    Project const before = open_project(path("site.islet")).project;
    QString const load = QString::fromStdString(before.loads[0].id);
    EXPECT_EQ(islet({"import", "site.islet", "meter.csv", "--for", load}).code, 2);
    EXPECT_TRUE(open_project(path("site.islet")).project == before);

    ASSERT_EQ(
        islet({"import", "site.islet", "meter.csv", "--for", load, "--unit", "kWh", "--name", "metered"})
            .code,
        0);
    OpenedFile const after = open_project(path("site.islet"), WithRuns::yes);
    EXPECT_EQ(after.runs.size(), 1);
    EXPECT_EQ(after.project.loads[0].p_kw, 5);
    EXPECT_THAT(find_by_id(after.project.profiles, "metered")->values, ElementsAre(0.5, 1));
}

TEST_F(CommandLine, TheFarmExampleIsWhatItsFilesGive) {
    auto const data = [](char const* name) {
        return QString::fromStdString(path_text(source_path(std::string{"projects/farm/"} + name)));
    };
    for (QStringList const& arguments : std::vector<QStringList>{
             {"convert", data("network.csv"), "farm.json"},
             {"import", "farm.json", data("meter.csv"), "--for", "dairy"},
             {"import", "farm.json", data("prices.csv"), "--for", "grid", "--where", "Zone=South"},
             {"import", "farm.json", data("weather.csv"), "--for", "roof", "--set", "tilt_deg=25"},
             {"import", "farm.json", data("roads.geojson"), "--station", "yard", "--station", "pump"}}) {
        Finished const finished = islet(arguments);
        ASSERT_EQ(finished.code, 0) << finished.err;
    }
    Project const built = open_project(path("farm.json")).project, shipped = example("farm-from-files");
    EXPECT_TRUE(built.loads == shipped.loads && built.lines == shipped.lines && built.roads == shipped.roads);
    ASSERT_EQ(built.profiles.size(), shipped.profiles.size());
    for (std::size_t index = 0; index < built.profiles.size(); ++index)
        EXPECT_THAT(built.profiles[index].values, is_near(shipped.profiles[index].values, 1e-5));
}

TEST_F(CommandLine, ListsVerifiesAndDeletesStoredRuns) {
    ASSERT_EQ(islet({"convert", feeder, "site.islet"}).code, 0);
    for (int run = 0; run < 2; ++run)
        ASSERT_EQ(islet({"run", "site.islet"}).code, 0);
    std::string const second = list_runs(path("site.islet")).at(1).id;
    Json const rows = parse_json(islet({"runs", "site.islet", "--verify", "--json"}).out)["tables"]["runs"];
    ASSERT_EQ(rows.size(), 2);
    EXPECT_GT(rows[0]["size_mb"].get<double>(), 0.005);
    EXPECT_EQ("Islet " + rows[0]["version"].get<std::string>() + "\n", islet({"--version"}).out);
    EXPECT_THAT(islet({"runs", "site.islet", "--delete", "1,3"}).err, HasSubstr("There is no run 3"));
    EXPECT_EQ(islet({"runs", "site.islet", "--delete", "1"}).code, 0);
    EXPECT_THAT(list_runs(path("site.islet")), ElementsAre(testing::Field(&ListedRun::id, second)));
}

TEST_F(CommandLine, AnotherUsersFileIsNotReplacedThoughItsFolderIsOpen) {
    QString const setpriv = QStandardPaths::findExecutable("setpriv");
    if (geteuid() != 0 || setpriv.isEmpty())
        GTEST_SKIP() << "Only root can act as another user.";
    ASSERT_EQ(islet({"convert", feeder, "site.islet"}).code, 0);
    ASSERT_EQ(islet({"convert", feeder, "site.json"}).code, 0);
    QFile::copy(QCoreApplication::applicationDirPath() + "/islet", folder.filePath("islet"));
    namespace fs = std::filesystem;
    fs::permissions(path(""), fs::perms::all);
    for (char const* name : {"site.islet", "site.json"})
        fs::permissions(path(name), fs::perms::owner_write | fs::perms::owner_read | fs::perms::others_read);
    std::string const before = read_file(path("site.islet"));
    process.start(setpriv, {"--reuid=65534", "--regid=65534", "--clear-groups", "./islet", "convert",
                            "site.json", "site.islet"});
    EXPECT_THAT(finish().err, HasSubstr("write-protected"));
    EXPECT_TRUE(read_file(path("site.islet")) == before);
}

TEST_F(CommandLine, ANewerJsonProjectIsNotReplaced) {
    write_text_file(path("newer.json"), R"({"format": 7})");
    EXPECT_THAT(islet({"convert", feeder, "newer.json"}).err, HasSubstr("newer Islet"));
    EXPECT_EQ(read_file(path("newer.json")), R"({"format": 7})");
}

} // namespace
} // namespace islet::test
