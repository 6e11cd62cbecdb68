#include "studies/restoration/first_routes.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// Each step as "time action element: detail".
std::vector<std::string> order_of(Result const& result) {
    std::vector<std::string> steps;
    for (auto const& row : std::ranges::find(result.page.tables, "order", &Table::key)->rows)
        steps.push_back(std::get<std::string>(row[1]) + " " + std::get<std::string>(row[2]) + " " +
                        std::get<std::string>(row[3]) + ": " + std::get<std::string>(row[6]));
    return steps;
}

TEST(CrewOrder, OpensBeforeItClosesAndHandsOverBeforeARepair) {
    auto const steps = order_of(run(example("clinic-truck")));
    auto next = steps.begin();
    // Over the pass is 55 minutes, so four quarters of an hour.
    for (std::string const expected :
         {"12:00 Isolate valley line", "12:00 Open ford-farms", "12:00 Close tie", "13:00 Connect truck",
          "13:00 Form island truck", "13:00 Hold voltage truck: 1.000 p.u. at bus clinic",
          "18:00 Hand over truck", "18:00 Return to service valley line"}) {
        next = std::find_if(next, steps.end(),
                            [&](std::string const& step) { return step.starts_with(expected); });
        ASSERT_NE(next, steps.end()) << expected;
    }
}

TEST(FirstRoutes, FindTheStationAndThenTheMomentToLeave) {
    Project const project = example("clinic-truck");
    constexpr double depot = 0, forecourt = 3;
    std::vector<double> best;
    double least = 1e9;
    try_single_trips(project, project.studies[0], [&](Routes const& routes) {
        auto const& route = routes.at("truck");
        double const miss =
            std::abs(static_cast<double>(std::ranges::find(route, forecourt) - route.begin()) - 6);
        if (miss >= least)
            return false;
        least = miss;
        best = route;
        return true;
    });
    std::vector<double> expected{depot, depot, -1, -1, -1, -1};
    expected.resize(32, forecourt);
    EXPECT_EQ(best, expected);
}

TEST(RestorationPreview, StopKeepsAPlanAsGoodAsTheOneOnShow) {
    std::stop_source stop;
    std::optional<double> shown;
    Result const result = run(example("clinic-truck"), {stop.get_token(), {}, [&](auto const& preview) {
                                                            shown = preview->objective;
                                                            stop.request_stop();
                                                        }});
    ASSERT_TRUE(shown && result.objective) << said(result);
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_LE(*result.objective, *shown);
    EXPECT_GT(result.metrics.at("critical_restored_share"), 0.8);
}

} // namespace
} // namespace islet::test
