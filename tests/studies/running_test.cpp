#include "tests/support/matchers.hpp"

#include <csignal>
#include <future>

namespace islet::test {
namespace {

/// Runs the slow schedule, and does something once it has reported a plan.
Result interrupt_slow_schedule(std::function<void(std::stop_source&)> const& interruption) {
    std::stop_source stop;
    bool done = false;
    return run(slow_schedule(), {stop.get_token(), [&](Progress const& progress) {
                                     if (progress.objective && !std::exchange(done, true))
                                         interruption(stop);
                                 }});
}

TEST(Running, StopKeepsTheBestPlan) {
    Result const result = interrupt_slow_schedule([](std::stop_source& stop) { stop.request_stop(); });
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_TRUE(result.has_plan());
    EXPECT_GT(result.gap().value_or(0), 0);
    EXPECT_THAT(solver_processes(), IsEmpty());
}

TEST(Running, StopBeforeAnyPlanKeepsNothing) {
    std::stop_source stop;
    stop.request_stop();
    Result const result = run(slow_schedule(), {stop.get_token()});
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_FALSE(result.has_plan());
}

TEST(Running, ATimeLimitGivesAValidUnprovenPlan) {
    Project project = slow_schedule();
    project.studies[0].time_limit_s = 3;
    Result const result = run(project);
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_THAT(said(result), HasSubstr("The time limit of 3 s"));
}

TEST(Running, AKilledHelperFailsThatRunOnly) {
    Result const result = interrupt_slow_schedule([](std::stop_source&) {
        for (int const process : solver_processes())
            kill(process, SIGKILL);
    });
    EXPECT_EQ(result.status, Status::failed);
    EXPECT_FALSE(result.has_plan());
    EXPECT_THAT(said(result), HasSubstr("The solver process ended unexpectedly"));
    EXPECT_EQ(run(example("feeder-33-bus")).status, Status::optimal);
}

void expect_serial_answers_in_parallel(std::function<void()> const& between) {
    std::array const projects{example("feeder-33-bus"), example("campus")};
    std::array serial{run(projects[0]), run(projects[1])};
    between();
    auto other = std::async(std::launch::async, [&] { return run(projects[1]); });
    std::array parallel{run(projects[0]), other.get()};
    for (std::size_t index = 0; index < serial.size(); ++index) {
        parallel.at(index).seconds = serial.at(index).seconds;
        EXPECT_EQ(serial.at(index).status, Status::optimal);
        EXPECT_TRUE(parallel.at(index) == serial.at(index));
    }
}

TEST(Running, TwoAtOnceGiveTheirSerialAnswersBitForBit) {
    expect_serial_answers_in_parallel([] {});
}

TEST(Running, AGermanLocaleChangesNothing) {
    bool is_german = false;
    expect_serial_answers_in_parallel([&] { is_german = use_german_locale(); });
    if (!is_german)
        GTEST_SKIP() << "No German locale could be built.";
}

std::vector<std::string> example_names() {
    std::vector<std::string> names;
    for (std::string const folder : {"", "lessons/"})
        for (auto const& entry : std::filesystem::directory_iterator{source_path("projects/" + folder)})
            if (entry.path().extension() == ".json")
                names.push_back(folder + path_text(entry.path().stem()));
    std::ranges::sort(names);
    return names;
}

using Example = testing::TestWithParam<std::string>;

TEST_P(Example, HasNoProblemsAndEveryStudyGivesAResult) {
    Project const project = example(GetParam());
    EXPECT_EQ(said(check_project(project)), "");
    EXPECT_THAT(project.info.description, HasSubstr("synthetic"));
    ASSERT_FALSE(project.studies.empty());
    for (auto const& study : project.studies) {
        // One point stands for a sweep.
        RunControl const control{.sweep = {1, 100}};
        Result const result = run_study(project, study, control);
        EXPECT_TRUE(result.has_plan()) << study.id << ": " << said(result);
    }
}

INSTANTIATE_TEST_SUITE_P(Examples, Example, testing::ValuesIn(example_names()));

} // namespace
} // namespace islet::test
