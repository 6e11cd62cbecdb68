#include "audit/audit.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// Energy costs 0.1 from 02:00 to 04:00, 0.2 from 22:00 to midnight, and otherwise 0.5.
Project depot(std::string const& load, std::string const& study = "'kind': 'schedule'",
              std::string const& more = "") {
    return project_of(R"('buses': [{'id': 'a', 'kv': 0.4}, {'id': 'b', 'kv': 0.4}],
        'lines': [{'id': 'cable', 'from': 'a', 'to': 'b', 'r_ohm': 0.01, 'x_ohm': 0.01}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price'}],
        'profiles': [{'id': 'price', 'step_min': 120, 'values': [0.5, 0.1, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.2]},
                     {'id': 'every_other_day', 'step_min': 1440, 'values': [1, 0.5]}],
        'flexible_loads': [{'id': 'vans', 'bus': 'b', 'p_max_kw': 20, )" +
                      load + "}], " + more + "'studies': [{'id': 's', 'network': 'linear', " + study + "}]");
}

constexpr char const* overnight = "'energy_kwh': 60, 'from_h': 18, 'to_h': 6";

std::vector<double> const& drawn_kw(Result const& result) {
    return series(result, "flexible_loads", "vans", "p_kw");
}

TEST(FlexibleLoads, TakeTheCheapestHoursOfTheirWindow) {
    Result const result = run(depot("'energy_kwh': 50, 'from_h': 1, 'to_h': 8"));
    EXPECT_NEAR(cost(result), 40 * 0.1 + 10 * 0.5, 1e-6);
    EXPECT_NEAR(drawn_kw(result)[0], 0, 1e-9);
    EXPECT_NEAR(result.metrics.at("served_kwh"), 50, 1e-6);
}

TEST(FlexibleLoads, JoinTheTwoEndsOfANightInAStudyOfWholeDays) {
    for (char const* start : {"0", "3", "12", "23"})
        EXPECT_NEAR(cost(run(changed(depot(overnight), {std::string{"s.start_h="} + start}))),
                    40 * 0.1 + 20 * 0.2, 1e-6)
            << start;
}

TEST(FlexibleLoads, KeepPaceInAWindowThatAShorterStudyCutsAndSaySo) {
    Result const result = run(changed(depot(overnight), {"s.start_h=12", "s.hours=12"}));
    EXPECT_NEAR(cost(result), 30 * 0.2, 1e-6);
    EXPECT_THAT(said(result), HasSubstr("The study cuts a window of flexible load 'vans'"));
}

TEST(FlexibleLoads, HaveOnlyTheOpenPartOfAPeriod) {
    Result const result = run(depot("'energy_kwh': 30, 'from_h': 3.5, 'to_h': 8"));
    EXPECT_NEAR(drawn_kw(result)[3], 10, 1e-6);
    EXPECT_NEAR(cost(result), 10 * 0.1 + 20 * 0.5, 1e-6);
}

TEST(FlexibleLoads, FollowTheirProfileFromDayToDay) {
    Result const result =
        run(depot("'energy_kwh': 60, 'profile': 'every_other_day'", "'kind': 'schedule', 'hours': 48"));
    EXPECT_NEAR(cost(result), (40 * 0.1 + 20 * 0.2) + 30 * 0.1, 1e-6);
}

TEST(FlexibleLoads, MissWhatIsDearerThanItsPriceAndTheVerdictSaysSo) {
    Result const result = run(depot("'energy_kwh': 50, 'from_h': 1, 'to_h': 8, 'interruption_cost': 0.3"));
    EXPECT_NEAR(cost(result), 40 * 0.1 + 10 * 0.3, 1e-6);
    EXPECT_NEAR(result.metrics.at("flexible_missed_kwh"), 10, 1e-6);
    EXPECT_THAT(result.page.verdict, HasSubstr("leaves 10.0 kWh of load unserved"));
}

TEST(FlexibleLoads, ThatMustBeMetNameTheWindowThatFails) {
    EXPECT_THAT(refusal([] { run(depot("'energy_kwh': 50, 'from_h': 6, 'to_h': 8")); }),
                HasSubstr("50.0 kWh cannot be taken in a window of 2 hours at 20.0 kW"));
    Result const result =
        run(changed(depot("'energy_kwh': 40, 'from_h': 6, 'to_h': 8"), {"grid.import_limit_kw=15"}));
    EXPECT_EQ(result.status, Status::infeasible);
    EXPECT_THAT(said(result), AllOf(HasSubstr("Flexible load 'vans' at bus 'b' is still behind"),
                                    HasSubstr("by 10.0 kWh")));
}

TEST(FlexibleLoads, RunEvenlyInAPowerFlowAtTheirPowerFactor) {
    Project project = depot(std::string{overnight} + ", 'power_factor': 0.8", "'kind': 'power_flow'");
    project.studies[0].network = NetworkModel::ac;
    Result const result = run(project);
    EXPECT_NEAR(drawn_kw(result)[20], 5, 1e-9);
    EXPECT_NEAR(series(result, "flexible_loads", "vans", "q_kvar")[20], 3.75, 1e-9);
    EXPECT_EQ(drawn_kw(result)[12], 0);
    EXPECT_GT(series(result, "grids", "grid", "p_kw")[20], 5);
}

/// The cable fails at 18:00 and is not repaired. Beyond it stands a generator at 0.3 a kWh.
Project stranded(std::string const& load, std::string const& study, std::string const& fault = "") {
    return depot(load + ", 'interruption_cost': 2",
                 "'kind': 'restoration', 'faults': [{'element': 'cable'" + fault + "}], " + study,
                 "'generators': [{'id': 'standby', 'bus': 'b', 'p_max_kw': 50, 'energy_cost': 0.3}], ");
}

TEST(FlexibleLoads, WaitThroughAnOutageAsFarAsTheirWindowAllowsAndTheVerdictSaysSo) {
    Result const early = run(stranded(overnight, "'start_h': 18, 'hours': 4"));
    EXPECT_NEAR(cost(early), 0, 1e-6);
    EXPECT_THAT(early.page.verdict, HasSubstr("leaves 20.0 kWh of flexible load for after the study"));
    // The last two hours give 40 of the 60 kWh.
    EXPECT_NEAR(cost(run(stranded(overnight, "'start_h': 18, 'hours': 10"))), 20 * 0.3, 1e-6);
}

TEST(FlexibleLoads, PutNothingOffWhileTheirBusStaysDead) {
    Project project = stranded(overnight, "'start_h': 18, 'hours': 4");
    project.generators.clear();
    Result const result = run(project);
    EXPECT_NEAR(cost(result), 20 * 2, 1e-6);
    EXPECT_NEAR(result.metrics.at("restored_share"), 0, 1e-9);
}

TEST(FlexibleLoads, TakeTheirProfilesMeanOverTheWholeWindowThoughTheStudyEndsWithinIt) {
    // The window needs 180 kWh, of which the eight hours after the study can give 160.
    EXPECT_NEAR(cost(run(stranded("'energy_kwh': 240, 'from_h': 18, 'to_h': 6, 'profile': 'every_other_day'",
                                  "'start_h': 18, 'hours': 4"))),
                20 * 0.3, 1e-6);
}

TEST(FlexibleLoads, CannotBookWhatAnOutageMakesThemMissToHoursThatWeighLess) {
    Result const result = run(stranded(
        "'energy_kwh': 240, 'from_h': 18, 'to_h': 6",
        "'start_h': 12, 'hours': 24, 'outage_after_h': 6, 'outage_weight': 0.9", ", 'repaired_after_h': 2"));
    EXPECT_NEAR(drawn_kw(result)[6], 20, 1e-6);
    EXPECT_NEAR(result.metrics.at("not_served_kwh"), 0, 1e-6);
}

TEST(FlexibleLoads, CountWhenAPowerFlowSeeksThePeakAndAtRatedLoading) {
    Project project =
        depot("'energy_kwh': 60, 'from_h': 10, 'to_h': 14", "'kind': 'power_flow', 'loading': 'peak_load'");
    project.studies[0].network = NetworkModel::ac;
    EXPECT_NEAR(drawn_kw(run(project))[0], 15, 1e-9);
    EXPECT_NEAR(drawn_kw(run(changed(project, {"s.loading=rated"})))[0], 20, 1e-9);
}

TEST(FlexibleLoads, WarnOfAPeriodThatTwoWindowsShare) {
    EXPECT_THAT(said(run(depot("'energy_kwh': 10, 'from_h': 6.5, 'to_h': 6.5"))),
                HasSubstr("closes and the next opens within a period"));
    EXPECT_EQ(said(run(depot("'energy_kwh': 10, 'from_h': 6, 'to_h': 6"))).find("within a period"),
              std::string::npos);
}

TEST(FlexibleLoads, CostTheSameEachNightOfADesignWhereverItsStretchesMeet) {
    Result const result =
        run(depot(overnight, "'kind': 'lifecycle_design', 'hours': 8760, 'years': 1, 'discount_rate': 0"));
    EXPECT_EQ(result.status, Status::optimal) << said(result);
    EXPECT_NEAR(cost(result), 365 * (40 * 0.1 + 20 * 0.2), 3);
}

TEST(FlexibleLoads, MoveIntoTheSunThatADesignBuilds) {
    Project project = depot("'energy_kwh': 60",
                            "'kind': 'lifecycle_design', 'hours': 8760, 'years': 1, 'discount_rate': 0, "
                            "'candidates': [{'element': 'pv', 'capital_per_kw': 200}]",
                            "'renewables': [{'id': 'pv', 'bus': 'b', 'kind': 'pv', 'rating_kw': 1}], ");
    project.profiles.push_back({{"noon"}, 240, {0, 0, 0, 1, 0, 0}});
    project.renewables[0].profile = {0, "noon"};
    // A kW gives 4 kWh a day for 200 a year, or 0.137 a kWh: it replaces the 20 kWh at 0.2, and not those at
    // 0.1.
    Result const result = run(project);
    EXPECT_NEAR(result.additions.renewables.at(0).rating_kw, 5, 0.1);
    EXPECT_NEAR(cost(result), 5 * 200 + 365 * 40 * 0.1, 3);
}

TEST(FlexibleLoads, CountInADesignsCapOnUnservedEnergy) {
    Result const result = run(depot("'energy_kwh': 20, 'from_h': 8, 'to_h': 12, 'interruption_cost': 0",
                                    "'kind': 'lifecycle_design', 'hours': 8760, 'years': 1, 'discount_rate': "
                                    "0, 'max_unserved_share': 0.25"));
    EXPECT_NEAR(cost(result), 365 * 15 * 0.5, 3);
}

TEST(FlexibleLoads, AreAuditedWindowByWindow) {
    Project project = depot("'energy_kwh': 40, 'from_h': 1, 'to_h': 8");
    Result const result = run(project);
    auto const faults = [&](char const* change) {
        return said(Result{.messages = audit_plan(changed(project, {change}), project.studies[0], result)});
    };
    EXPECT_EQ(faults("vans.from_h=2"), "");
    EXPECT_THAT(faults("vans.from_h=3"), HasSubstr("runs outside its window"));
    EXPECT_THAT(faults("vans.energy_kwh=41"), HasSubstr("does not get the energy of its window"));
    EXPECT_THAT(faults("vans.p_max_kw=19"), HasSubstr("is past its power"));
}

/// The cheapest minutes of one day's window, taken greedily.
double greedy_cost(std::vector<double> const& hourly_price, int opens_min, int length_min, double kwh,
                   double kw) {
    std::vector<double> prices(length_min);
    for (int minute = 0; minute < length_min; ++minute)
        prices[minute] = hourly_price[(opens_min + minute) / 60 % 24];
    std::ranges::sort(prices);
    double total = 0;
    for (double const price : prices) {
        double const taken_kwh = std::min(kwh, kw / 60);
        total += price * taken_kwh;
        kwh -= taken_kwh;
    }
    return total;
}

TEST(FlexibleLoads, CostWhatAGreedyChoiceOfMinutesDoesForAnyWindow) {
    Dice dice{18};
    for (int trial = 0; trial < 25; ++trial) {
        Project project = depot("'energy_kwh': 1");
        std::vector<double> prices(24);
        std::ranges::generate(prices, [&] { return dice.between(-0.1, 0.5); });
        project.profiles[0] = {{"price"}, 60, prices};
        int const opens_min = 15 * dice.below(96), length_min = 15 * (1 + dice.below(96)),
                  days = 1 + dice.below(3);
        FlexibleLoad& load = project.flexible_loads[0];
        load.from_h = opens_min / 60.0;
        load.to_h = (opens_min + length_min) % 1440 / 60.0;
        load.energy_kwh = dice.between(0, 20) * length_min / 60;
        project.studies[0].start_h = dice.below(48);
        project.studies[0].hours = 24.0 * days;
        project.studies[0].step_min = std::array{15.0, 30.0, 60.0}.at(dice.below(3));
        EXPECT_NEAR(cost(run(project)),
                    days * greedy_cost(prices, opens_min, length_min, load.energy_kwh, 20), 1e-3)
            << trial;
    }
}

} // namespace

} // namespace islet::test
