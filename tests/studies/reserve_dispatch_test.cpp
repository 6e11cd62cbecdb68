#include "studies/reserve_dispatch/dispatch_settings.hpp"
#include "studies/reserve_dispatch/step.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// The plan runs the unit at 60 kW and imports 40, up to the limit. `actual` has twelve values for the hour.
Project plant(std::vector<double> const& actual = std::vector(12, 1.0)) {
    Project project = project_of(R"('buses': [{'id': 'a', 'kv': 0.4}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1, 'import_limit_kw': 40, 'export_limit_kw': 0}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100, 'profile': 'actual', 'forecast': 1, 'forecast_error': 0.05, 'interruption_cost': 6}],
        'generators': [{'id': 'unit', 'bus': 'a', 'p_max_kw': 100, 'energy_cost': 0.3, 'reserve_cost': 0.02, 'ramp_kw_per_min': 4}],
        'profiles': [{'id': 'actual', 'step_min': 5, 'values': [1]}],
        'studies': [{'id': 's', 'kind': 'reserve_dispatch', 'hours': 1, 'real_time': 'recorded', 'sampled_days': 0}])");
    project.profiles[0].values = actual;
    return project;
}

/// The normal loss function is 0.04 = 0.2 kW / 5 kW at z = 1.3602.
constexpr double lower_kw = 5 * 1.3602;

Project microgrid(double sampled_days = 0) {
    Project project = example("low-voltage-14-bus");
    project.studies[0].settings["sampled_days"] = sampled_days;
    project.studies[0].settings.erase("trips");
    return project;
}

void trip(Project& project, std::string const& id, double after_h, double lasts_h) {
    project.studies[0].settings["trips"] =
        Records{{{"element", id}, {"after_h", after_h}, {"repaired_after_h", lasts_h}}};
}

TEST(ReserveDispatches, RaiseTheReserveInStepsAndShedBeyondTheUpperBoundary) {
    Result const result = run(plant({1, 1.05, 1, 1.1, 1, 1.3, 1, 1, 1, 1, 1, 1}));
    ASSERT_EQ(result.horizon.periods, 12) << said(result);
    EXPECT_NEAR(series(result, "system", "reserve", "required_kw")[0], lower_kw, 1e-3);
    EXPECT_NEAR(series(result, "system", "reserve", "upper_kw")[0], 20, 1e-6);
    auto const& held_kw = series(result, "system", "reserve", "held_kw");
    EXPECT_NEAR(held_kw[1], lower_kw, 1e-3);
    EXPECT_NEAR(held_kw[3], lower_kw + 3 * (20 - lower_kw) / 10, 1e-3);
    EXPECT_THAT(series(result, "generators", "unit", "p_kw"),
                is_near({60, 65, 60, 70, 60, 80, 60, 60, 60, 60, 60, 60}));
    EXPECT_NEAR(result.metrics.at("lnsp"), 10 / 1245.0, 1e-9);
    EXPECT_NEAR(result.metrics.at("fopp"), 0, 1e-9);
    EXPECT_NEAR(result.metrics.at("day_ahead_cost"), 0.3 * 60 + 0.1 * 40, 1e-6);
    EXPECT_NEAR(result.costs.at("deviation"), 0.05 * (25 + 100 + 400) / 12, 1e-6);
    EXPECT_NEAR(result.costs.at("adjustment"), 0.3 * 35 / 12, 1e-6);
    EXPECT_NEAR(result.costs.at("risk"), 6.0 * 10 / 12, 1e-6);
}

TEST(ReserveDispatches, HoldAFixedShareAndLeanOnTheGridBeyondIt) {
    Project project = plant({1, 1.1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1});
    project.studies[0].settings["reserve_rule"] = std::string{"fixed"};
    project.grids[0].import_limit_kw = 50;
    project.generators[0].p_min_kw = 53;
    project.generators[0].no_load_cost = 1;
    Result const result = run(project);
    EXPECT_THAT(series(result, "system", "reserve_down", "held_kw")[0], testing::DoubleNear(7, 1e-6));
    EXPECT_NEAR(series(result, "generators", "unit", "p_kw")[1], 67, 1e-6);
    EXPECT_NEAR(result.metrics.at("fopp"), std::sqrt(9 / (11 * 1600.0 + 43 * 43)), 1e-6);
    EXPECT_NEAR(result.costs.at("reserve"), 0.02 * 14, 1e-6);
}

TEST(ReserveDispatches, UseEverythingBeforeTheyShedFirmLoadAndSaySo) {
    Project project = plant({1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1.18, 1.5});
    project.loads[0].interruption_cost.reset();
    project.studies[0].settings["reserve_rule"] = std::string{"fixed"};
    Result const result = run(project);
    EXPECT_NEAR(series(result, "loads", "town", "p_kw")[10], 118, 1e-6);
    EXPECT_NEAR(series(result, "loads", "town", "p_kw")[11], 138, 1e-6);
    EXPECT_THAT(said(result), HasSubstr("1.0 kWh of load that may not be shed could not be served"));
}

TEST(ReserveDispatches, ReportWhatTheGridMustTakePastItsLimit) {
    Result const result = run(plant({1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.1}));
    EXPECT_NEAR(series(result, "grids", "grid", "p_kw")[11], -30, 1e-6);
    EXPECT_THAT(said(result), HasSubstr("goes 30.0 kW past its export limit at 00:55"));
}

TEST(ReserveDispatches, CommitMoreWhereTheLowerBoundaryExceedsTheUpperOrSaySo) {
    Project project = plant();
    project.generators[0].ramp_kw_per_min = 1;
    EXPECT_THAT(said(run(project)), HasSubstr("The upward reserve cannot be met in 1 period. At 00:00 it "
                                              "should be 6.8 kW, and the units can give 5.0 kW"));
    project.generators.push_back(project.generators[0]);
    project.generators[1].id = "spare";
    project.generators[1].ramp_kw_per_min = 5;
    project.generators[1].no_load_cost = 2;
    Result const result = run(project);
    EXPECT_THAT(said(result), Not(HasSubstr("cannot be met")));
    EXPECT_NEAR(result.metrics.at("day_ahead_cost"), 24, 1e-6);
}

TEST(ReserveDispatches, CoverAUnitsOutageAndCountOnlyItsSurvival) {
    Project project = plant();
    project.loads[0].forecast_error = 0;
    project.generators[0].forced_outage_rate = 0.004;
    Result const result = run(project);
    // 0.004 × (60 − R) = 0.2.
    EXPECT_NEAR(series(result, "system", "reserve", "required_kw")[0], 10, 1e-6);
    EXPECT_NEAR(series(result, "system", "reserve", "upper_kw")[0], 0.996 * 20, 1e-6);
}

TEST(ReserveDispatches, TripAUnitAtTheChosenTimeAndRampItBack) {
    Project project = plant();
    trip(project, "unit", 0.25, 0.25);
    Result const result = run(project);
    EXPECT_THAT(series(result, "generators", "unit", "p_kw"),
                is_near({60, 60, 60, 0, 0, 0, 20, 40, 60, 60, 60, 60}));
    EXPECT_THAT(
        said(result),
        HasSubstr("Generator 'unit' trips at 00:15, from a planned 60.0 kW, and is out for 15 minutes"));
    trip(project, "town", 2, 1);
    EXPECT_THAT(refusal([&] { run(project); }),
                AllOf(HasSubstr("only those can trip"), HasSubstr("Give an earlier time")));
}

TEST(ReserveDispatches, PriceTheLowestVoltageInVoltsAndAMissedFinalCharge) {
    Result const result = run(project_of(R"('buses': [{'id': 'a', 'kv': 0.4}, {'id': 'b', 'kv': 0.4}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 0.05, 'x_ohm': 0}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}],
        'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 100}],
        'batteries': [{'id': 'store', 'bus': 'b', 'capacity_kwh': 100, 'charge_kw': 20, 'discharge_kw': 20, 'charge_efficiency': 1,
                       'discharge_efficiency': 1, 'soc_initial': 0.5}],
        'studies': [{'id': 's', 'kind': 'reserve_dispatch', 'hours': 1, 'voltage_cost': 0.5, 'soc_cost': 0.15, 'sampled_days': 0}])"));
    // A kWh from the battery saves 0.1 and, by the voltage, another 0.06. V·(400 − V) = 80 kW × 0.05 Ω.
    EXPECT_NEAR(result.costs.at("soc_miss"), 0.15 * 20, 1e-6);
    EXPECT_NEAR(result.costs.at("voltage_deviation"), 0.5 * (200 - std::sqrt(200 * 200 - 4000)), 1e-6);
}

TEST(ReserveDispatches, CostOnlyTheFollowingOfThePlanWithNoErrorsOrOutages) {
    Project project = microgrid();
    for (auto& load : project.loads)
        load.forecast_error = 0;
    for (auto& unit : project.renewables)
        unit.forecast_error = 0;
    for (auto& unit : project.generators)
        unit.forced_outage_rate = 0;
    Result const ramping = run(project);
    EXPECT_EQ(ramping.costs.at("risk"), 0);
    EXPECT_NEAR(ramping.costs.at("reserve"), 0, 1e-4);
    EXPECT_GT(ramping.costs.at("deviation"), 1);
    for (auto& unit : project.generators)
        unit.ramp_kw_per_min.reset();
    project.batteries[0].ramp_kw_per_min.reset();
    EXPECT_NEAR(run(project).metrics.at("real_time_cost"), 0, 0.01);
}

TEST(ReserveDispatches, ChangeNoEarlierStepWhenALaterSampleChanges) {
    Project project = microgrid();
    project.studies[0].settings["real_time"] = std::string{"recorded"};
    Dice dice{3};
    Profile record{{"record"}, 5, std::vector<double>(288)};
    std::ranges::generate(record.values, [&] { return dice.between(0.3, 0.7); });
    project.profiles.push_back(record);
    project.renewables[1].forecast = project.renewables[1].profile;
    project.renewables[1].profile = {0, "record"};
    Result const first = run(project);
    constexpr int changed = 150;
    project.profiles.back().values[changed] = 0;
    trip(project, "battery", 20, 1);
    Result const second = run(project);
    for (auto const& each : first.series.all())
        EXPECT_TRUE(std::equal(each.values.begin(), each.values.begin() + changed,
                               second.series.at(each.key).begin()))
            << each.key.element << each.key.quantity;
    EXPECT_NE(series(first, "grids", "grid", "p_kw")[changed],
              series(second, "grids", "grid", "p_kw")[changed]);
}

TEST(ReserveDispatches, BalanceEveryStepAndKeepRampsAndChargeOnEveryNetwork) {
    for (auto const network : {NetworkModel::ac, NetworkModel::linear, NetworkModel::copper_plate}) {
        Project project = microgrid();
        project.studies[0].network = network;
        project.renewables[1].forecast_error = 0.2;
        Result const result = run(project);
        ASSERT_EQ(result.horizon.periods, 288) << said(result);
        std::vector<double> surplus_kw(288);
        for (auto const& [key, values, kind, labels] : result.series.all()) {
            if (key.quantity == "p_kw" && key.list != "lines")
                add_to(surplus_kw, values, key.list == "loads" ? -1 : 1);
            if (key.quantity == "loss_kw" && network == NetworkModel::ac)
                add_to(surplus_kw, values, -1);
        }
        EXPECT_THAT(surplus_kw, Each(testing::DoubleNear(0, 1e-6)));
        auto const &diesel_kw = series(result, "generators", "diesel", "p_kw"),
                   &battery_kw = series(result, "batteries", "battery", "p_kw");
        double energy_kwh = 100;
        for (int step = 0; step < 288; ++step) {
            EXPECT_LE(std::abs(diesel_kw[step] - diesel_kw[std::max(0, step - 1)]), 5 + 1e-6);
            EXPECT_LE(std::abs(battery_kw[step] - battery_kw[std::max(0, step - 1)]), 30 + 1e-6);
            energy_kwh -= battery_kw[step] * (battery_kw[step] > 0 ? 1 / 0.9274 : 0.9274) / 12;
            EXPECT_THAT(energy_kwh, AllOf(testing::Ge(40 - 1e-6), testing::Le(160 + 1e-6)));
        }
    }
}

TEST(ReserveDispatches, NeedMoreReserveAsTheForecastWorsens) {
    Project project = microgrid();
    project.studies[0].network = NetworkModel::copper_plate;
    double up_kwh = 0, down_kwh = 0;
    for (double const error : {0.0, 0.04, 0.08}) {
        project.renewables[1].forecast_error = error;
        Result const result = run(project);
        EXPECT_GT(result.metrics.at("reserve_required_kwh"),
                  std::exchange(up_kwh, result.metrics.at("reserve_required_kwh")));
        EXPECT_GT(result.metrics.at("reserve_down_required_kwh"),
                  std::exchange(down_kwh, result.metrics.at("reserve_down_required_kwh")));
    }
}

TEST(ReserveDispatches, KeepALimitOfTheNetworkThatAnErrorWouldBreak) {
    Project project = plant({1, 1.1, 1.4, 1, 1, 1, 1, 1, 1, 1, 1, 1});
    project.buses.push_back({{"b"}, 0.4});
    project.lines.push_back({{{"line"}, "a", "b", 115 / std::cos(std::numbers::pi / 8)}, 0, 1e-4});
    project.loads[0].bus = "b";
    project.grids[0].import_limit_kw.reset();
    Result const result = run(project);
    EXPECT_NEAR(series(result, "loads", "town", "p_kw")[1], 110, 1e-6);
    EXPECT_NEAR(series(result, "loads", "town", "p_kw")[2], 115, 0.01);
    project.loads[0].interruption_cost.reset();
    EXPECT_THAT(
        said(run(project)),
        HasSubstr("In 1 step, the first at 00:10, no unit or load that may be shed could keep the network"));
}

TEST(ReserveDispatches, CompareTheRulesAlikeOnAnyNumberOfThreads) {
    Project project = microgrid(12);
    project.studies[0].settings["threads"] = 1.0;
    Result const alone = run(project);
    project.studies[0].settings["threads"] = 3.0;
    Result const shared = run(project);
    EXPECT_EQ(alone.metrics, shared.metrics);
    EXPECT_TRUE(alone.page == shared.page);
    EXPECT_GT(number_in(table_of(alone, "rules"), 0, "fixed_margin"), 0);
    EXPECT_NEAR(number_in(table_of(alone, "layer_costs"), table_of(alone, "layer_costs").rows.size() - 1,
                          "boundaries"),
                cost(alone), 1e-9);
}

TEST(ReserveDispatches, SampleErrorsAndOutagesAtTheirStatedRates) {
    Project project = plant();
    project.grids[0].import_limit_kw = 0;
    project.generators[0].ramp_kw_per_min.reset();
    project.generators[0].p_max_kw = 200;
    project.studies[0].settings = {
        {"sampled_days", 3000.0}, {"fixed_share", 0.05}, {"error_memory_min", 0.0}};
    // Holding one deviation leaves 0.08332 deviations unserved, from the normal loss function.
    Result const errors = run(project);
    EXPECT_NEAR(errors.metrics.at("fixed_lnsp"), 0.05 * 0.08332, 2 * errors.metrics.at("fixed_lnsp_margin"));
    EXPECT_LT(errors.metrics.at("fixed_lnsp_margin"), 3e-4);
    project.loads[0].forecast_error = 0;
    project.generators[0].forced_outage_rate = 0.1;
    project.studies[0].settings["repair_h"] = 0.25;
    EXPECT_NEAR(run(project).metrics.at("fixed_lnsp"), 0.1, 0.012);
}

TEST(ReserveDispatches, PlanTheDayAheadByASwarm) {
    Project project = microgrid();
    project.studies[0].start_h = 15;
    project.studies[0].hours = 6;
    project.studies[0].settings.insert({{"method", std::string{"particle_swarm"}}, {"iterations", 10.0}});
    Result const result = run(project);
    double const exact = result.metrics.at("exact_cost");
    EXPECT_THAT(result.metrics.at("day_ahead_cost"),
                AllOf(testing::Ge(exact * (1 - 1e-4)), testing::Le(1.05 * exact)));
    EXPECT_FALSE(result.metrics.contains("day_ahead_bound"));
}

TEST(ReserveDispatches, RefuseAnIslandAndAStepThatDoesNotDivideThePeriod) {
    Project project = plant();
    project.grids.clear();
    project.studies[0].settings["dispatch_step_min"] = 7.0;
    EXPECT_THAT(refusal([&] { run(project); }),
                AllOf(HasSubstr("needs a grid"), HasSubstr("no whole number of 7-minute steps")));
}

TEST(ReserveDispatches, AreCheckedForRampsAndCosts) {
    Project project = plant({1, 1.15, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1});
    Result const result = run(project);
    Study const& study = project.studies[0];
    DispatchPrices prices = dispatch_prices(project, study);
    prices.deviation_per_kw2_h *= 1.01;
    project.generators[0].ramp_kw_per_min = 2;
    EXPECT_THAT(said(Result{.messages = audit_real_time(project, study, result, prices)}),
                AllOf(HasSubstr("ramps too fast at 00:05"), HasSubstr("does not cost what it reports")));
}

TEST(DispatchSteps, ShareReserveAtEqualMarginalCostWithinEachUnitsRange) {
    // 0.1·Δ + price is equal for the two units that are not at a limit.
    std::vector<StepResource> resources{
        {.kind = ResourceKind::generator, .price = 0.2, .high_kw = 100, .target_kw = 50},
        {.kind = ResourceKind::generator, .price = 0.6, .high_kw = 100, .target_kw = 50},
        {.kind = ResourceKind::battery, .low_kw = -3, .high_kw = 3},
        {.kind = ResourceKind::load, .low_kw = -123, .target_kw = -123, .error_kw = -23},
        {.low_kw = -100, .high_kw = 100}};
    EXPECT_NEAR(balance(resources, 0, {{ReserveBand{30, 30}, {}}, 1, 0.05}).called_kw, 23, 1e-9);
    EXPECT_THAT((std::vector{resources[0].p_kw, resources[1].p_kw, resources[2].p_kw, resources[4].p_kw}),
                is_near({62, 58, 3, 0}));
    EXPECT_NEAR(resources[0].reserve_kw[0], 12 + 7, 1e-9);
}

TEST(Schedules, ChargeMaintenanceApartAndKeepABatterysRamp) {
    Result const result = run(
        project_of(R"('buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price'}], 'profiles': [{'id': 'price', 'step_min': 60, 'values': [0.1, 1]}],
        'generators': [{'id': 'unit', 'bus': 'a', 'p_max_kw': 10, 'energy_cost': 0.05, 'maintenance_cost': 0.07}],
        'batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 100, 'charge_kw': 50, 'discharge_kw': 50, 'charge_efficiency': 1,
                       'discharge_efficiency': 1, 'soc_initial': 0.5, 'ramp_kw_per_min': 0.5}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 2}])"));
    EXPECT_THAT(series(result, "batteries", "store", "p_kw"), is_near({-15, 15}));
    EXPECT_NEAR(result.costs.at("maintenance"), 0.7, 1e-6);
}

TEST(ReserveDispatches, ShedNothingOnAPerfectForecast) {
    for (unsigned seed = 1; seed <= 20; ++seed) {
        Dice dice{seed};
        Project project = project_of(R"('buses': [{'id': 'a', 'kv': 0.4}, {'id': 'b', 'kv': 0.4}],
            'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 0.01, 'x_ohm': 0.01}],
            'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.2, 'import_limit_kw': 100}],
            'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 1, 'profile': 'use'}],
            'generators': [{'id': 'slow', 'bus': 'b', 'p_max_kw': 100, 'energy_cost': 0.3},
                           {'id': 'peaker', 'bus': 'b', 'p_min_kw': 10, 'p_max_kw': 60, 'energy_cost': 0.5, 'start_cost': 1, 'ramp_kw_per_min': 3}],
            'batteries': [{'id': 'store', 'bus': 'b', 'capacity_kwh': 30, 'charge_kw': 20, 'discharge_kw': 20, 'charge_efficiency': 0.95,
                           'discharge_efficiency': 0.95, 'soc_initial': 0.5, 'ramp_kw_per_min': 2}],
            'profiles': [{'id': 'use', 'step_min': 30, 'values': [1]}],
            'studies': [{'id': 's', 'kind': 'reserve_dispatch', 'hours': 6, 'sampled_days': 0}])");
        project.studies[0].network = seed % 2 == 0 ? NetworkModel::ac : NetworkModel::copper_plate;
        project.generators[0].ramp_kw_per_min = dice.between(0.5, 2);
        project.profiles[0].values.resize(12);
        std::ranges::generate(project.profiles[0].values, [&] { return dice.between(110, 220); });
        Result const result = run(project);
        ASSERT_TRUE(result.has_plan()) << seed << said(result);
        EXPECT_LT(result.metrics.at("not_served_kwh"), 1e-3) << seed;
    }
}

TEST(ReserveDispatches, HoldForLikeLoadsThatErrTogetherWhatOneLoadNeeds) {
    Project project = plant();
    project.loads[0].p_kw = 25;
    for (char const* id : {"b", "c", "d"})
        project.loads.emplace_back(Load{project.loads[0]}).id = id;
    EXPECT_THAT(said(run(project)),
                HasSubstr("to about 2.5 kW. If like units err together they come to 5.0 kW"));
    project = changed(project, {"s.error_correlation=1"});
    EXPECT_NEAR(series(run(project), "system", "reserve", "required_kw")[0], lower_kw, 1e-3);
    Result const sampled = run(changed(project, {"s.real_time=sampled"}));
    EXPECT_THAT(series(sampled, "loads", "b", "demand_kw"),
                is_near(series(sampled, "loads", "d", "demand_kw")));
}

TEST(ReserveDispatches, CompareTheRulesAtEqualReserve) {
    auto const metrics = run(microgrid(20)).metrics;
    EXPECT_NEAR(metrics.at("equal_fixed_held_kwh"), metrics.at("boundaries_held_kwh"),
                0.01 * metrics.at("boundaries_held_kwh"));
    EXPECT_LT(metrics.at("equal_difference_lnsp"), 0);
}

TEST(ReserveDispatches, RampFromAGeneratorsInitialOutput) {
    Result const result = run(changed(plant(), {"unit.initially_on=true", "unit.p_initial_kw=10"}));
    EXPECT_NEAR(series(result, "generators", "unit", "p_kw").at(0), 30, 1e-6) << said(result);
    EXPECT_NEAR(series(result, "generators", "unit", "p_kw").at(1), 50, 1e-6);
}

} // namespace
} // namespace islet::test
