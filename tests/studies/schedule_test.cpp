#include "tests/support/matchers.hpp"

#include <fmt/format.h>

// Schedules on one bus, each small enough to solve on paper.
namespace islet::test {
namespace {

/// A load that follows `demand_kw`, hour by hour, and a profile called price.
Project site(std::vector<double> const& demand_kw, std::string const& members,
             std::vector<double> const& price = {0}) {
    return project_of(fmt::format(
        R"('buses': [{{'id': 'a', 'kv': 0.4}}], 'loads': [{{'id': 'load', 'bus': 'a', 'p_kw': 1, 'profile': 'demand'}}],
        'profiles': [{{'id': 'demand', 'step_min': 60, 'values': [{}]}}, {{'id': 'price', 'step_min': 60, 'values': [{}]}}],
        'studies': [{{'id': 's', 'kind': 'schedule', 'hours': {}, 'gap': 1e-7}}], {})",
        fmt::join(demand_kw, ","), fmt::join(price, ","), demand_kw.size(), members));
}

std::string const grid = "'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price'}], ";
std::string const battery =
    R"('batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 100, 'charge_kw': 50, 'discharge_kw': 50,
                                'charge_efficiency': 0.8, 'discharge_efficiency': 0.5, 'soc_initial': 0.5}])";

class OnEveryNetwork : public testing::TestWithParam<NetworkModel> {
protected:
    static Result plan(Project project) {
        project.studies[0].network = GetParam();
        return run(project);
    }
};

INSTANTIATE_TEST_SUITE_P(Schedule, OnEveryNetwork,
                         testing::Values(NetworkModel::copper_plate, NetworkModel::linear, NetworkModel::ac),
                         [](auto const& each) {
                             return each.param == NetworkModel::ac
                                        ? "Ac"
                                        : (each.param == NetworkModel::linear ? "Linear" : "CopperPlate");
                         });

TEST_P(OnEveryNetwork, FollowsTheMeritOrderAndPricesTheMarginalUnit) {
    Result const result =
        plan(site({40, 80}, R"('generators': [{'id': 'cheap', 'bus': 'a', 'p_max_kw': 50, 'energy_cost': 0.1},
                                                                {'id': 'dear', 'bus': 'a', 'p_max_kw': 50, 'energy_cost': 0.3}])"));
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(cost(result), 4 + 5 + 9, 1e-6);
    EXPECT_THAT(series(result, "buses", "a", "marginal_price"), is_near({0.1, 0.3}));
}

TEST_P(OnEveryNetwork, SharesQuadraticCostsAtEqualIncrements) {
    Result const result =
        plan(site({90}, R"('generators': [{'id': 'g', 'bus': 'a', 'p_max_kw': 100, 'quadratic_cost': 0.001},
                                                            {'id': 'h', 'bus': 'a', 'p_max_kw': 100, 'quadratic_cost': 0.002}])"));
    EXPECT_NEAR(cost(result), 3.6 + 1.8, 1e-5);
    EXPECT_THAT(series(result, "generators", "g", "p_kw"), is_near({60}, 0.1));
    EXPECT_THAT(series(result, "buses", "a", "marginal_price"), is_near({0.12}, 5e-4));
}

TEST_P(OnEveryNetwork, StorageEarnsTheSpreadLessItsLosses) {
    // 50 kW charged stores 40 kWh, which gives back 20.
    Result const result = plan(site({30, 30}, grid + battery, {0.1, 0.5}));
    EXPECT_THAT(series(result, "batteries", "store", "p_kw"), is_near({-50, 20}));
    EXPECT_THAT(series(result, "batteries", "store", "soc"), is_near({0.9, 0.5}));
    EXPECT_NEAR(cost(result), 8 + 5, 1e-6);
}

TEST_P(OnEveryNetwork, NeverChargesAndDischargesAtOnceToBurnPower) {
    EXPECT_NEAR(cost(plan(site({10}, grid + battery, {-1}))), -10, 1e-6);
}

TEST_P(OnEveryNetwork, NeverBuysAndSellsAtOnce) {
    // Selling 20 kW of PV at 0.5 beats curtailing it; buying to sell would beat both.
    Result const result =
        plan(site({10}, R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1, 'sell_price': 0.5}],
                                             'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 30}])"));
    EXPECT_NEAR(cost(result), -10, 1e-6);
}

TEST(Schedule, AConcaveCostLoadsOneUnitFully) {
    Result const result = run(site(
        {100},
        R"('generators': [{'id': 'g', 'bus': 'a', 'p_max_kw': 100, 'energy_cost': 0.3, 'quadratic_cost': -0.001},
                                                            {'id': 'h', 'bus': 'a', 'p_max_kw': 100, 'energy_cost': 0.25}])"));
    EXPECT_NEAR(cost(result), 30 - 10, 1e-6);
}

TEST(Schedule, AStartAllowsOneStepAndTheFirstPeriodIsFree) {
    std::string const unit = "'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 1, 'export_limit_kw': 0}], "
                             "'generators': [{'id': 'g', 'bus': 'a', 'p_min_kw': 40, 'p_max_kw': 100, "
                             "'ramp_kw_per_min': 0.5, 'energy_cost': 0.1}]";
    EXPECT_THAT(series(run(site({0, 100, 100, 100}, unit)), "generators", "g", "p_kw"),
                is_near({0, 40, 70, 100}));
    EXPECT_THAT(series(run(site({100, 100, 0}, unit)), "generators", "g", "p_kw"), is_near({70, 40, 0}));
}

TEST(Schedule, CommitmentEqualsEnumeration) {
    constexpr int hours = 7;
    for (unsigned seed = 0; seed < 12; ++seed) {
        Dice dice{seed};
        std::vector<double> price(hours);
        for (double& each : price)
            each = dice.between(0, 0.6);
        Project project = site(std::vector<double>(hours, 100),
                               grid + "'generators': [{'id': 'g', 'bus': 'a', 'p_min_kw': 50, 'p_max_kw': "
                                      "80, 'energy_cost': 0.25}]",
                               price);
        Generator& unit = project.generators[0];
        unit.no_load_cost = dice.between(0, 3);
        unit.start_cost = dice.between(-2, 8);
        unit.min_up_h = dice.below(4);
        unit.min_down_h = dice.below(4);
        unit.initially_on = dice.chance(0.5);

        double best = 1e9;
        for (unsigned pattern = 0; pattern < 1U << hours; ++pattern) {
            double total = 0, since_change = 99;
            bool was_on = unit.initially_on;
            for (int t = 0; t < hours; ++t, ++since_change) {
                bool const on = ((pattern >> t) & 1U) != 0;
                if (on != was_on) {
                    total += since_change < (was_on ? unit.min_up_h : unit.min_down_h)
                                 ? 1e9
                                 : (on ? unit.start_cost : 0);
                    since_change = 0;
                }
                total += 100 * price[t] +
                         (on ? unit.no_load_cost + (price[t] > 0.25 ? 80 : 50) * (0.25 - price[t]) : 0);
                was_on = on;
            }
            best = std::min(best, total);
        }
        Result const result = run(project);
        EXPECT_EQ(result.status, Status::optimal) << seed;
        EXPECT_NEAR(cost(result), best, 1e-4) << seed;
    }
}

TEST(Schedule, ChargesEachMonthsPeak) {
    Project project = site({10, 30, 20, 5}, "'grids': [{'id': 'grid', 'bus': 'a', 'demand_charge': 2}]");
    project.info.start = "2025-01-31 22:00";
    EXPECT_NEAR(run(project).costs.at("demand_charge"), 2 * 30 + 2 * 20, 1e-6);
}

TEST(Schedule, ShedsTheCheaperLoadAndKeepsItsPowerFactor) {
    Project project = site({60}, "'grids': [{'id': 'grid', 'bus': 'a', 'import_limit_kw': 100}]");
    project.loads.push_back({{{"pump"}, "a"}, 80, 40, {1}, 2, 0.5});
    Result const result = run(project);
    EXPECT_THAT(series(result, "loads", "pump", "q_kvar"), is_near({20}));
    EXPECT_NEAR(result.costs.at("interruption"), 80, 1e-6);
    EXPECT_NEAR(result.costs.at("tariff"), -20, 1e-6);
}

TEST(Schedule, AnyStepGivesTheSameCostOnHourlyData) {
    for (double const step_min : {5, 12, 20, 60}) {
        Project project = site({30, 30}, grid + battery, {0.1, 0.5});
        project.studies[0].step_min = step_min;
        EXPECT_NEAR(cost(run(project)), 13, 1e-6) << step_min;
    }
}

TEST(Schedule, AnIslandWithNoRunningFormerWarnsOrKeepsOneOn) {
    Project project = site({20}, R"('renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 50}],
                                    'generators': [{'id': 'g', 'bus': 'a', 'p_min_kw': 10, 'p_max_kw': 50, 'energy_cost': 0.3}])");
    EXPECT_THAT(said(run(project)), HasSubstr("No grid-forming unit runs"));
    project.studies[0].settings["require_grid_forming"] = true;
    EXPECT_NEAR(cost(run(project)), 3, 1e-6);
}

TEST_P(OnEveryNetwork, ExplainsMissingPowerByHourAndAmount) {
    Result const result =
        plan(site({90, 104.4, 102, 90}, "'generators': [{'id': 'g', 'bus': 'a', 'p_max_kw': 100}]"));
    EXPECT_EQ(result.status, Status::infeasible);
    EXPECT_THAT(said(result), HasSubstr("for 2 hours from 01:00, by 4.4 kW at 01:00 and 2.0 kW at 02:00"));
}

TEST(Schedule, ExplainsASurplusAndAnUnreachableStateOfCharge) {
    EXPECT_THAT(
        said(run(site({48}, "'generators': [{'id': 'g', 'bus': 'a', 'p_min_kw': 50, 'p_max_kw': 100}]"))),
        HasSubstr("More power is produced than can be used by 2.0 kW at 00:00"));
    Project project = site({10}, grid + battery);
    project.batteries[0].soc_final = 1;
    EXPECT_THAT(said(run(project)),
                HasSubstr("Battery 'store' ends below its final state of charge (100.0%) by 10.0 kWh"));
}

TEST(Schedule, RefusesEndlessTradeBetweenGrids) {
    Project project = site({1}, "'grids': [{'id': 'g', 'bus': 'a', 'buy_price': 0.1}, {'id': 'h', 'bus': "
                                "'a', 'buy_price': 0.3, 'sell_price': 0.2}]");
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("on the same bus"));
    project.studies[0].network = NetworkModel::copper_plate;
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("without limit"));
}

TEST(Schedules, RampFromAnInitialOutput) {
    Project const project = project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 1}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100}],
        'generators': [{'id': 'unit', 'bus': 'a', 'p_max_kw': 100, 'energy_cost': 0.1, 'ramp_kw_per_min': 0.5, 'initially_on': true, 'p_initial_kw': 20}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 3}])");
    EXPECT_THAT(series(run(project), "generators", "unit", "p_kw"), is_near({50, 80, 100}));
    EXPECT_THAT(
        series(run(changed(project, {"unit.p_initial_kw=90", "unit.energy_cost=2", "unit.p_min_kw=10"})),
               "generators", "unit", "p_kw"),
        is_near({60, 30, 0}));
    EXPECT_THAT(said(check_project(changed(project, {"unit.initially_on=false"}))),
                HasSubstr("Set initially_on"));
}

TEST(Schedules, SayByHowMuchLongStepsUnderstateADemandCharge) {
    Project const project = project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'grids': [{'id': 'grid', 'bus': 'a', 'demand_charge': 10}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100, 'profile': 'meter'}], 'profiles': [{'id': 'meter', 'step_min': 15, 'values': [0.8, 1.3, 1, 0.9]}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 2}])");
    EXPECT_THAT(said(run(project)), HasSubstr("pays about 300.00 more than the 1,000.00 counted"));
    EXPECT_THAT(said(run(changed(project, {"s.step_min=15"}))), IsEmpty());
}

TEST(Schedules, GiveTheEnergyAndTheLoadsOfAShortfall) {
    Result const result = run(project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'grids': [{'id': 'grid', 'bus': 'a', 'import_limit_kw': 70}],
        'loads': [{'id': 'ward', 'bus': 'a', 'p_kw': 100}, {'id': 'laundry', 'bus': 'a', 'p_kw': 50, 'interruption_cost': 1}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 4, 'step_min': 30}])"));
    EXPECT_THAT(
        said(result),
        HasSubstr(
            "by 30.0 kW throughout. That is 120.0 kWh in all. Load 'ward' may not be shed. Add generation"));
}

} // namespace
} // namespace islet::test
