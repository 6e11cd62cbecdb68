#include "tests/app/command_line_fixture.hpp"

#include <csignal>

namespace islet::test {
namespace {

TEST_F(CommandLine, RunPrintsOnlyJsonWhoseCostsAddUp) {
    auto const [code, out, err] =
        islet({"run", feeder, "--json", "--set", "day.hours=6", "--set", "day.network=linear"});
    EXPECT_EQ(code, 0);
    EXPECT_EQ(err, "");
    Json const result = parse_json(out);
    double total = 0;
    for (auto const& amount : result["costs"])
        total += amount.get<double>();
    EXPECT_NEAR(total, result["objective"].get<double>(), 1e-9);
    EXPECT_EQ(result["status"], "optimal");
    EXPECT_EQ(result["series"]["batteries"]["battery"]["soc"].size(), 6);
    EXPECT_EQ(result["series"]["lines"]["L18-33"]["closed"][0], false);
}

TEST_F(CommandLine, ExitCodesTellResultNoPlanAndBadInputApart) {
    EXPECT_THAT(islet({"run", feeder, "--study", "unplanned"}).out, HasSubstr("Lowest voltage"));
    EXPECT_EQ(islet({"run", feeder, "--set", "grid.import_limit_kw=0"}).code, 1);
    for (QStringList const& arguments : {QStringList{"run", "missing.json"},
                                         {"run", feeder, "--study", "night"},
                                         {"run", feeder, "--set", "battery.soc_min=2"},
                                         {"run"},
                                         {"rnu", feeder},
                                         {"convert", feeder, "out.txt"},
                                         {"export-model", feeder, "m.lp", "--study", "unplanned"},
                                         {}}) {
        auto const [code, out, err] = islet(arguments);
        EXPECT_EQ(code, 2) << arguments.join(' ').toStdString();
        EXPECT_EQ(out, "");
        EXPECT_NE(err, "");
    }
}

TEST_F(CommandLine, CheckListsUnreadableAndInvalidFieldsTogether) {
    write_text_file(
        path("bad.json"),
        R"({"format": 1, "buses": [{"id": "a", "kvv": 11}], "loads": [{"id": "l", "bus": "b", "p_kw": 1}]})");
    auto const [code, out, err] = islet({"check", "bad.json"});
    EXPECT_EQ(code, 2);
    EXPECT_THAT(out, AllOf(HasSubstr("bad.json: error: Bus 'a', kvv"),
                           HasSubstr("bad.json: error: Load 'l', bus"), HasSubstr("2 errors")));
    EXPECT_EQ(islet({"check", feeder}).code, 0);
}

TEST_F(CommandLine, ARunIsStoredAndOverridesDoNotChangeTheProject) {
    ASSERT_EQ(islet({"convert", feeder, "site.islet"}).code, 0);
    ASSERT_EQ(islet({"run", "site.islet", "--set", "day.hours=2"}).code, 0);
    StoredProject const stored = load_store(path("site.islet"), WithRuns::yes);
    EXPECT_EQ(stored.runs.at(0).load().result->horizon.periods, 2);
    EXPECT_THAT(islet({"convert", "site.islet", "site.json"}).err, HasSubstr("JSON holds no runs"));
    EXPECT_EQ(read_text_file(path("site.json")), read_text_file(feeder.toStdString()));
}

TEST_F(CommandLine, ExportsReadableNames) {
    ASSERT_EQ(islet({"export-model", feeder, "day.lp", "--set", "day.network=linear"}).code, 0);
    EXPECT_THAT(read_text_file(path("day.lp")),
                AllOf(HasSubstr("battery.storage(23):"), HasSubstr("bus_18.v_squared(0)")));
}

TEST_F(CommandLine, AnInterruptExitsWith130AndStillPrintsAResult) {
    start_slow_run();
    kill(static_cast<int>(process.processId()), SIGINT);
    auto const [code, out, err] = finish();
    EXPECT_EQ(code, 130);
    EXPECT_EQ(parse_json(out)["status"], "cancelled");
}

TEST_F(CommandLine, TheHelperEndsWithItsParent) {
    int const helper = start_slow_run();
    process.kill();
    finish();
    auto const is_running = [&] { return std::ranges::count(solver_processes(any_parent), helper) > 0; };
    for (int waited = 0; waited < 1000 && is_running(); ++waited)
        QThread::msleep(10);
    EXPECT_FALSE(is_running());
}

TEST_F(CommandLine, AGermanLocaleChangesNoOutput) {
    QStringList const arguments{"run", feeder, "--json", "--set", "day.hours=6", "--set", "day.gap=0.001"};
    Json english = parse_json(islet(arguments).out);
    if (!use_german_locale())
        GTEST_SKIP() << "No German locale could be built.";
    Json german = parse_json(islet(arguments).out);
    english["seconds"] = german["seconds"] = 0;
    EXPECT_EQ(german, english);
}

} // namespace
} // namespace islet::test
