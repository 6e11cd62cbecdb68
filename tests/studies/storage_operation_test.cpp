#include "optimise/solver.hpp"
#include "studies/storage_plan/arbitrage.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

TEST(Arbitrage, CostsWhatALinearProgramDoes) {
    for (unsigned seed = 1; seed <= 20; ++seed) {
        Dice dice{seed};
        double const size_kwh = dice.between(1, 10), start_kwh = dice.between(0, size_kwh);
        Arbitrage path{size_kwh, start_kwh, 48};
        Model model;
        Expr level = start_kwh;
        std::vector<std::pair<double, double>> prices;
        for (int t = 0; t < 48; ++t) {
            double const out_kwh = dice.between(0, 3), in_kwh = dice.between(0, 3),
                         sell = dice.between(-0.2, 1), buy = sell + dice.between(0, 0.3);
            path.begin_period(out_kwh);
            path.offer(out_kwh, sell);
            path.offer(in_kwh, buy);
            path.end_period();
            level += model.add_column({}, {0, in_kwh}, buy);
            level -= model.add_column({}, {0, out_kwh}, -sell);
            model.add_row({}, between(t == 47 ? start_kwh : 0, level, size_kwh));
            prices.emplace_back(buy, sell);
        }
        double paid = 0;
        for (std::size_t t = 0; double const kwh : path.finish(start_kwh)) {
            paid += kwh * (kwh > 0 ? prices[t].first : prices[t].second);
            ++t;
        }
        EXPECT_NEAR(paid, Solver{model}.solve_linear().objective, 1e-7) << seed;
    }
}

/// 1,000 kW of load, and 2,000 kW of PV for four hours a day, which export does not pay for.
Project solar_town() {
    return project_of(R"('buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 0.001, 'x_ohm': 0.001}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.2}], 'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 1000}],
        'renewables': [{'id': 'pv', 'bus': 'b', 'kind': 'pv', 'rating_kw': 2000, 'profile': 'sun'}],
        'profiles': [{'id': 'sun', 'step_min': 240, 'values': [0, 0, 0, 1, 0, 0]}],
        'equipment_types': [{'id': 'cell', 'kind': 'battery', 'capital_per_kwh': 200, 'charge_efficiency': 1,
                             'discharge_efficiency': 1, 'depth_of_discharge': 1, 'life_years': 10}],
        'studies': [{'id': 's', 'kind': 'storage_plan', 'hours': 48, 'most_kwh': 8000, 'discount_rate': 0}])");
}

TEST(OptimalStorage, StoresASurplusThatWouldBeGivenAwayOrCurtailed) {
    for (char const* limit : {"grid.export_limit_kw=9000", "grid.export_limit_kw=0"}) {
        Result const result = run(changed(solar_town(), {limit}));
        EXPECT_NEAR(result.metrics.at("built_kwh"), 4000, 10) << limit;
        EXPECT_NEAR(result.metrics.at("saving"), 3650 * 4000 * 0.2 - 800'000, 2000) << limit;
        EXPECT_EQ(result.metrics.at("violation_hours"), 0) << limit;
    }
    EXPECT_THAT(run(changed(solar_town(), {"s.operation=rule"})).page.verdict,
                HasSubstr("under the thesis's rule"));
}

TEST(OptimalStorage, GoesBehindALineThatForcesCurtailment) {
    // Exports pay as much as imports, so only what the line cannot carry is worth storing: 400 kW for four
    // hours.
    Result const result =
        run(changed(solar_town(), {"grid.sell_price=0.2", "town.p_kw=400", "line.rating_kva=1200"}));
    ASSERT_EQ(result.additions.batteries.size(), 1) << said(result);
    EXPECT_EQ(result.additions.batteries[0].bus, "b");
    EXPECT_NEAR(result.metrics.at("built_kwh"), 1600, 16);
    EXPECT_NEAR(result.metrics.at("curtailed_kwh_without"), 2 * 1600, 2);
    EXPECT_EQ(result.metrics.at("violation_hours"), 0);
}

TEST(OptimalStorage, ShavesAPeakThatBreaksALimitAndSaysWhatThatCosts) {
    Project project =
        changed(solar_town(), {"pv.rating_kw=0", "grid.import_limit_kw=800", "town.profile=sun"});
    Result const result = run(project);
    EXPECT_NEAR(result.metrics.at("built_kwh"), 4 * 200, 8) << said(result);
    EXPECT_EQ(result.metrics.at("violation_hours"), 0);
    EXPECT_THAT(result.page.verdict, HasSubstr("to keep the limits, at a net cost"));
    EXPECT_THAT(run(changed(project, {"s.mend_limits=false"})).page.verdict,
                testing::StartsWith("The feeder breaks a limit in 8 of 48"));

    // A generator that stands does that instead.
    project.generators.emplace_back(Generator{{{"engine"}, "b"}}).p_max_kw = 300;
    project.generators[0].energy_cost = 0.3;
    Result const helped = run(project);
    EXPECT_EQ(helped.metrics.at("built_kwh"), 0);
    EXPECT_NEAR(series(helped, "generators", "engine", "p_kw")[12], 200, 0.2);
}

TEST(OptimalStorage, EarnsOnlyWhatAGeneratorThatStandsLeavesIt) {
    Project project = changed(solar_town(), {"grid.export_limit_kw=0"});
    project.generators.emplace_back(Generator{{{"engine"}, "b"}}).p_max_kw = 1000;
    project.generators[0].energy_cost = 0.08;
    Result const result = run(project);
    EXPECT_NEAR(result.metrics.at("saving"), 3650 * 4000 * 0.08 - 800'000, 2000) << said(result);
    EXPECT_NEAR(result.costs.at("fuel"), 3650 * 16'000 * 0.08, 4000);
}

TEST(OptimalStorage, StillPaysWhereItsOwnLossesWouldPassAnImportLimit) {
    Dice dice{1};
    Project project = changed(solar_town(), {"pv.rating_kw=0", "line.r_ohm=3", "grid.import_limit_kw=1500",
                                             "s.hours=2400", "b.v_min_pu=0.8"});
    Profile& price = project.profiles.emplace_back(Profile{{"price"}, 60, std::vector<double>(2400)});
    std::ranges::generate(price.values, [&] { return dice.between(0, 0.4); });
    project.grids[0].buy_price = {0, "price"};
    project.sites.push_back({{{"yard"}, "b"}});
    Result const result = run(changed(project, {"s.only_at_sites=true"}));
    EXPECT_GT(result.metrics.at("saving"), 1e6) << said(result);
    EXPECT_LE(std::ranges::max(series(result, "grids", "grid", "p_kw")), 1500.001);
}

TEST(OptimalStorage, ChargesAtANegativePriceOnlyWithWhatCurtailingLeavesOfTheImportLimit) {
    Project project = changed(solar_town(), {"grid.import_limit_kw=1500", "cell.capital_per_kwh=800"});
    project.profiles.push_back({{"price"}, 240, {0.2, 0.2, 0.2, -0.1, 0.2, 0.2}});
    project.grids[0].buy_price = project.grids[0].sell_price = {0, "price"};
    // A kWh that is paid for being taken earns 1,095 in all, and one of free PV only 730.
    Result const result = run(project);
    EXPECT_NEAR(result.metrics.at("built_kwh"), 4 * 500, 30) << said(result);
    EXPECT_EQ(result.metrics.at("violation_hours"), 0);
}

TEST(OptimalStorage, CurtailsWhereExportsCostMoney) {
    Result const result = run(changed(solar_town(), {"grid.sell_price=-0.05", "cell.capital_per_kwh=5000"}));
    EXPECT_NEAR(series(result, "renewables", "pv", "p_kw")[12], 1000, 1e-6);
    EXPECT_NEAR(result.costs.at("day_ahead"), 3650 * 20 * 1000 * 0.2, 1e-3);
}

} // namespace
} // namespace islet::test
