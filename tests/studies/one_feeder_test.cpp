#include "model/text.hpp"
#include "report/statements.hpp"
#include "teaching/explanation.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// The north takes 100 kW at 0.1 a kWh and the south 300 kW at 0.2, with next to no losses. No unit is worth
/// running for its energy, and the tie between them is open.
Project north_and_south(std::string const& kind) {
    return project_of(
        R"('buses': [{'id': 'n0', 'kv': 11}, {'id': 'n1', 'kv': 11, 'microgrid': 'farm'}, {'id': 's0', 'kv': 11},
                     {'id': 's1', 'kv': 11, 'microgrid': 'mill'}], 'microgrids': [{'id': 'farm'}, {'id': 'mill'}],
        'lines': [{'id': 'n', 'from': 'n0', 'to': 'n1', 'r_ohm': 0.001, 'x_ohm': 0.001},
                  {'id': 's', 'from': 's0', 'to': 's1', 'r_ohm': 0.001, 'x_ohm': 0.001},
                  {'id': 'tie', 'from': 'n1', 'to': 's1', 'r_ohm': 1, 'x_ohm': 1, 'switch': 'open'}],
        'grids': [{'id': 'north', 'bus': 'n0', 'buy_price': 0.1}, {'id': 'south', 'bus': 's0', 'buy_price': 0.2}],
        'loads': [{'id': 'homes', 'bus': 'n1', 'p_kw': 100}, {'id': 'works', 'bus': 's1', 'p_kw': 300}],
        'generators': [{'id': 'engine', 'bus': 'n1', 'p_max_kw': 50, 'energy_cost': 1},
                       {'id': 'turbine', 'bus': 's1', 'p_max_kw': 80, 'energy_cost': 1}],
        'studies': [{'id': 'study', 'hours': 1, 'kind': ')" +
        kind + "'}]");
}

Result run_on(Project& project, std::string const& grid) {
    project.studies[0].settings["grid"] = grid;
    return run(project);
}

using StudyOfOneFeeder = testing::TestWithParam<std::string>;

TEST_P(StudyOfOneFeeder, ListsTheGridsUntilOneIsNamed) {
    Project project = north_and_south(GetParam());
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("Name its grid: north or south."));
    EXPECT_THAT(refusal([&] { run_on(project, "east"); }),
                HasSubstr("There is no grid 'east'; the project has north and south."));
}

TEST_P(StudyOfOneFeeder, CoversThatFeederAloneAndSaysSo) {
    Project project = north_and_south(GetParam());
    if (GetParam() == "cluster_schedule")
        project.studies[0].settings["strategy"] = std::string{"cost_only"};
    EXPECT_NEAR(cost(run_on(project, "north")), 10, 0.01);
    Result const result = run_on(project, "south");
    EXPECT_NEAR(cost(result), 60, 0.01) << said(result);
    EXPECT_THAT(result.page.verdict, HasSubstr("Feeder of grid 'south' only"));
    EXPECT_THAT(said(result), HasSubstr("covers what grid 'south' feeds, which leaves out 2 buses"));
    // With no voltage at all, a bus is not drawn or reported as dead.
    EXPECT_EQ(result.series.find({"buses", "n1", "v_pu"}), nullptr);
    EXPECT_EQ(result.metrics.at("not_served_kwh"), 0);
    Compliance const compliance = Compliance::of(ReportedRun::of(islet::Run::of(project, result), project));
    EXPECT_EQ(compliance.buses_dead_at_times, 0);
    EXPECT_EQ(compliance.broken(), 0);
}

TEST_P(StudyOfOneFeeder, IsCheckedOnThatFeeder) {
    Project project = north_and_south(GetParam());
    Result result = run_on(project, "south");
    auto const faults = [&] {
        return find_study_kind(GetParam())->audit(project, project.studies[0], result);
    };
    EXPECT_THAT(faults(), IsEmpty());
    result.series.at({"grids", "south", "p_kw"})[0] -= 5;
    EXPECT_THAT(faults(), Not(IsEmpty()));
}

INSTANTIATE_TEST_SUITE_P(Kinds, StudyOfOneFeeder,
                         testing::Values("chance_schedule", "reserve_dispatch", "cluster_schedule"));

TEST(NamedFeeders, PoolReserveOnlyWithinThemselves) {
    Project project = north_and_south("chance_schedule");
    project.loads[0].forecast_error = project.loads[1].forecast_error = 0.1;
    Result const result = run_on(project, "south");
    EXPECT_THAT(series(result, "generators", "turbine", "reserve_kw"), is_near({1.6449 * 30}, 0.3));
    EXPECT_THAT(Explainer(project, std::make_shared<Result const>(result)).explain(0, "n1").price_text,
                HasSubstr("Bus 'n1' is outside this study"));

    // A copper plate that names none still pools the whole project.
    project.studies[0].settings.clear();
    project.studies[0].network = NetworkModel::copper_plate;
    EXPECT_THAT(series(run(project), "system", "reserve", "required_kw"),
                is_near({1.6449 * std::hypot(10, 30)}, 0.3));
}

TEST(NamedFeeders, NameWhatTheyCutThroughAndRefuseATripElsewhere) {
    Project project = north_and_south("reserve_dispatch");
    project.soft_open_points.push_back({{"link"}, "n1", "s1", 100});
    project.buses[1].microgrid = "mill";
    EXPECT_THAT(said(run_on(project, "south")),
                AllOf(HasSubstr("are left idle: link."),
                      HasSubstr("Microgrid 'mill' also has buses off this feeder")));
    project.studies[0].settings["trips"] = Records{{{"element", std::string{"engine"}}}};
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("of the feeder that is studied"));
}

} // namespace
} // namespace islet::test
