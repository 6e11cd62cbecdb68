#include "audit/reserve_audit.hpp"
#include "formulation/copper_plate.hpp"
#include "formulation/devices.hpp"
#include "formulation/reserve.hpp"
#include "studies/chance_schedule/net_load.hpp"
#include "studies/common/operate.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// 100 kW with a deviation of 10 kW, for an hour. At 95% a normal error needs 1.6449 deviations.
Project town(std::string const& units) {
    return project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100, 'forecast_error': 0.1}],
        'studies': [{'id': 's', 'kind': 'chance_schedule', 'hours': 1, 'step_kw': 0.01}],)" +
        units);
}
constexpr double needed_kw = 16.45;

Project island(NetworkModel network = NetworkModel::copper_plate) {
    Project project = example("island-microturbines");
    project.studies[0].network = network;
    project.studies[0].settings = {{"step_kw", 2.5}, {"samples", 0.0}};
    return project;
}

TEST(ChanceSchedules, StartASecondUnitToHoldTheQuantile) {
    Result const result = run(town(
        R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 110, 'energy_cost': 0.2, 'reserve_cost': 0.01},
        {'id': 'spare', 'bus': 'a', 'p_max_kw': 50, 'energy_cost': 0.5, 'no_load_cost': 3, 'reserve_cost': 0.05}])"));
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_THAT(series(result, "system", "reserve", "required_kw"), is_near({needed_kw}));
    EXPECT_THAT(series(result, "generators", "base", "reserve_kw"), is_near({10}));
    EXPECT_NEAR(cost(result), 20 + 3 + 0.01 * 10 + 0.05 * (needed_kw - 10), 1e-4);
}

TEST(ChanceSchedules, DoNotRoundThousandsOfSmallLoadsBesideALargePlant) {
    Project project = town(R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 9000}],
        'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 90000, 'profile': 'sun', 'forecast_error': 0.1}],
        'profiles': [{'id': 'sun', 'step_min': 60, 'values': [0, 0.02]}])");
    project.loads[0].p_kw = 2;
    project.loads.resize(2500, project.loads[0]);
    for (std::size_t number = 0; number < project.loads.size(); ++number)
        project.loads[number].id += std::to_string(number);
    project.studies[0].hours = 2;
    project.studies[0].settings.clear();
    Result const result = run(project);
    // At night 2,500 deviations of 0.2 kW add up to 10 kW.
    EXPECT_NEAR(series(result, "system", "reserve", "required_kw")[0], needed_kw, 0.15);
    EXPECT_THAT(series(result, "loads", "town7", "p_kw"), is_near({2, 2}));
    EXPECT_THAT(series(result, "system", "net_load", "sigma_kw"), is_near({10, std::hypot(10, 180)}, 0.2));
    EXPECT_THAT(series(result, "system", "reserve", "confidence"), is_near({0.95, 0.95}, 0.01));

    project.studies[0].hours = 1;
    project.studies[0].settings["confidence"] = 1.0;
    EXPECT_NEAR(series(run(project), "system", "reserve", "required_kw")[0], 2500 * 6 * 0.2, 0.25);
}

TEST(ChanceSchedules, LimitABatteryByItsPowerItsInverterAndItsEnergy) {
    Project project = town(R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 200, 'reserve_cost': 1}],
        'batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 100, 'charge_kw': 12, 'discharge_kw': 12, 'charge_efficiency': 1,
                       'discharge_efficiency': 0.8, 'soc_min': 0.2, 'soc_initial': 0.9}])");
    EXPECT_NEAR(cost(run(project)), needed_kw - 12, 1e-4);
    project.batteries[0].inverter_kva = 11;
    EXPECT_NEAR(cost(run(project)), needed_kw - 11, 1e-4);
    project.batteries[0].soc_initial = 0.3;
    EXPECT_NEAR(cost(run(project)), needed_kw - 0.8 * 10, 1e-4);
}

TEST(ChanceSchedules, CountATruckOnlyAtAStation) {
    Project project = town(R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 200, 'reserve_cost': 1}],
        'road_nodes': [{'id': 'yard'}, {'id': 'gate', 'bus': 'a'}], 'roads': [{'id': 'road', 'from': 'yard', 'to': 'gate', 'travel_min': 50}],
        'trucks': [{'id': 'truck', 'start': 'yard', 'capacity_kwh': 100, 'charge_kw': 50, 'discharge_kw': 50, 'charge_efficiency': 1,
                    'discharge_efficiency': 1, 'soc_initial': 0.9}])");
    project.studies[0].hours = 2;
    EXPECT_THAT(series(run(project), "trucks", "truck", "reserve_kw"), is_near({0, needed_kw}));
}

TEST(ChanceSchedules, GiveTheHighestConfidenceThatCanBeMet) {
    Project project = town(R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 110.004}])");
    Result const result = run(project);
    EXPECT_EQ(result.status, Status::infeasible);
    // Φ(1.0005), since the bin of 110 kW ends at 110.005.
    EXPECT_NEAR(result.metrics.at("highest_confidence"), 0.841466, 1e-5);
    EXPECT_THAT(said(result), AllOf(HasSubstr("The highest that can is 84.146%"),
                                    HasSubstr("Reserve falls short of what the confidence requires by 6.4")));
    project.studies[0].settings["confidence"] = result.messages[0].fix.values.at(0).second;
    EXPECT_EQ(run(project).status, Status::optimal);

    project.generators[0].p_max_kw = 90;
    EXPECT_THAT(said(run(project)),
                AllOf(HasSubstr("Supply falls short of demand by 10.0 kW"), Not(HasSubstr("highest"))));
}

TEST(ChanceSchedules, MatchThePapersBigMForm) {
    Project project = island();
    Study& study = project.studies[0];
    study.start_h = 9;
    study.hours = 4;
    study.gap = 1e-7;
    study.settings["step_kw"] = 10.0;
    RunControl const control;
    NetLoad const net_load{{project, study, control}, *normal_topologies(project, study)[0], 10};
    Operation operation{net_load.expected(), study, Purpose::plan, control};
    formulate_devices(operation);
    auto const held_kw = hold_spinning_reserve(operation);
    formulate_copper_plate(operation);
    operation.finish();
    Scope const scope = operation.scope({});
    for (int t = 0; t < operation.periods; ++t) {
        Sequence const& sequence = net_load.sequences()[t];
        Expr covered;
        for (std::size_t u = 0; u < sequence.probabilities().size(); ++u) {
            constexpr double big_m = 1000;
            Var const w = scope.binary("w", t);
            Expr const margin = 1 / big_m * (held_kw[t] - (sequence.kw_at(u) - sequence.mean_kw()));
            scope.require("at_least", t, w >= margin);
            scope.require("at_most", t, w <= 1 + margin);
            covered += sequence.probabilities()[u] * w;
        }
        scope.require("confidence", t, covered >= 0.95);
    }
    SearchResult const found = search(operation.model, {}, search_options(study), control);
    ASSERT_EQ(found.ending, Ending::proven);
    EXPECT_NEAR(cost(run(project)), found.plan->objective, 1e-3);
}

TEST(ChanceSchedules, AchieveTheirConfidenceInEveryHourWithAFineStep) {
    Project project = island();
    project.studies[0].settings = {{"step_kw", 0.05}, {"samples", 1e5}};
    EXPECT_THAT(series(run(project), "system", "reserve", "confidence"),
                Each(testing::DoubleNear(0.95, 3.5 * std::sqrt(0.95 * 0.05 / 1e5))));
    project.studies[0].settings["step_kw"] = 10.0;
    EXPECT_THAT(said(run(project)), HasSubstr("The sequences round to 10 kW; take a finer step"));
}

TEST(ChanceSchedules, NeverCostLessAtAHigherConfidence) {
    Project project = island();
    project.studies[0].gap = 1e-7;
    project.studies[0].settings["confidence_curve"] = true;
    Result const traced = run(project);
    Table const& curve = table_of(traced, "confidence_curve");
    ASSERT_EQ(curve.rows.size(), 12);
    project.studies[0].settings.erase("confidence_curve");
    double before = 0;
    for (std::size_t row = 0; row < 11; ++row) {
        project.studies[0].settings["confidence"] = number_in(curve, row, "confidence_percent") / 100;
        double const own = cost(run(project));
        EXPECT_NEAR(number_in(curve, row, "cost"), own, 1e-3);
        EXPECT_GE(own, before - 1e-4);
        before = own;
    }
    EXPECT_GT(before, number_in(curve, 0, "cost") + 10);
    EXPECT_EQ(curve.rows.back().back(), Cell{"Cannot be met"});
}

TEST(ChanceSchedules, PayForLossesAndWarnIfCalledReserveBreaksALimit) {
    Project project = island(NetworkModel::linear);
    double const lossless = cost(run(project));
    project.studies[0].network = NetworkModel::ac;
    project.lines[1].rating_kva = 220;
    Result const result = run(project);
    EXPECT_GT(cost(result), lossless + 0.26 * result.metrics.at("losses_kwh") / 2);
    EXPECT_THAT(said(result), HasSubstr("If all the reserve is called: Line 'main-town'"));
}

TEST(ChanceSchedules, FlyASeededSwarmThatIsNeverCalledOptimal) {
    Project project = island();
    project.studies[0].start_h = 6;
    project.studies[0].hours = 6;
    project.studies[0].settings.insert({{"method", std::string{"particle_swarm"}}, {"iterations", 15.0}});
    Result const result = run(project);
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_FALSE(result.bound);
    EXPECT_NEAR(cost(result), result.metrics.at("exact_cost"), 0.05 * cost(result));
    EXPECT_TRUE(run(project).series == result.series);
    auto const& costs = std::ranges::find(result.page.charts, "swarm", &Chart::id)->traces[0].values;
    EXPECT_TRUE(std::ranges::is_sorted(costs, std::greater{}));
    EXPECT_NEAR(costs.back(), cost(result), 1e-2);
}

TEST(ChanceSchedules, SayWhatTheyCannotTakeAsGiven) {
    Project project = town(R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 200}],
        'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 50, 'profile': 0.99, 'forecast_error': 0.3}])");
    EXPECT_THAT(said(run(project)), HasSubstr("Renewable 'pv' is so near its rating"));
    project.studies[0].settings["step_kw"] = 1e-4;
    EXPECT_THAT(refusal([&] { run(project); }),
                AllOf(HasSubstr("step_kw"), HasSubstr("Take a step of 0.005 kW or more")));
    project.studies[0].settings["step_kw"] = 70.0;
    EXPECT_THAT(said(run(project)), HasSubstr("Take a finer step than 70 kW"));
    project.buses.push_back({{"b"}, 0.4});
    project.generators.push_back({{{"far"}, "b"}, 0, 10});
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("cannot share reserve"));
}

TEST(ChanceSchedules, AreCheckedForReserveThatIsShortOrCannotBeDelivered) {
    Project const project = town(R"('generators': [{'id': 'base', 'bus': 'a', 'p_max_kw': 120}])");
    Result result = run(project);
    auto const faults_with = [&](double kw) {
        result.series.at({"generators", "base", "reserve_kw"})[0] = kw;
        return said(Result{.messages = audit_chance_schedule(project, project.studies[0], result)});
    };
    EXPECT_EQ(faults_with(18), "");
    EXPECT_THAT(faults_with(16), HasSubstr("holds too little reserve"));
    EXPECT_THAT(faults_with(21), HasSubstr("holds reserve that it cannot deliver"));
}

} // namespace
} // namespace islet::test
