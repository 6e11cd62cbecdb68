#include "tests/support/matchers.hpp"
#include "tests/support/synthetic_feeders.hpp"

#include <thread>

// Studies of several steps, which Stop or the time limit ends between or within those.
namespace islet::test {
namespace {

Project short_study(std::string const& kind) {
    Project project = synthetic_study(kind, 33);
    project.studies[0].start_h = 15;
    project.studies[0].hours = 4;
    return project;
}

/// Lets the whole time limit pass at the first report of a stage.
Result out_of_time_at(Project project, std::string const& stage) {
    constexpr double limit_s = 3;
    project.studies[0].time_limit_s = limit_s;
    auto const end = std::chrono::steady_clock::now() + std::chrono::duration<double>{limit_s + 0.1};
    return run(project, {.on_progress = [&](Progress const& progress) {
                   if (progress.stage.starts_with(stage))
                       std::this_thread::sleep_until(end);
               }});
}

TEST(ChanceCutShort, KeepsThePlanAndCountsTheSamplesThatItDrew) {
    Project project = short_study("chance_schedule");
    project.studies[0].settings["samples"] = 1e7;
    Result const late = out_of_time_at(project, "Sampling");
    EXPECT_EQ(late.status, Status::optimal);
    ASSERT_TRUE(late.metrics.contains("samples")) << said(late);
    EXPECT_LT(late.metrics.at("samples"), 1e6);
    EXPECT_NEAR(late.metrics.at("lowest_confidence"), 0.95, 0.01);
    EXPECT_THAT(said(late),
                HasSubstr("The time limit of 3 s ended the study before all the samples were drawn"));

    Result const stopped = stopped_at(project, "Sampling");
    EXPECT_EQ(stopped.status, Status::cancelled);
    EXPECT_EQ(cost(stopped), cost(late));
    EXPECT_FALSE(stopped.metrics.contains("lowest_confidence"));
}

TEST(ChanceCutShort, SaysWhichPointsOfTheCurveAreMissing) {
    Project project = short_study("chance_schedule");
    project.studies[0].settings["confidence_curve"] = true;
    Result const result = out_of_time_at(project, "Tracing");
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(table_of(result, "confidence_curve").rows[0][3], Cell{"Not solved in time"});
    EXPECT_THAT(said(result), HasSubstr("before the cost curve was complete"));
}

TEST(SwarmCutShort, LeavesAPlan) {
    for (char const* kind : {"chance_schedule", "reserve_dispatch"}) {
        Project project = short_study(kind);
        project.studies[0].settings["method"] = std::string{"particle_swarm"};
        Result const result = stopped_at(project, kind[0] == 'c' ? "Searching" : "Planning", true);
        EXPECT_EQ(result.status, Status::cancelled);
        EXPECT_TRUE(result.has_plan()) << kind;
        EXPECT_THAT(said(result), HasSubstr("so this is the exact method's"));
    }
}

TEST(ReserveCutShort, ComparesTheRulesOnTheDaysThatWereRun) {
    Project project = short_study("reserve_dispatch");
    project.studies[0].settings.insert({{"sampled_days", 1.0}, {"threads", 1.0}});
    Result const one_day = run(project);
    project.studies[0].settings["sampled_days"] = 50.0;
    Result const late = out_of_time_at(project, "Dispatching the sampled");
    EXPECT_EQ(late.status, Status::feasible);
    EXPECT_THAT(said(late), HasSubstr("so the rules are compared on 1 day"));
    auto expected = one_day.metrics;
    std::erase_if(expected, [](auto const& metric) { return metric.first.starts_with("equal_"); });
    EXPECT_EQ(late.metrics, expected);

    Result const stopped = stopped_at(project, "Dispatching the sampled");
    EXPECT_EQ(stopped.status, Status::cancelled);
    EXPECT_EQ(cost(stopped), cost(one_day));
}

TEST(HybridCutShort, KeepsTheDayAheadPlanAndDoesNotCallItCorrected) {
    Project project = short_study("hybrid_schedule");
    Result const stopped = stopped_at(project, "Planning the day ahead", true);
    EXPECT_EQ(stopped.status, Status::cancelled);
    ASSERT_TRUE(stopped.has_plan()) << said(stopped);
    EXPECT_EQ(cost(stopped), stopped.metrics.at("day_ahead_cost"));
    EXPECT_FALSE(stopped.metrics.contains("adjustment_cost"));
    EXPECT_THAT(stopped.page.verdict, HasSubstr("before any correction in real time"));

    project.studies[0].settings["compare_forecasts"] = true;
    Result const late = out_of_time_at(project, "Comparing");
    EXPECT_EQ(late.status, Status::feasible);
    EXPECT_TRUE(late.metrics.contains("adjustment_cost"));
    EXPECT_THAT(said(late), HasSubstr("ended the study before the forecast models were compared"));
}

TEST(HybridCutShort, TakesTheCentralPlanIfTheAreasHaveNotAgreed) {
    Project project = short_study("hybrid_schedule");
    double const central_cost = run(project).metrics.at("day_ahead_cost");
    project.studies[0].settings["method"] = std::string{"admm"};
    Result const result = out_of_time_at(project, "ADMM");
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_THAT(said(result), HasSubstr("so the day-ahead plan is the central one"));
    EXPECT_NEAR(result.metrics.at("day_ahead_cost"), central_cost, 1e-6);
}

TEST(ClusterCutShort, MakesAPlanOfTheUpperLevelsBest) {
    Project project = short_study("cluster_schedule");
    for (char const* stage : {"Setting the exchange", "Dispatching the microgrids"}) {
        Result const result = stopped_at(project, stage);
        EXPECT_EQ(result.status, Status::cancelled);
        EXPECT_TRUE(result.has_plan()) << stage << ": " << said(result);
        EXPECT_THAT(said(result), HasSubstr("It was stopped before the strategies were compared"));
    }
    project.studies[0].settings.insert({{"method", std::string{"genetic"}}, {"compare_strategies", false}});
    Result const bred = stopped_at(project, "Breeding");
    EXPECT_EQ(bred.status, Status::cancelled);
    EXPECT_TRUE(bred.has_plan()) << said(bred);
}

} // namespace
} // namespace islet::test
