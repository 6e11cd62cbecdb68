#include "io/project_file.hpp"
#include "io/store/sqlite.hpp"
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
    EXPECT_TRUE(*loaded.runs[0].load().result == *stored.runs[0].load().result);
    EXPECT_EQ(*loaded.runs[0].load().inputs, *stored.runs[0].load().inputs);
}

TEST_F(Store, KeepsRunsThatAnotherProgramAddedAndDropsDeletedOnes) {
    islet::Run const theirs = islet::Run::of(project, run(project));
    append_run(path, theirs);
    save_store(path, {project, {}, stored.revision}, {stored.runs[0].id});
    EXPECT_THAT(load_store(path, WithRuns::yes).runs, ElementsAre(testing::Field(&ListedRun::id, theirs.id)));
}

TEST_F(Store, DoesNotOverwriteAnotherProgramsSave) {
    StoredProject theirs = stored;
    theirs.project.info.name = "Theirs";
    save_store(path, theirs);
    EXPECT_THAT(refusal([&] { save_store(path, stored); }), HasSubstr("Another program has saved"));
    EXPECT_EQ(load_store(path, WithRuns::no).project.info.name, "Theirs");
}

TEST_F(Store, ASaveThatFailsHalfwayChangesNothing) {
    sqlite::Database{path, sqlite::Access::write}.execute(
        "CREATE UNIQUE INDEX one_run_only ON series (position)");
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
        sqlite::Database{path, sqlite::Access::write}.execute(sql);
        std::string const before = bytes_of(path);
        std::string text = refusal([&] { load_store(path, WithRuns::yes).runs.at(0).load(); });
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

TEST_F(Store, ADamagedRunBarsNeitherTheProjectNorTheOtherRuns) {
    islet::Run const sound = islet::Run::of(project, run(project));
    append_run(path, sound);
    sqlite::Database{path, sqlite::Access::write}.execute(
        "UPDATE series SET numbers = zeroblob(length(numbers)) WHERE run = 1");
    StoredProject loaded = load_store(path, WithRuns::yes);
    EXPECT_THAT(refusal([&] { loaded.runs.at(0).load(); }), HasSubstr("damaged"));
    EXPECT_TRUE(*loaded.runs.at(1).load().result == *sound.result);
    Notes left_out;
    loaded.revision.clear();
    save_store(path, loaded, {}, &left_out);
    EXPECT_THAT(left_out, ElementsAre(HasSubstr("run 1 is left out")));
    EXPECT_THAT(list_runs(path), ElementsAre(testing::Field(&ListedRun::id, sound.id)));
}

TEST_F(Store, NoFlippedBitChangesAProjectOrARunUnnoticed) {
    Project const small = example("lessons/voltage-drop");
    islet::Run const kept = islet::Run::of(small, run(small));
    save_store(path, {small, {kept}});
    std::string const sound = bytes_of(path);
    Dice dice{3};
    int noticed = 0;
    for (int trial = 0; trial < 400; ++trial) {
        std::string bytes = sound;
        // Most of so small a file is empty space.
        auto at = static_cast<std::size_t>(dice.below(static_cast<int>(bytes.size())));
        while (bytes[at] == 0)
            at = static_cast<std::size_t>(dice.below(static_cast<int>(bytes.size())));
        bytes[at] = static_cast<char>(bytes[at] ^ (1 << dice.below(8)));
        std::ofstream{path, std::ios::binary} << bytes;
        try {
            StoredProject const loaded = load_store(path, WithRuns::yes);
            ASSERT_TRUE(loaded.project == small) << at;
            ASSERT_FALSE(loaded.runs.empty()) << at;
            for (auto const& listed : loaded.runs) {
                islet::Run const read = listed.load();
                ASSERT_TRUE(*read.result == *kept.result && *read.inputs == *kept.inputs &&
                            read.created == kept.created)
                    << at;
                ASSERT_TRUE(listed.outline == RunHeading::of(kept).outline) << at;
            }
        } catch (InputError const&) {
            ++noticed;
        }
    }
    EXPECT_GT(noticed, 100);
}

TEST_F(Store, WhatCouldNotBeReadIsNotWritten) {
    std::string const before = bytes_of(path);
    Result uneven = run(project);
    uneven.series.set({"buses", "extra", "v_pu"}, std::vector<double>(uneven.horizon.periods + 1));
    EXPECT_THAT(refusal([&] { append_run(path, islet::Run::of(project, uneven)); }),
                HasSubstr("could not be read back"));
    stored.project.profiles.push_back({{"long"}, 1, std::vector<double>(2'000'001)});
    EXPECT_THAT(refusal([&] { save_store(path, stored); }), HasSubstr("could not be opened again"));
    EXPECT_TRUE(bytes_of(path) == before);
}

TEST_F(Store, AChartMayHaveOneValueMoreThanTheLongestSeries) {
    Result longest{.study = "long", .horizon = {"", 0, 30, 2'000'000}};
    longest.page.charts.push_back(
        {.traces = {{.style = TraceStyle::line, .values = std::vector<double>(2'000'001)}}});
    append_run(path, islet::Run::of(project, longest));
    EXPECT_TRUE(*list_runs(path).back().load().result == longest);
}

TEST_F(Store, ListedRunsOutliveTheirFile) {
    RunList const runs = list_runs(path);
    std::filesystem::remove(path);
    EXPECT_TRUE(*runs.at(0).load().result == *stored.runs[0].load().result);
}

TEST_F(Store, ARunThatMeetsABusyFileIsSavedBesideIt) {
    sqlite::Database other{path, sqlite::Access::write};
    other.execute("BEGIN EXCLUSIVE");
    islet::Run const late = islet::Run::of(project, run(project));
    Path const place = append_run(path, late, std::chrono::milliseconds{20});
    EXPECT_EQ(place.parent_path(), path.parent_path());
    EXPECT_TRUE(*load_store(place, WithRuns::yes).runs.at(0).load().result == *late.result);
}

TEST_F(Store, AFormat1FileIsUpgradedWholeByItsFirstChange) {
    for (char const* name : {"", "-designs", "-drawing", "-loads", "-plans", "-restoration", "-sizes"}) {
        Path const sample = source_path(fmt::format("tests/samples/format-1{}.islet", name));
        StoredProject const old = load_store(sample, WithRuns::yes);
        write_text_file(path, bytes_of(sample));
        append_run(path, stored.runs[0].load());
        EXPECT_EQ(sqlite::Database(path, sqlite::Access::read).integer("PRAGMA user_version"), 2);
        StoredProject const now = load_store(path, WithRuns::yes);
        EXPECT_TRUE(now.project == old.project && now.revision == old.revision);
        ASSERT_EQ(now.runs.size(), old.runs.size() + 1);
        for (std::size_t index = 0; index < old.runs.size(); ++index) {
            EXPECT_TRUE(*now.runs[index].load().result == *old.runs[index].load().result);
            EXPECT_EQ(*now.runs[index].load().inputs, *old.runs[index].load().inputs);
            EXPECT_EQ(now.runs[index].version, "");
        }
        EXPECT_NE(now.runs.back().version, "");
    }
}

TEST(Format2, OpensWithAnUpgradedRunAndOneOfItsOwn) {
    StoredProject const stored = load_store(source_path("tests/samples/format-2.islet"), WithRuns::yes);
    EXPECT_TRUE(stored.project == open_project(source_path("tests/samples/format-1-loads.json")).project);
    ASSERT_EQ(stored.runs.size(), 2);
    EXPECT_EQ(stored.runs[0].version, "");
    EXPECT_NE(stored.runs[1].version, "");
    for (auto const& run : stored.runs)
        EXPECT_NEAR(cost(*run.load().result), 15 * (0.1 - 0.05), 1e-6);
}

// The samples are frozen: every later version must open them as they are.
TEST(Format1, OpensWholeAndItsRunsAreStillCurrent) {
    Project const project = open_project(source_path("tests/samples/format-1.json")).project;
    StoredProject const stored = load_store(source_path("tests/samples/format-1.islet"), WithRuns::yes);
    EXPECT_TRUE(stored.project == project);
    EXPECT_EQ(project.transformers.at(0).tap_position, -1);
    ASSERT_EQ(stored.runs.size(), project.studies.size());
    for (std::size_t index = 0; index < stored.runs.size(); ++index) {
        Result const then = *stored.runs[index].load().result;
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
        Result const then = *stored.runs[index].load().result;
        EXPECT_EQ(then.fingerprint,
                  fingerprint(project, project.studies[index], fields_of("studies", project.studies[index])));
        EXPECT_THAT(said(check_project(with_additions(project, then.additions))), IsEmpty());
    }
    EXPECT_EQ(stored.runs[0].load().result->additions.profiles.size(), 1);
    EXPECT_EQ(stored.runs[1].load().result->additions.batteries.size(), 1);
    EXPECT_EQ(stored.runs[1].load().result->page.bus_map.values.size(), 2);
}

TEST(Format1, DesignsAndSweepsOpenWholeAndUpToDate) {
    StoredProject const stored =
        load_store(source_path("tests/samples/format-1-designs.islet"), WithRuns::yes);
    EXPECT_TRUE(stored.project == open_project(source_path("tests/samples/format-1-designs.json")).project);
    ASSERT_EQ(stored.runs.size(), 3);
    // Its survival run was on the sizes drawn, so it is current only for those.
    Project project = stored.project;
    EXPECT_NE(stored.runs[1].load().result->fingerprint, fingerprint_of(project, project.studies[1]));
    project.studies[1].settings["sizes"] = std::string{"drawn"};
    for (std::size_t index = 0; index < stored.runs.size(); ++index)
        EXPECT_EQ(stored.runs[index].load().result->fingerprint,
                  fingerprint_of(project, project.studies[index]));
    EXPECT_EQ(stored.runs[0].load().result->applied_to(project).renewables.at(0).rating_kw, 8);
    EXPECT_EQ(stored.runs[1].load().result->page.charts.at(1).kind, ChartKind::heat);
    Result const resumed =
        run_study(project, project.studies[2], {.earlier = {stored.runs[2].load().result}});
    EXPECT_THAT(said(resumed), HasSubstr("2 points were kept"));
}

TEST(Format1, ARestorationOpensWithItsCostsAndAStudyWithItsFeeder) {
    StoredProject const stored =
        load_store(source_path("tests/samples/format-1-restoration.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-restoration.json")).project);
    ASSERT_EQ(stored.runs.size(), 2U);
    for (std::size_t index = 0; index < stored.runs.size(); ++index)
        EXPECT_EQ(stored.runs[index].load().result->fingerprint,
                  fingerprint_of(project, project.studies[index]));
    // For two hours the tie brings 120 kW at 0.1, and the homes go without 30 kW at 2.
    for (Result const& result : {*stored.runs[0].load().result, run(project)})
        EXPECT_NEAR(cost(result), 10 + 2 * (120 * 0.1 + 30 * 2), 1e-6);
}

TEST(Format1, ARunOnADesignsSizesOpensAndStaysCurrentOnceTheyAreApplied) {
    StoredProject const stored = load_store(source_path("tests/samples/format-1-sizes.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-sizes.json")).project);
    EXPECT_EQ(project.lines.at(0).rating_a, 100);
    EXPECT_EQ(project.generators.at(0).p_initial_kw, 0.5);
    ASSERT_EQ(stored.runs.size(), 2U);
    Project const applied = stored.runs[1].load().result->applied_to(project);
    EXPECT_NEAR(applied.batteries.at(0).capacity_kwh, 120, 1e-3);
    for (std::size_t index = 0; index < stored.runs.size(); ++index)
        for (Project const* inputs : {&project, &applied})
            EXPECT_TRUE(
                stored.runs[index].load().result->is_for(fingerprint_of(*inputs, project.studies[index])));
}

TEST(Format1, FlexibleAndDumpLoadsOpenWithTheirRun) {
    StoredProject const stored = load_store(source_path("tests/samples/format-1-loads.islet"), WithRuns::yes);
    Project const& project = stored.project;
    EXPECT_TRUE(project == open_project(source_path("tests/samples/format-1-loads.json")).project);
    EXPECT_EQ(project.flexible_loads.at(0).to_h, 6.5);
    EXPECT_EQ(project.dump_loads.at(0).energy_cost, -0.02);
    EXPECT_NEAR(cost(*stored.runs.at(0).load().result), 15 * (0.1 - 0.05), 1e-6);
    EXPECT_TRUE(stored.runs[0].load().result->is_for(fingerprint_of(project, project.studies[0])));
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
    EXPECT_NEAR(cost(*stored.runs[3].load().result), 4559.91, 0.005);
    EXPECT_EQ(stored.runs[3].load().result->fingerprint,
              fingerprint(project, project.studies[0], fields_of("studies", project.studies[0])));
}

TEST_F(Store, GivesBackPlansExactly) {
    for (char const* sample : {"tests/samples/format-1-plans.json", "tests/samples/format-1-designs.json"}) {
        Project const plans = open_project(source_path(sample)).project;
        for (auto const& study : plans.studies) {
            islet::Run const planned = islet::Run::of(plans, run_study(plans, study));
            append_run(path, planned);
            EXPECT_TRUE(*load_store(path, WithRuns::yes).runs.back().load().result == *planned.result)
                << study.id;
        }
    }
}

} // namespace
} // namespace islet::test
