#include "tests/support/years.hpp"

namespace islet::test {
namespace {

/// 10 kW of critical load, in steps of four hours.
Project clinic(std::string const& equipment) {
    return changed(year_of(R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}],
        'loads': [{'id': 'ward', 'bus': 'a', 'p_kw': 10, 'critical': true}, {'id': 'laundry', 'bus': 'a', 'p_kw': 90}], )" +
                               equipment,
                           "'outage_hours': 24", "outage_survival"),
                   {"s.step_min=240"});
}

std::string const engine =
    "{'bus': 'a', 'p_max_kw': 20, 'energy_cost': 1, 'fuel_l_per_kwh': 0.3, 'fuel_l_per_h': 1, ";
std::string const store =
    R"('batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 250, 'charge_kw': 50, 'discharge_kw': 50,
    'charge_efficiency': 0.9, 'discharge_efficiency': 0.8, 'soc_min': 0.2, 'soc_initial': 0.8}])";

double surviving(Result const& result, int hours) {
    return number_in(table_of(result, "durations"), hours / 4, "probability");
}

TEST(OutageSurvival, LastsAsLongAsTheTank) {
    Result const result = run(clinic("'generators': [" + engine + "'id': 'g', 'tank_l': 170}]"));
    // 4 l an hour: 42.5 hours, of which 40 are whole steps.
    EXPECT_THAT(series(result, "system", "outage", "survived_h"), Each(40)) << said(result);
    EXPECT_EQ(surviving(result, 40), 1);
    EXPECT_EQ(surviving(result, 44), 0);
    EXPECT_NEAR(result.metrics.at("ended_by_fuel"), 1, 1e-9);
    EXPECT_THAT(result.page.verdict, HasSubstr("the fuel runs out"));
}

TEST(OutageSurvival, FindsABatteryAsNormalOperationLeavesIt) {
    // Idle at 80%, it has 150 kWh above its floor and delivers 120.
    EXPECT_THAT(series(run(clinic(store)), "system", "outage", "survived_h"), Each(12));

    // Trading, it is empty when the dear half of the day ends, and full when it begins.
    Project trading = changed(clinic(store), {"grid.rates=:::12:24:0.5", "store.soc_initial=0.2"});
    Result const result = run(trading);
    auto const& hours = series(result, "system", "outage", "survived_h");
    EXPECT_EQ(hours.at(600), 0);
    EXPECT_EQ(hours.at(603), 16);
    EXPECT_NEAR(result.metrics.at("ended_by_battery"), 1, 1e-9);
    EXPECT_EQ(run(changed(trading, {"s.standby_soc=0.6"})).metrics.at("least_survived_h"), 8);
}

TEST(OutageSurvival, LeavesAnIdleBatteryAloneWhateverTheGap) {
    for (char const* gap : {"s.gap=0.05", "s.gap=1e-7"}) {
        Project const project =
            changed(clinic(store), {"grid.rates=7:7::12:20:0.5", "store.soc_initial=1", gap});
        Result const result = run(project);
        auto const& soc = series(result, "batteries", "store", "soc");
        EXPECT_NEAR(*std::min_element(soc.begin(), soc.begin() + 1080), 1, 1e-6)
            << gap; // To the end of June.
        Result const lossless =
            run(changed(clinic(store), {"store.charge_efficiency=1", "store.discharge_efficiency=1",
                                        "s.outage_hours=20", gap}));
        EXPECT_GT(lossless.metrics.at("survival_probability"), 0.999) << gap;
    }
}

TEST(OutageSurvival, FollowsTheExponentialLawOfOneGenerator) {
    Result const result =
        run(clinic("'generators': [" + engine +
                   "'id': 'g', 'mtbf_h': 100, 'start_failure': 0.1, 'forced_outage_rate': 0.05}]"));
    for (int const hours : {4, 24, 168})
        EXPECT_NEAR(surviving(result, hours), 0.9 * 0.95 * std::exp(-hours / 100.0), 1e-3) << hours;
    EXPECT_NEAR(result.metrics.at("ended_by_breakdown"), 1 - surviving(result, 168), 1e-9);
    EXPECT_NEAR(number_in(table_of(result, "months"), 5, "probability"), 0.855 * std::exp(-0.24), 5e-3);
}

TEST(OutageSurvival, FollowsTheLawOfAColdSpare) {
    Project const project = changed(clinic("'generators': [" + engine + "'id': 'g', 'mtbf_h': 100}, " +
                                           engine + "'id': 'spare', 'mtbf_h': 100}]"),
                                    {"s.samples=64"});
    Result const result = run(project);
    // Each survives a step with chance p; the pair survives n steps with chance p^n (1 + n (1 - p)).
    double const p = std::exp(-0.04);
    for (int const steps : {6, 42})
        EXPECT_NEAR(surviving(result, 4 * steps), std::pow(p, steps) * (1 + steps * (1 - p)),
                    4 * result.metrics.at("standard_error"))
            << steps;
    EXPECT_EQ(run(project).metrics.at("survival_probability"), result.metrics.at("survival_probability"));
}

TEST(OutageSurvival, SavesFuelWithBatteriesFirst) {
    Project const project = changed(clinic(store +
                                           ", 'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', "
                                           "'rating_kw': 40, 'profile': 'day'}], 'generators': [" +
                                           engine + "'id': 'g', 'tank_l': 50}]"),
                                    {"s.priority=batteries_first"});
    EXPECT_EQ(run(project).metrics.at("least_survived_h"), 168);
    EXPECT_THAT(run(project).page.verdict, HasSubstr("Nothing runs out"));
}

TEST(OutageSurvival, NeedsPowerAndAUnitThatFormsTheGrid) {
    EXPECT_NEAR(run(changed(clinic(store), {"store.discharge_kw=9"})).metrics.at("ended_by_power"), 1, 1e-9);
    Project const sunny = clinic("'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 40}]");
    EXPECT_NEAR(run(sunny).metrics.at("ended_by_no_former"), 1, 1e-9);
    EXPECT_EQ(run(changed(sunny, {"pv.grid_forming=true"})).metrics.at("survival_probability"), 1);
}

TEST(OutageSurvival, CountsOnlyWhatLinesJoinToTheLoadAndTheirLosses) {
    Project project = changed(clinic("'generators': [" + engine + "'id': 'g', 'p_min_kw': 0}]"),
                              {"s.network=ac", "g.p_max_kw=10.1"});
    project.buses.push_back({{"shed"}, 0.4});
    project.generators[0].bus = "shed";
    project.lines.push_back({{{"cable"}, "a", "shed"}, 0.1});
    // 10 kW at 400 V lose about 63 W in 0.1 Ω, and four times as much in 0.4 Ω.
    EXPECT_EQ(run(project).metrics.at("survival_probability"), 1);
    EXPECT_EQ(run(changed(project, {"cable.r_ohm=0.4"})).metrics.at("survival_probability"), 0);
    EXPECT_THAT(said(run(changed(project, {"cable.r_ohm=1"}))),
                HasSubstr("In an outage, fed from its largest source: Bus 'a' falls"));
    EXPECT_EQ(run(changed(project, {"cable.switch=open"})).metrics.at("survival_probability"), 0);
}

TEST(OutageSurvival, NeedsACriticalLoad) {
    EXPECT_THAT(refusal([] { run(changed(clinic(store), {"ward.critical=false"})); }),
                HasSubstr("No load is critical"));
    EXPECT_THAT(refusal([] { run(changed(clinic(store), {"s.longest_h=12"})); }),
                HasSubstr("shorter than the outage of interest"));
}

TEST(OutageSurvival, LeadsWithCableChargingThatItsGeneratorCannotAbsorb) {
    Project project = changed(clinic("'generators': [" + engine + "'id': 'g'}]"), {"s.network=ac"});
    project.buses.push_back({{"b"}, 0.4});
    project.lines.push_back(
        project_of("'lines': [{'id': 'cable', 'from': 'a', 'to': 'b', 'r_ohm': 0.001, 'x_ohm': 0.001}]")
            .lines[0]);
    project.shunts = project_of("'shunts': [{'id': 'bank', 'bus': 'b', 'q_kvar': 40}]").shunts;
    Result const result = run(project);
    EXPECT_THAT(said(result),
                HasSubstr("give up to 40.0 kvar, and generators and inverters can absorb 15.0"));
    EXPECT_THAT(result.page.verdict, testing::StartsWith("In an outage the island breaks a limit"));
}

} // namespace
} // namespace islet::test
