#include "audit/design_audit.hpp"
#include "io/project_file.hpp"
#include "model/sizes.hpp"
#include "tests/support/years.hpp"

#include <QProcess>
#include <QRegularExpression>
#include <QTemporaryDir>

namespace islet::test {
namespace {

Size built(Result const& result, char const* id) {
    return size_of(result.additions, id).value_or(Size{-1, -1});
}

/// 10 kW day and night, PV that gives its rating by day, and a battery that loses a fifth when it charges.
std::string const solar_home = R"('loads': [{'id': 'home', 'bus': 'a', 'p_kw': 10, 'critical': true}],
    'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 1, 'profile': 'day'}],
    'batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 1, 'charge_kw': 1, 'discharge_kw': 1, 'charge_efficiency': 0.8,
                   'discharge_efficiency': 1, 'soc_min': 0.25, 'soc_initial': 0.5}])";
std::string const pv_and_store =
    R"('years': 10, 'discount_rate': 0, 'candidates': [{'element': 'pv', 'capital_per_kw': 1000},
    {'element': 'store', 'capital_per_kw': 100, 'capital_per_kwh': 500}])";

Project connected_home() {
    return year_of(solar_home + ", 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}]", pv_and_store);
}

TEST(LifecycleDesign, BillsTheWeekdaysOf2024) {
    Result const result = run(project_of(R"('start': '2024-01-01', 'buses': [{'id': 'a', 'kv': 0.4}],
        'profiles': [{'id': 'week', 'step_min': 1440, 'values': [1, 1, 1, 1, 1, 0, 0]}], 'loads': [{'id': 'l', 'bus': 'a', 'p_kw': 1, 'profile': 'week'}],
        'grids': [{'id': 'g', 'bus': 'a', 'buy_price': 0.1, 'rates': [{'days': 'weekdays', 'buy_price': 0.3}]}],
        'studies': [{'id': 's', 'kind': 'lifecycle_design', 'hours': 8784, 'years': 1, 'discount_rate': 0}])"));
    EXPECT_NEAR(result.metrics.at("imported_kwh"), 6288, 1e-6);
    EXPECT_NEAR(cost(result), 1886.40, 1e-6);
    EXPECT_NEAR(number_in(table_of(result, "bills"), 1, "bill"), 21 * 24 * 0.3, 1e-6);
}

TEST(LifecycleDesign, SizesAnIslandForItsNights) {
    Result const result = run(year_of(solar_home, pv_and_store));
    // A night takes 120 kWh: three quarters of 160 kWh, and 150 kWh to put back in 12 hours.
    EXPECT_EQ(result.status, Status::optimal) << said(result);
    EXPECT_NEAR(built(result, "pv").kw, 22.5, 2e-3);
    EXPECT_NEAR(built(result, "store").kw, 12.5, 2e-3);
    EXPECT_NEAR(built(result, "store").kwh, 160, 2e-2);
    EXPECT_FALSE(result.metrics.contains("irr"));
    EXPECT_THAT(said(result), HasSubstr("nothing to compare"));
}

TEST(LifecycleDesign, MatchesACashFlowWorkedOutByHand) {
    Result const result = run(
        changed(connected_home(), {"s.years=5", "s.discount_rate=0.1", "s.grid_escalation=0.05",
                                   "grid.fixed_charge=10", "grid.demand_charge=2", "pv.life_years=3",
                                   "pv.incentive=0.2", "pv.replacement_share=0.5", "pv.om_per_kw_year=20"}));
    ASSERT_NEAR(built(result, "pv").kw, 10, 1e-3);
    EXPECT_EQ(built(result, "store"), Size{});
    // The first bill is 4,380 for the nights, 240 for the peaks and 120 fixed; without PV, 4,380 more.
    std::vector const totals{8000.0, 4940.0, 5177.0, 10425.85, 5687.1425, 4294.832958};
    std::vector const savings{-8000.0, 4180.0, 4399.0, -371.05, 4870.3975, 6790.584042};
    Table const& flow = table_of(result, "cash_flow");
    ASSERT_EQ(flow.rows.size(), totals.size());
    for (std::size_t year = 0; year < totals.size(); ++year) {
        EXPECT_NEAR(number_in(flow, year, "total"), totals[year], 1e-2) << year;
        EXPECT_NEAR(number_in(flow, year, "saving"), savings[year], 1e-2) << year;
    }
    EXPECT_NEAR(cost(result), 31153.665, 1e-2);
    EXPECT_NEAR(result.metrics.at("net_present_value"), 6699.727, 1e-2);
    EXPECT_NEAR(result.metrics.at("lcoe"), 31153.665 / 3.790787 / 87600, 1e-6);
    EXPECT_NEAR(result.metrics.at("irr"), 0.372780, 1e-5);
    EXPECT_NEAR(result.metrics.at("payback_years"), 1 + 3820.0 / 4399, 1e-5);
}

TEST(LifecycleDesign, SaysNoneWhereThereIsNoReturn) {
    Result const result = run(changed(connected_home(), {"pv.capital_per_kw=9000"}));
    EXPECT_THAT(result.page.verdict, HasSubstr("Build nothing"));
    EXPECT_FALSE(result.metrics.contains("irr"));
    EXPECT_EQ(std::ranges::find(result.page.headlines, "IRR", &Headline::label)->value, "none");
}

TEST(LifecycleDesign, BuildsUpToNetZeroUnderNetMetering) {
    for (char const* span : {"monthly", "yearly"}) {
        Result const result = run(
            changed(connected_home(), {std::string{"grid.net_metering="} + span, "grid.sell_price=0.01"}));
        EXPECT_NEAR(built(result, "pv").kw, 20, 2e-3) << span << said(result);
        EXPECT_NEAR(cost(result), 20'000, 2) << span;
    }
}

TEST(LifecycleDesign, CarriesASummersSurplusOnlyWhenNettedByYear) {
    Project project =
        changed(connected_home(), {"pv.min_kw=20", "pv.max_kw=20", "grid.net_metering=monthly"});
    project.profiles[0] = {{"day"}, 1440, std::vector<double>(365)};
    std::fill_n(project.profiles[0].values.begin(), 181, 1); // January to June
    EXPECT_NEAR(run(project).metrics.at("first_year_bill"), 184 * 24, 1e-3);
    EXPECT_NEAR(run(changed(project, {"grid.net_metering=yearly"})).metrics.at("first_year_bill"), 3 * 24,
                1e-3);
}

TEST(LifecycleDesign, TakesAFeedInPriceAboveTheBuyPrice) {
    Result const result =
        run(changed(connected_home(), {"grid.buy_price=0.01", "grid.sell_price=0.05", "pv.max_kw=100"}));
    EXPECT_EQ(built(result, "pv").kw, 100);
    EXPECT_NEAR(cost(result), 100'000 + 43'800 * (10 * 0.01 - 90 * 0.05), 1e-2);
    EXPECT_EQ(result.status, Status::feasible);
}

TEST(LifecycleDesign, MeetsARenewableShareAndNoMore) {
    Result const result = run(changed(connected_home(), {"s.renewable_share=0.75"}));
    EXPECT_NEAR(result.metrics.at("renewable_share"), 0.75, 1e-4);
    EXPECT_NEAR(built(result, "store").kwh, 80, 2e-2);
    EXPECT_NEAR(built(result, "pv").kw, 16.25, 2e-3);
}

TEST(LifecycleDesign, ShedsNoMoreThanTheCap) {
    Result const result = run(changed(year_of(solar_home, pv_and_store),
                                      {"home.interruption_cost=0", "s.max_unserved_share=0.25"}));
    EXPECT_NEAR(result.metrics.at("unserved_share"), 0.25, 1e-4);
    EXPECT_NEAR(built(result, "store").kwh, 80, 2e-2);
}

TEST(LifecycleDesign, CarriesOnlyTheCriticalLoadThroughAnOutage) {
    Project project = changed(connected_home(), {"s.outage_start_h=8736", "s.outage_hours=36"});
    project.loads.push_back({{{"workshop"}, "a"}, 50, 0, {0, "night"}});
    // Two nights and the day between, over New Year. PV for the day's charge is cheaper than a second night's
    // store.
    Result const result = run(project);
    EXPECT_NEAR(built(result, "store").kwh, 160, 2e-2) << said(result);
    EXPECT_NEAR(built(result, "pv").kw, 22.5, 2e-3);
    EXPECT_NEAR(result.metrics.at("outage_served_kwh"), 360, 1e-6);

    project.generators.push_back({{{"engine"}, "a"}, 0, 10, 0, 5});
    project = changed(project, {"engine.fuel_l_per_kwh=0.25", "engine.tank_l=50", "pv.max_kw=10"});
    EXPECT_NEAR(built(run(project), "store").kwh, (240 - 200) / 0.75, 2e-2);
}

TEST(LifecycleDesign, BuildsSomethingToFormTheIsland) {
    // PV alone has the energy for an outage by day.
    for (char const* network : {"s.network=copper_plate", "s.network=ac"}) {
        Project const project =
            changed(connected_home(), {"s.outage_start_h=12", "s.outage_hours=12", network});
        Result const result = run(project);
        EXPECT_NEAR(built(result, "store").kw, 1, 1e-3) << network << said(result);
        EXPECT_NEAR(built(result, "store").kwh, 1, 1e-3);
        EXPECT_THAT(refusal([&] { run(changed(project, {"store.grid_forming=false"})); }),
                    HasSubstr("No unit can form the grid"));
    }
}

TEST(LifecycleDesign, BurnsNoFuelInAnIdleGeneratorAndWarnsOfWear) {
    Project project = connected_home();
    project.generators.push_back({{{"engine"}, "a"}, 0, 10, 0, 5});
    Result const result = run(changed(project, {"engine.fuel_l_per_h=2", "store.wear_cost=0.1"}));
    EXPECT_EQ(result.metrics.at("fuel_l"), 0);
    EXPECT_THAT(said(result), HasSubstr("wear cost of battery 'store'"));
}

TEST(LifecycleDesign, HoldsBusinessAsUsualToTheCapToo) {
    Result const result =
        run(changed(connected_home(), {"home.interruption_cost=0", "s.max_unserved_share=0.1"}));
    EXPECT_NEAR(result.metrics.at("baseline_net_present_cost"), 0.9 * 87'600, 1);
}

TEST(LifecycleDesign, SizesTheSameUnderAnyFixedChargeAndNeverLosesToBuildingNothing) {
    EXPECT_NEAR(built(run(changed(connected_home(), {"grid.fixed_charge=1e8", "s.gap=1e-3"})), "pv").kw, 10,
                0.02);
    EXPECT_THAT(run(changed(connected_home(), {"pv.capital_per_kw=4400", "s.gap=0.5"})).page.verdict,
                HasSubstr("Build nothing"));
}

TEST(LifecycleDesign, ReportsWhatWholeGeneratorsCostBeyondTheSizing) {
    Result const result = run(year_of(
        R"('loads': [{'id': 'base', 'bus': 'a', 'p_kw': 10}, {'id': 'works', 'bus': 'a', 'p_kw': 10, 'profile': 'day'}],
        'generators': [{'id': 'engine', 'bus': 'a', 'p_max_kw': 100, 'p_min_kw': 20, 'no_load_cost': 10, 'energy_cost': 0.2}])",
        "'years': 1, 'discount_rate': 0, 'candidates': [{'element': 'engine', 'capital_per_kw': 100}]"));
    // At 20 kW it costs 2 an hour. Sizing charges the nights for half of that.
    EXPECT_EQ(built(result, "engine").kw, 20);
    EXPECT_NEAR(cost(result), 2000 + 8760 * (2 + 15 * 0.2), 1e-3);
    EXPECT_NEAR(result.metrics.at("replay_difference"), 4380, 1e-2);
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_THAT(said(result), HasSubstr("lets generators run in part"));
}

TEST(LifecycleDesign, KeepsMinimumTimesAndRampsAcrossItsWindows) {
    Project project = changed(example("design-village"),
                              {"design.step_min=240", "design.renewable_share=null", "diesel.min_up_h=12",
                               "diesel.min_down_h=8", "diesel.start_cost=5", "diesel.ramp_kw_per_min=0.2"});
    Result const result = run(project);
    ASSERT_TRUE(result.has_plan()) << said(result);
    auto const& on = series(result, "generators", "diesel", "on");
    int runs = 0;
    for (auto start = std::ranges::find(on, 1); start != on.end(); ++runs) {
        auto const stop = std::find(start, on.end(), 0);
        EXPECT_TRUE(stop - start >= 3 || stop == on.end());
        start = std::find(stop, on.end(), 1);
    }
    EXPECT_GT(runs, 20);
}

/// 1,000 kW behind 10 Ω at 10 kV sag to 0.887 p.u.
Project weak_feeder() {
    Project project = year_of(
        R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}], 'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 10, 'x_ohm': 0}],
        'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 1000}], 'generators': [{'id': 'near', 'bus': 'a', 'p_max_kw': 1, 'energy_cost': 0.5}, {'id': 'far', 'bus': 'b', 'p_max_kw': 1, 'energy_cost': 0.5}])",
        "'candidates': [{'element': 'near', 'capital_per_kw': 100}, {'element': 'far', 'capital_per_kw': "
        "900}]");
    project.buses = {{{"a"}, 10}, {{"b"}, 10}};
    return changed(project, {"s.network=ac", "s.gap=1e-4"});
}

TEST(LifecycleDesign, SitesWhereTheVoltageNeedsIt) {
    // At 0.95 p.u. the line delivers 9.5 kV × 0.5 kV / 10 Ω = 475 kW; the lossless model allows 487.5 kW.
    Result const exact = run(weak_feeder());
    EXPECT_EQ(built(exact, "near").kw, 0) << said(exact);
    EXPECT_THAT(built(exact, "far").kw, AllOf(testing::Ge(525), testing::Le(527.5)));
    EXPECT_GE(std::ranges::min(series(exact, "buses", "b", "v_pu")), 0.95 - 1e-6);
    EXPECT_THAT(said(exact), HasSubstr("business as usual cannot keep every limit"));
    Result const linear = run(changed(weak_feeder(), {"s.network=linear"}));
    EXPECT_NEAR(built(linear, "far").kw, 512.5, 0.1);
    EXPECT_THAT(said(linear), HasSubstr("Replayed in the exact power flow: Bus 'b' falls"));
}

TEST(LifecycleDesign, SitesOnAFeederThatWouldCollapseWithoutIt) {
    // 50 Ω can deliver 500 kW at most, and 95 kW within the limit.
    Result const result = run(changed(weak_feeder(), {"line.r_ohm=50"}));
    EXPECT_THAT(built(result, "far").kw, AllOf(testing::Ge(905), testing::Le(907.5))) << said(result);
    EXPECT_THAT(said(result), HasSubstr("nothing to compare"));
}

TEST(LifecycleDesign, SaysWhichLimitNoSizeCanMeet) {
    Result const weak = run(changed(weak_feeder(), {"far.max_kw=300"}));
    EXPECT_EQ(weak.status, Status::infeasible);
    EXPECT_THAT(said(weak), HasSubstr("Bus 'b' falls to 0.924"));
    Result const short_of_sun = run(changed(connected_home(), {"s.renewable_share=0.75", "pv.max_kw=10"}));
    EXPECT_EQ(short_of_sun.status, Status::infeasible);
    EXPECT_THAT(said(short_of_sun), HasSubstr("renewable share is missed by about 22,000 kWh"));
}

TEST(LifecycleDesign, RanksEachMix) {
    Result const result = run(changed(connected_home(), {"store.capital_per_kwh=50", "s.rank_mixes=true"}));
    Table const& mixes = table_of(result, "mixes");
    ASSERT_EQ(mixes.rows.size(), 3);
    EXPECT_EQ(mixes.rows[0][0], Cell{"PV and battery"});
    EXPECT_NEAR(number_in(mixes, 0, "cost"), 22'500 + 1250 + 8000, 3);
    EXPECT_NEAR(number_in(mixes, 1, "cost"), 10'000 + 43'800, 3);
    EXPECT_EQ(mixes.rows[2][0], Cell{"Nothing new"});
    EXPECT_NEAR(number_in(mixes, 2, "cost"), 87'600, 1e-3);
}

TEST(LifecycleDesign, RefusesWhatCannotBeSized) {
    auto const refused = [](std::vector<std::string> const& changes) {
        return refusal([&] { run(changed(connected_home(), changes)); });
    };
    EXPECT_THAT(refused({"grid.sell_price=0.09"}),
                HasSubstr("The more of 'pv' is built, the less the design costs"));
    EXPECT_THAT(refused({"s.hours=24"}), HasSubstr("24 hours is not a year"));
    EXPECT_THAT(refused({"s.candidates=pvv:1"}), HasSubstr("Did you mean 'pv'?"));
    EXPECT_THAT(refused({"s.candidates=pv:1,pv:2"}), HasSubstr("listed twice"));
    EXPECT_THAT(refused({"pv.capital_per_kw=0"}), HasSubstr("free and has no limit"));
    EXPECT_THAT(refused({"pv.max_kwh=5"}), HasSubstr("stores no energy"));
    EXPECT_THAT(refused({"s.max_unserved_share=0.1"}), HasSubstr("No load may be shed"));
    EXPECT_THAT(refused({"s.outage_hours=12", "home.critical=false"}), HasSubstr("No load is critical"));
    EXPECT_THAT(refused({"s.outage_hours=5"}), HasSubstr("whole number of 720-minute steps"));
    EXPECT_THAT(refused({"grid.net_metering=monthly", "grid.sell_price=0.2"}),
                HasSubstr("netting them would lose money"));
}

TEST(LifecycleDesign, AppliesSizesAndNothingElse) {
    Project project = year_of(solar_home, pv_and_store);
    Result const result = run(project);
    project.batteries[0].soc_min = 0.1;
    project.batteries[0].inverter_kva = 2;
    Project const applied = result.applied_to(project);
    EXPECT_EQ(applied.batteries.at(0).capacity_kwh, built(result, "store").kwh);
    EXPECT_EQ(applied.batteries[0].soc_min, 0.1);
    EXPECT_NEAR(applied.batteries[0].inverter_kva.value_or(0), 25, 5e-3);
    project.renewables.clear();
    EXPECT_THAT(refusal([&] { result.applied_to(project); }), HasSubstr("no longer has 'pv'"));
}

TEST(LifecycleDesign, IsWithheldIfItsCostOrItsCycleIsWrong) {
    Project const project = changed(connected_home(), {"s.renewable_share=0.75"});
    Result const honest = run(project);
    auto const faults = [&](Result result) {
        result.messages = find_study_kind("lifecycle_design")->audit(project, project.studies[0], result);
        return said(result);
    };
    EXPECT_EQ(faults(honest), "");
    Result cheaper = honest, leaking = honest;
    cheaper.costs["capital"] -= 10;
    cheaper.objective = cost(honest) - 10;
    EXPECT_THAT(faults(cheaper), HasSubstr("does not cost what it reports"));
    leaking.series.at({"batteries", "store", "soc"}).back() -= 0.1;
    EXPECT_THAT(faults(leaking), HasSubstr("does not follow from its power"));
}

TEST(LifecycleDesign, AgreesWithTheUndividedYearSolvedByCbc) {
    Project const project = changed(example("design-hospital"),
                                    {"design.step_min=480", "design.network=copper_plate", "design.gap=1e-5",
                                     "design.renewable_share=0.322", "utility.net_metering=monthly"});
    QTemporaryDir const folder;
    write_text_file(path_from(folder.filePath("year.mps").toStdString()),
                    export_model(project, project.studies[0], ModelFormat::mps));
    QProcess cbc;
    cbc.start("cbc", {folder.filePath("year.mps"), "solve"});
    if (!cbc.waitForFinished(-1))
        GTEST_SKIP() << "cbc is not installed.";
    double const optimum = QRegularExpression{"Optimal objective (\\S+)"}
                               .match(cbc.readAllStandardOutput())
                               .captured(1)
                               .toDouble();
    Result const result = run(project);
    EXPECT_NEAR(cost(result), optimum, 3e-5 * optimum) << said(result);
    EXPECT_LE(result.bound.value_or(2 * optimum), optimum * (1 + 1e-7));
}

TEST(LifecycleDesign, GivesTheReferenceYearsCost) {
    auto const path = shared_path("cases/design-year.json");
    if (!path)
        GTEST_SKIP() << "../shared is absent.";
    Result const result = run(open_project(*path).project);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(cost(result), 5'739'792.9, 5740);
    EXPECT_LE(result.bound.value_or(1e9), 5'739'793);
}

TEST(LifecycleDesign, StopsWithoutAPlanBeforeItHasSizes) {
    std::stop_source stop;
    Result const result = run(connected_home(), {stop.get_token(), [&](Progress const& progress) {
                                                     if (progress.stage == "Building the model")
                                                         stop.request_stop();
                                                 }});
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_FALSE(result.has_plan());
    EXPECT_THAT(solver_processes(), IsEmpty());
}

} // namespace
} // namespace islet::test
