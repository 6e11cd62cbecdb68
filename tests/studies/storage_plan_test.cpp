#include "io/equipment_types.hpp"
#include "model/additions.hpp"
#include "studies/storage_plan/market.hpp"
#include "tests/support/exhaustive_storage.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/nodal_flow.hpp"

#include <numbers>

namespace islet::test {
namespace {

/// Days of four periods: cheap, middling, dear, middling.
class StorageMarket : public testing::Test {
protected:
    Trading trade(double capacity_kwh, double depth) {
        auto const settings = StorageSettings::of(project.studies[0]);
        Market const market{project, settings, Horizon::of(project.info, project.studies[0])};
        return market.trade_by_rule({{&project.equipment_types.back(), 0, capacity_kwh, depth}});
    }
    void set(char const* key, Value value) { project.studies[0].settings[key] = std::move(value); }

    Project project = project_of(R"('buses': [{'id': 'a', 'kv': 11}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price', 'imbalance_buy_price': 0.5,
                   'imbalance_sell_price': 0.05}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100}],
        'equipment_types': [{'id': 'cell', 'kind': 'battery', 'capital_per_kwh': 100, 'charge_efficiency': 1,
                             'discharge_efficiency': 1, 'depth_of_discharge': 0.8}],
        'profiles': [{'id': 'price', 'step_min': 360, 'values': [0.1, 0.2, 0.3, 0.2]},
                     {'id': 'expected', 'step_min': 360, 'values': [1, 1, 1, 1]},
                     {'id': 'actual', 'step_min': 360, 'values': [1, 1.05, 1, 0.8]}],
        'studies': [{'id': 's', 'kind': 'storage_plan', 'hours': 24, 'step_min': 360, 'discount_rate': 0,
                     'years': 1, 'operation': 'rule', 'reserve_calls': 0}])");
};

TEST_F(StorageMarket, ShiftsItsDepthFromDearToCheapAndPaysForItsLosses) {
    EXPECT_THAT(trade(120, 0.5).p_kw[0], is_near({-10, 0, 10, 0}));
    EXPECT_NEAR(trade(120, 0.5).costs.day_ahead, 365 * 6 * (110 * 0.1 + 200 * 0.2 + 90 * 0.3), 1e-6);
    project.equipment_types[0].charge_efficiency = 0.9;
    project.equipment_types[0].discharge_efficiency = 0.8;
    Trading const lossy = trade(120, 0.5);
    EXPECT_THAT(lossy.p_kw[0], is_near({-10, 0, 7.2, 0}));
    EXPECT_NEAR(lossy.costs.imbalance, 365 * 6 * 2.8 * 0.5, 1e-6);
}

TEST_F(StorageMarket, CoversForecastErrorsAndIsCreditedForASurplus) {
    project.loads[0].profile = {0, "actual"};
    project.loads[0].forecast = {0, "expected"};
    // Half the charge covers the second period, so the third is 5 kW short; 10 of the last 20 kW fit in.
    Trading const trading = trade(120, 0.5);
    EXPECT_THAT(trading.p_kw[0], is_near({-10, 5, 5, -10}));
    EXPECT_NEAR(trading.costs.imbalance, 365 * 6 * (5 * 0.5 - 10 * 0.05), 1e-6);
}

TEST_F(StorageMarket, ADayOfNegativePricesStillBuysWhenCheapest) {
    project.profiles[0].values = {-0.3, -0.2, -0.1, -0.2};
    EXPECT_THAT(trade(120, 0.5).p_kw[0], is_near({-10, 0, 10, 0}));
}

TEST_F(StorageMarket, AWornBatteryIsReplacedAndWhatIsLeftIsCredited) {
    // Half a cycle a day wears it out in four years.
    project.equipment_types[0].cycle_life = 730;
    set("years", 10.0);
    set("discount_rate", 0.1);
    Trading const trading = trade(120, 0.5);
    EXPECT_NEAR(trading.cycles_a_year[0], 182.5, 1e-9);
    EXPECT_NEAR(trading.costs.investment, 12'000 * (1 + std::pow(1.1, -4) + std::pow(1.1, -8)), 1e-6);
    EXPECT_NEAR(trading.costs.residual_value, -6000 * std::pow(1.1, -10), 1e-6);
}

TEST_F(StorageMarket, ReserveCallsWearTheBattery) {
    set("reserve_price", 0.01);
    set("reserve_calls", 100.0);
    EXPECT_NEAR(trade(120, 0.5).cycles_a_year[0], 182.5 + 100 * 0.3, 1e-9);
}

TEST_F(StorageMarket, MatchesTable44OfTheThesis) {
    add_equipment_type(project, load_catalogue(), "Lithium-ion");
    project.grids[0].buy_price = {0.1};
    set("years", 10.0);
    set("discount_rate", 0.05);
    set("reserve_price", 0.01);
    StorageCosts const costs = trade(459.37, 0.789).costs;
    EXPECT_NEAR(costs.investment, 135'974, 0.5);
    EXPECT_NEAR(costs.om, 70'943, 0.5);
    EXPECT_NEAR(costs.fast_reserve, -1437, 0.5);
}

/// Four weeks on a random feeder, with forecast errors, imbalance prices and two chemistries.
Project storage_instance(unsigned seed) {
    Dice dice{seed};
    Project project = random_feeder(dice, 6, false);
    Project const terms = project_of(R"('equipment_types': [
            {'id': 'cheap', 'kind': 'battery', 'capital_per_kwh': 200, 'cycle_life': 2500, 'om_per_kwh_year': 10,
             'charge_efficiency': 0.9, 'discharge_efficiency': 0.9, 'depth_of_discharge': 0.7},
            {'id': 'lasting', 'kind': 'battery', 'capital_per_kwh': 430, 'cycle_life': 9000, 'om_per_kwh_year': 10}],
        'studies': [{'id': 's', 'kind': 'storage_plan', 'hours': 672, 'scenario_days': 8, 'reserve_price': 0.02,
                     'most_kwh': 1500}])");
    project.equipment_types = terms.equipment_types;
    project.equipment_types[1].capital_per_kwh = dice.between(380, 620);
    project.studies = terms.studies;
    project.profiles = {{{"actual"}}, {{"expected"}}, {{"price"}}, {{"short"}}};
    for (int t = 0; t < 672; ++t) {
        double const swing = std::sin(2 * std::numbers::pi * (t % 24 - 10) / 24);
        project.profiles[1].values.push_back(0.7 + 0.25 * swing);
        project.profiles[0].values.push_back(0.7 + 0.25 * swing + dice.between(-0.06, 0.06));
        project.profiles[2].values.push_back(0.15 + 0.06 * swing + dice.between(-0.02, 0.02));
        project.profiles[3].values.push_back(project.profiles[2].values.back() * dice.between(1.5, 2.5));
    }
    for (auto& load : project.loads) {
        load.p_kw = dice.between(100, 400);
        load.profile = {0, "actual"};
        load.forecast = {0, "expected"};
    }
    for (auto& line : project.lines)
        line.r_ohm = dice.between(0.5, 3);
    for (auto& bus : project.buses)
        bus.v_min_pu = 0.85;
    project.grids[0].buy_price = {0, "price"};
    project.grids[0].imbalance_buy_price = {0, "short"};
    project.grids[0].imbalance_sell_price = {0.02};
    return project;
}

TEST(StoragePlan, SavesWithinOnePercentOfExhaustiveSearchOnNineSeedsOfTen) {
    for (unsigned instance = 1; instance <= 2; ++instance) {
        Project project =
            changed(storage_instance(instance), {instance == 1 ? "s.operation=rule" : "s.operation=optimal"});
        double const best = exhaustive_saving(project, 50, 10);
        ASSERT_GT(best, 0);
        int close = 0;
        for (int seed = 1; seed <= 10; ++seed) {
            project.studies[0].seed = seed;
            close += run(project).metrics.at("saving") >= 0.99 * best ? 1 : 0;
        }
        EXPECT_GE(close, 9) << "instance " << instance;
    }
}

TEST(StoragePlan, ItsLossesAreThoseOfAnIndependentPowerFlow) {
    Project project = storage_instance(1);
    project.studies[0].hours = 48;
    project.studies[0].settings["discount_rate"] = 0.0;
    Result const result = run(project);
    ASSERT_EQ(result.status, Status::feasible) << said(result);
    Battery const& battery = result.additions.batteries.at(0);
    double paid = 0;
    for (int t = 0; t < 48; ++t) {
        Project hour = project;
        for (auto& load : hour.loads) {
            load.p_kw *= project.profiles[0].values[t];
            load.q_kvar *= project.profiles[0].values[t];
        }
        hour.loads.push_back(
            {{{"battery"}, battery.bus}, -series(result, "batteries", battery.id, "p_kw")[t]});
        double loss_kw = solve_nodal_flow(hour).supply_kva.real();
        for (auto const& load : hour.loads)
            loss_kw -= load.p_kw;
        paid += loss_kw * project.profiles[2].values[t];
    }
    EXPECT_NEAR(result.costs.at("losses"), paid * 87'600 / 48, 1e-6 * result.costs.at("losses"));
    EXPECT_EQ(result.costs.size(), 9);
    EXPECT_EQ(result.page.bus_map.values.size(), 6);
    EXPECT_THAT(said(check_project(with_additions(project, result.additions))), IsEmpty());
}

TEST(StoragePlan, BuildsNothingWhereNoBatteryPays) {
    Project project = storage_instance(1);
    for (auto& type : project.equipment_types)
        type.capital_per_kwh = 50'000;
    Result const result = run(project);
    EXPECT_THAT(result.additions.batteries, IsEmpty());
    EXPECT_NEAR(result.metrics.at("saving"), 0, 1e-7 * cost(result));
    EXPECT_THAT(result.page.verdict, HasSubstr("Build nothing"));
}

TEST(StoragePlan, KeepsToSitesAndMoreBatteriesSaveNoLess) {
    Project project = changed(storage_instance(2), {"s.operation=rule"});
    double const alone = run(project).metrics.at("saving");
    project.studies[0].settings["batteries"] = 2.0;
    Result const pair = run(project);
    EXPECT_GE(pair.metrics.at("saving"), alone);
    project.sites.push_back({{{"substation"}, "0"}});
    project.studies[0].settings["only_at_sites"] = true;
    Result const sited = run(project);
    EXPECT_THAT(sited.additions.batteries, AllOf(Not(IsEmpty()), Each(testing::Field(&Battery::bus, "0"))));
    EXPECT_LT(sited.metrics.at("saving"), pair.metrics.at("saving"));
}

TEST(StoragePlan, NeverBreaksALimitThatHeldWithoutIt) {
    Project project = storage_instance(1);
    auto const peak_kw = [](Result const& result) {
        return std::ranges::max(series(result, "grids", "grid", "p_kw"));
    };
    Project unaided = project;
    unaided.studies[0] = single_power_flow();
    unaided.studies[0].hours = 672;
    double const limit_kw = peak_kw(run(unaided)) + 1;
    // Power is cheap at the peak, so that trading alone would raise it.
    for (double& price : project.profiles[2].values)
        price = 0.3 - price;
    project.equipment_types[0].capital_per_kwh = 20;
    ASSERT_GT(peak_kw(run(project)), limit_kw);
    project.grids[0].import_limit_kw = limit_kw;
    Result const result = run(project);
    EXPECT_LE(peak_kw(result), limit_kw + 1e-2);
    EXPECT_EQ(result.metrics.at("violation_hours"), 0);
}

TEST(StoragePlan, SaysWhichLimitNoBatteryMends) {
    Project project = storage_instance(1);
    project.buses[1].v_min_pu = 0.9999;
    Result const result = run(project);
    EXPECT_THAT(result.page.verdict, testing::StartsWith("The feeder breaks a limit in 672 of 672"));
    EXPECT_THAT(said(result),
                AllOf(HasSubstr("bus '1' falls to"), HasSubstr("No storage was found that mends")));
}

TEST(StoragePlan, ComparesItsSearchesAndRepeatsExactly) {
    Project project = storage_instance(1);
    project.studies[0].settings["compare_searches"] = true;
    Result const result = run(project);
    EXPECT_EQ(table_of(result, "searches").rows.size(), 3);
    EXPECT_TRUE(run(project).page == result.page);
}

TEST(StoragePlan, SaysWhatItLacks) {
    auto const after = [&](auto spoil) {
        Project spoilt = storage_instance(1);
        spoil(spoilt);
        return refusal([&] { run(spoilt); });
    };
    EXPECT_THAT(after([](Project& p) { p.equipment_types.clear(); }), HasSubstr("no type of battery"));
    EXPECT_THAT(after([](Project& p) { p.equipment_types[0].capital_per_kwh.reset(); }),
                HasSubstr("capital_per_kwh"));
    EXPECT_THAT(
        after([](Project& p) { p.equipment_types[0].most_units = p.equipment_types[1].most_units = 0; }),
        HasSubstr("most_units 0"));
    EXPECT_THAT(after([](Project& p) { p.studies[0].hours = 30; }), HasSubstr("multiple of 24"));
    EXPECT_THAT(after([](Project& p) { p.profiles[1].values.resize(500); }),
                HasSubstr("Shorten the study to 480 hours"));
}

} // namespace
} // namespace islet::test
