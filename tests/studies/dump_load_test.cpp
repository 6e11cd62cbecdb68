#include "audit/audit.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// The diesel cannot run below 30 kW, and the load is 20.
Project lightly_loaded(std::string const& study) {
    return project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'homes', 'bus': 'a', 'p_kw': 20, 'interruption_cost': 5}],
        'generators': [{'id': 'diesel', 'bus': 'a', 'p_min_kw': 30, 'p_max_kw': 100, 'energy_cost': 0.3}],
        'dump_loads': [{'id': 'heater', 'bus': 'a', 'rating_kw': 15, 'energy_cost': 0.01}], 'studies': [{'id': 's', )" +
        study + "}]");
}

TEST(DumpLoads, LetAGeneratorRunBelowItsMinimumInEveryStudyThatTakesThem) {
    constexpr double hourly = 30 * 0.3 + 10 * 0.01;
    for (std::string const kind : {"schedule", "restoration", "hybrid_schedule", "chance_schedule"}) {
        Result const result = run(lightly_loaded("'hours': 2, 'kind': '" + kind + "'"));
        EXPECT_NEAR(cost(result), 2 * hourly, 1e-4) << kind;
        EXPECT_NEAR(result.metrics.at("dumped_kwh"), 20, 1e-4) << kind;
    }
    EXPECT_NEAR(cost(run(lightly_loaded(
                    "'kind': 'lifecycle_design', 'hours': 8760, 'years': 1, 'discount_rate': 0"))),
                8760 * hourly, 0.1);
}

TEST(DumpLoads, ThatAreTooSmallOrHaveFailedLeaveTheLoadDark) {
    EXPECT_NEAR(cost(run(changed(lightly_loaded("'kind': 'schedule', 'hours': 1"), {"heater.rating_kw=9"}))),
                20 * 5, 1e-6);
    EXPECT_NEAR(
        cost(run(lightly_loaded("'kind': 'restoration', 'hours': 1, 'faults': [{'element': 'heater'}]"))),
        20 * 5, 1e-6);
}

TEST(DumpLoads, TakeASurplusThatCouldBeCurtailedOnlyIfItsHeatIsWorthSomething) {
    Project project = changed(lightly_loaded("'kind': 'schedule', 'hours': 1"), {"heater.energy_cost=0"});
    project.renewables.push_back({{{"wind"}, "a"}, Resource::wind, 100});
    EXPECT_NEAR(run(project).metrics.at("dumped_kwh"), 0, 1e-6);
    EXPECT_NEAR(cost(run(changed(project, {"heater.energy_cost=-0.02"}))), -15 * 0.02, 1e-6);
}

TEST(DumpLoads, AreCountedOnWhenADesignSizesWindBesideADieselThatMustRun) {
    Project project = lightly_loaded(
        R"('kind': 'lifecycle_design', 'hours': 8760, 'years': 1, 'discount_rate': 0, 'require_grid_forming': true,
        'candidates': [{'element': 'wind', 'capital_per_kw': 500}])");
    project.profiles.push_back({{"days"}, 720, {1, 2.5}});
    project.loads[0].profile = {0, "days"};
    project.renewables.push_back({{{"wind"}, "a"}, Resource::wind, 1});
    // Only the 20 kW by which the day's load exceeds the diesel's minimum can be replaced.
    Result const result = run(project);
    EXPECT_NEAR(result.additions.renewables.at(0).rating_kw, 20, 0.1);
    EXPECT_NEAR(cost(result), 20 * 500 + 8760 * 30 * 0.3 + 4380 * 10 * 0.01, 100);
}

TEST(DumpLoads, HoldTheirSetPointInAPowerFlowAndWarnPastTheirRating) {
    Result const result =
        run(changed(lightly_loaded("'kind': 'power_flow', 'hours': 1"), {"heater.p_set_kw=25"}));
    EXPECT_NEAR(series(result, "generators", "diesel", "p_kw")[0], 45, 1e-6);
    EXPECT_THAT(said(result), HasSubstr("Dump load 'heater' draws 25.0 kW, past its limit of 15.0 kW"));
}

TEST(DumpLoads, AreAuditedForTheirRatingAndTheirCost) {
    Project const project = lightly_loaded("'kind': 'schedule', 'hours': 1");
    Result const result = run(project);
    auto const faults = [&](char const* change) {
        return said(Result{.messages = audit_plan(changed(project, {change}), project.studies[0], result)});
    };
    EXPECT_THAT(faults("heater.rating_kw=9"), HasSubstr("Dump load 'heater' is past its rating"));
    EXPECT_THAT(faults("heater.energy_cost=0.02"), HasSubstr("does not cost what it reports"));
}

} // namespace

} // namespace islet::test
