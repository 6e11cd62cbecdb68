#include "io/project_file.hpp"
#include "io/sqlite.hpp"
#include "model/additions.hpp"
#include "model/fingerprint.hpp"
#include "tests/support/matchers.hpp"

#include <QTemporaryDir>

#include <fstream>

namespace islet::test {
namespace {

std::string bytes_of(Path const& path) {
    std::ifstream file{path, std::ios::binary};
    return {std::istreambuf_iterator<char>{file}, {}};
}

class Store : public testing::Test {
protected:
    Store() { stored.revision = save_store(path, stored); }

    QTemporaryDir folder;
    Path path = folder.filePath("site.islet").toStdString();
    Project project = example("rural-substation");
    StoredProject stored{project, {islet::Run::of(project, run(project))}};
};

TEST_F(Store, GivesBackTheProjectAndItsRunsExactly) {
    StoredProject const loaded = load_store(path, WithRuns::yes);
    EXPECT_TRUE(loaded.project == project);
    ASSERT_EQ(loaded.runs.size(), 1);
    EXPECT_TRUE(*loaded.runs[0].result == *stored.runs[0].result);
    EXPECT_EQ(*loaded.runs[0].inputs, *stored.runs[0].inputs);
}

TEST_F(Store, KeepsRunsThatAnotherProgramAddedAndDropsDeletedOnes) {
    islet::Run const theirs = islet::Run::of(project, run(project));
    append_run(path, theirs);
    save_store(path, {project, {}, stored.revision}, {stored.runs[0].id});
    EXPECT_THAT(load_store(path, WithRuns::yes).runs,
                ElementsAre(testing::Field(&islet::Run::id, theirs.id)));
}

TEST_F(Store, DoesNotOverwriteAnotherProgramsSave) {
    StoredProject theirs = stored;
    theirs.project.info.name = "Theirs";
    save_store(path, theirs);
    EXPECT_THAT(refusal([&] { save_store(path, stored); }), HasSubstr("Another program has saved"));
    EXPECT_EQ(load_store(path, WithRuns::no).project.info.name, "Theirs");
}

TEST_F(Store, ASaveThatFailsHalfwayChangesNothing) {
    sqlite::Database{path, false}.execute("CREATE UNIQUE INDEX one_run_only ON series (position)");
    stored.project.info.name = "Changed";
    stored.runs.push_back(islet::Run::of(project, run(project)));
    EXPECT_THROW(save_store(path, stored), InputError);
    StoredProject const loaded = load_store(path, WithRuns::yes);
    EXPECT_TRUE(loaded.project == project);
    EXPECT_EQ(loaded.runs.size(), 1);
}

TEST_F(Store, RefusesNewerForeignAndDamagedFilesAndLeavesThemAlone) {
    std::string const sound = bytes_of(path);
    auto const after = [&](char const* sql) {
        write_text_file(path, sound);
        sqlite::Database{path, false}.execute(sql);
        std::string const before = bytes_of(path);
        std::string text = refusal([&] { load_store(path, WithRuns::yes); });
        EXPECT_EQ(bytes_of(path), before);
        return text;
    };
    EXPECT_THAT(after("PRAGMA user_version = 99"), HasSubstr("newer Islet"));
    EXPECT_THAT(after("PRAGMA application_id = 0"), HasSubstr("not an Islet project"));
    EXPECT_THAT(after("UPDATE series SET numbers = x'00' WHERE position = 3"), HasSubstr("damaged"));
    EXPECT_THAT(after("UPDATE runs SET result = '{}'"), HasSubstr("damaged"));
    write_text_file(path, sound.substr(0, sound.size() / 2));
    EXPECT_THAT(refusal([&] { load_store(path, WithRuns::yes); }), HasSubstr("damaged"));
    write_text_file(path, std::string(200, 'x'));
    EXPECT_THAT(refusal([&] { load_store(path, WithRuns::yes); }), HasSubstr("not an Islet project"));
}

// The samples are frozen: every later version must open them as they are.
TEST(Format1, OpensWholeAndItsRunsAreStillCurrent) {
    Project const project = open_project(source_path("tests/samples/format-1.json")).project;
    StoredProject const stored = load_store(source_path("tests/samples/format-1.islet"), WithRuns::yes);
    EXPECT_TRUE(stored.project == project);
    EXPECT_EQ(project.transformers.at(0).tap_position, -1);
    ASSERT_EQ(stored.runs.size(), project.studies.size());
    for (std::size_t index = 0; index < stored.runs.size(); ++index) {
        Result const& then = *stored.runs[index].result;
        Result const now = run_study(project, project.studies[index]);
        EXPECT_EQ(then.fingerprint,
                  fingerprint(project, project.studies[index], fields_of("studies", project.studies[index])));
        EXPECT_NEAR(then.objective.value_or(0), now.objective.value_or(0),
                    2e-4 * std::abs(now.objective.value_or(0)));
        EXPECT_FALSE(then.page.charts.empty());
        for (auto const& each : then.series.all())
            EXPECT_TRUE(now.series.find(each.key)) << each.key.element << "." << each.key.quantity;
    }
}

TEST(Format1, PlansOpenWithWhatTheyPropose) {
    StoredProject const stored = load_store(source_path("tests/samples/format-1-plans.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-plans.json")).project);
    ASSERT_EQ(stored.runs.size(), 2);
    for (std::size_t index = 0; index < stored.runs.size(); ++index) {
        Result const& then = *stored.runs[index].result;
        EXPECT_EQ(then.fingerprint,
                  fingerprint(project, project.studies[index], fields_of("studies", project.studies[index])));
        EXPECT_THAT(said(check_project(with_additions(project, then.additions))), IsEmpty());
    }
    EXPECT_EQ(stored.runs[0].result->additions.profiles.size(), 1);
    EXPECT_EQ(stored.runs[1].result->additions.batteries.size(), 1);
    EXPECT_EQ(stored.runs[1].result->page.bus_map.values.size(), 2);
}

TEST(Format1, DesignsAndSweepsOpenWholeAndUpToDate) {
    StoredProject const stored =
        load_store(source_path("tests/samples/format-1-designs.islet"), WithRuns::yes);
    EXPECT_TRUE(stored.project == open_project(source_path("tests/samples/format-1-designs.json")).project);
    ASSERT_EQ(stored.runs.size(), 3);
    // Its survival run was on the sizes drawn, so it is current only for those.
    Project project = stored.project;
    EXPECT_NE(stored.runs[1].result->fingerprint, fingerprint_of(project, project.studies[1]));
    project.studies[1].settings["sizes"] = std::string{"drawn"};
    for (std::size_t index = 0; index < stored.runs.size(); ++index)
        EXPECT_EQ(stored.runs[index].result->fingerprint, fingerprint_of(project, project.studies[index]));
    EXPECT_EQ(stored.runs[0].result->applied_to(project).renewables.at(0).rating_kw, 8);
    EXPECT_EQ(stored.runs[1].result->page.charts.at(1).kind, ChartKind::heat);
    Result const resumed = run_study(project, project.studies[2], {.earlier = {stored.runs[2].result}});
    EXPECT_THAT(said(resumed), HasSubstr("2 points were kept"));
}

TEST(Format1, ARestorationOpensWithItsCostsAndAStudyWithItsFeeder) {
    StoredProject const stored =
        load_store(source_path("tests/samples/format-1-restoration.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-restoration.json")).project);
    ASSERT_EQ(stored.runs.size(), 2U);
    for (std::size_t index = 0; index < stored.runs.size(); ++index)
        EXPECT_EQ(stored.runs[index].result->fingerprint, fingerprint_of(project, project.studies[index]));
    // For two hours the tie brings 120 kW at 0.1, and the homes go without 30 kW at 2.
    for (Result const& result : {*stored.runs[0].result, run(project)})
        EXPECT_NEAR(cost(result), 10 + 2 * (120 * 0.1 + 30 * 2), 1e-6);
}

TEST(Format1, ARunOnADesignsSizesOpensAndStaysCurrentOnceTheyAreApplied) {
    StoredProject const stored = load_store(source_path("tests/samples/format-1-sizes.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-sizes.json")).project);
    EXPECT_EQ(project.lines.at(0).rating_a, 100);
    EXPECT_EQ(project.generators.at(0).p_initial_kw, 0.5);
    ASSERT_EQ(stored.runs.size(), 2U);
    Project const applied = stored.runs[1].result->applied_to(project);
    EXPECT_NEAR(applied.batteries.at(0).capacity_kwh, 120, 1e-3);
    for (std::size_t index = 0; index < stored.runs.size(); ++index)
        for (Project const* inputs : {&project, &applied})
            EXPECT_TRUE(stored.runs[index].result->is_for(fingerprint_of(*inputs, project.studies[index])));
}

TEST(Format1, FlexibleAndDumpLoadsOpenWithTheirRun) {
    StoredProject const stored = load_store(source_path("tests/samples/format-1-loads.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-loads.json")).project);
    EXPECT_EQ(project.flexible_loads.at(0).to_h, 6.5);
    EXPECT_EQ(project.dump_loads.at(0).energy_cost, -0.02);
    EXPECT_NEAR(cost(*stored.runs.at(0).result), 15 * (0.1 - 0.05), 1e-6);
    EXPECT_TRUE(stored.runs[0].result->is_for(fingerprint_of(project, project.studies[0])));
}

TEST(Format1, ADrawingOpensWithItsBendsAnnotationsAndTitleBlock) {
    StoredProject const stored =
        load_store(source_path("tests/samples/format-1-drawing.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-drawing.json")).project);
    EXPECT_EQ(project.info.client, "Valley Power");
    EXPECT_EQ(project.lines.at(0).bends.value_or(std::vector<double>{}).size(), 2U);
    EXPECT_THAT(project.annotations.at(0).text, HasSubstr("rural spur"));
    ASSERT_EQ(stored.runs.size(), 4U);
    EXPECT_NEAR(cost(*stored.runs[3].result), 4559.91, 0.005);
    EXPECT_EQ(stored.runs[3].result->fingerprint,
              fingerprint(project, project.studies[0], fields_of("studies", project.studies[0])));
}

TEST_F(Store, GivesBackPlansExactly) {
    for (char const* sample : {"tests/samples/format-1-plans.json", "tests/samples/format-1-designs.json"}) {
        Project const plans = open_project(source_path(sample)).project;
        for (auto const& study : plans.studies) {
            islet::Run const planned = islet::Run::of(plans, run_study(plans, study));
            append_run(path, planned);
            EXPECT_TRUE(*load_store(path, WithRuns::yes).runs.back().result == *planned.result) << study.id;
        }
    }
}

} // namespace
} // namespace islet::test
