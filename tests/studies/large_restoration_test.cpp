#include "io/overrides.hpp"
#include "studies/restoration/restore.hpp"
#include "tests/support/matchers.hpp"

#include <fmt/format.h>

namespace islet::test {
namespace {

constexpr int feeder_buses = 60;
constexpr double octagon_side = 0.92387953251128674;

/// Feeders a, b and c leave one grid. Each has 60 loads of 10 kW on switched lines, and takes at most the
/// given power at its head. Ties join the far ends of a and b, and of b and c. The head of a fails for two
/// hours.
Project three_feeders(double b_most_kw, double c_most_kw, double r_ohm = 0) {
    Project project = project_of(
        R"('buses': [{'id': 'root', 'kv': 10}], 'grids': [{'id': 'grid', 'bus': 'root', 'buy_price': 0.1}],
        'studies': [{'id': 's', 'kind': 'restoration', 'hours': 2, 'interruption_cost': 3, 'switch_cost': 5}])");
    for (auto const& [name, most_kw] : {std::pair{"a", 5000.0}, {"b", b_most_kw}, {"c", c_most_kw}}) {
        for (int number = 1; number <= feeder_buses; ++number) {
            std::string const bus = name + std::to_string(number);
            project.lines.push_back({{{"to_" + bus},
                                      number == 1 ? "root" : project.buses.back().id,
                                      bus,
                                      number == 1 ? std::optional{most_kw / octagon_side} : std::nullopt,
                                      Switch::closed},
                                     r_ohm});
            project.buses.push_back({{bus}, 10});
            project.loads.push_back({{{"load_" + bus}, bus}, 10});
        }
    }
    project.lines.push_back({{{"ab"}, "a60", "b60", {}, Switch::open}, r_ohm});
    project.lines.push_back({{{"bc"}, "b60", "c60", {}, Switch::open}, r_ohm});
    apply_override(project, "s.faults=to_a1");
    return project;
}

constexpr double energy_cost = 2 * 1800 * 0.1;

TEST(LargeRestoration, ClosesOneTieWhereThatServesEverything) {
    Project const project = three_feeders(1300, 700);
    ASSERT_FALSE(fits_whole_model(project, project.studies[0]));
    Result const result = run(project);
    EXPECT_THAT(series(result, "lines", "ab", "closed"), Each(1));
    EXPECT_NEAR(cost(result), energy_cost + 5, 1e-3);
    EXPECT_NEAR(result.costs.at("switching"), 5, 1e-9);
    EXPECT_NEAR(result.bound.value_or(0), energy_cost, 0.2);
}

TEST(LargeRestoration, SplitsTheLostFeederBetweenTwoNeighbours) {
    Project project = three_feeders(855, 955);
    project.lines.back() = {{{"ac"}, "a1", "c60", {}, Switch::open}};
    Result const result = run(project);
    // Only a split after 35 buses leaves 350 kW to c and 250 kW to b.
    EXPECT_THAT(series(result, "lines", "to_a36", "closed"), Each(0));
    EXPECT_NEAR(cost(result), energy_cost + 3 * 5, 1e-3);
}

TEST(LargeRestoration, PassesLoadOnToMakeRoomInTheNextFeeder) {
    Project project = three_feeders(905, 905);
    project.lines[project.lines.size() - 2].to = "b1";
    Result const result = run(project);
    EXPECT_THAT(series(result, "lines", "to_b31", "closed"), Each(0));
    EXPECT_NEAR(cost(result), energy_cost + 3 * 5, 1e-3);
}

TEST(LargeRestoration, ShedsWhatNoSwitchingCanCarry) {
    Result const result = run(three_feeders(900, 600));
    EXPECT_NEAR(result.metrics.at("not_served_kwh"), 2 * 300, 1e-2);
    EXPECT_EQ(result.metrics.at("switch_operations"), 1);
}

TEST(LargeRestoration, MovesNoSwitchToSaveALittleLossEvenIfThatIsFree) {
    // With a on its end, b would lose less if c took some of it.
    Result const result = run(changed(three_feeders(5000, 5000, 0.02), {"s.switch_cost="}));
    EXPECT_NEAR(result.metrics.at("not_served_kwh"), 0, 1e-3);
    EXPECT_EQ(result.metrics.at("switch_operations"), 1);
}

TEST(LargeRestoration, OpensItsTieAgainAtTheRepair) {
    Result const result = run(changed(three_feeders(1300, 700), {"s.faults=to_a1:1"}));
    EXPECT_THAT(series(result, "lines", "ab", "closed"), ElementsAre(1, 0));
    EXPECT_NEAR(cost(result), energy_cost + 2 * 5, 1e-3);
}

TEST(LargeRestoration, SendsATruckBackAndForthToAFeederThatNoTieReaches) {
    Project project = changed(three_feeders(1300, 700), {"s.pinned=ab:open", "s.hours=6"});
    Project const fleet = project_of(
        R"('road_nodes': [{'id': 'depot', 'bus': 'root'}, {'id': 'yard', 'bus': 'a30'}],
        'roads': [{'id': 'road', 'from': 'depot', 'to': 'yard', 'travel_min': 50}],
        'trucks': [{'id': 'truck', 'start': 'depot', 'capacity_kwh': 600, 'charge_kw': 600, 'discharge_kw': 600,
                    'charge_efficiency': 1, 'discharge_efficiency': 1, 'soc_initial': 1, 'travel_cost_per_h': 30}])");
    project.road_nodes = fleet.road_nodes;
    project.roads = fleet.roads;
    project.trucks = fleet.trucks;
    // Out, serve, back, charge, out, serve.
    EXPECT_NEAR(cost(run(project)), 4 * 600 * 3 + 3 * 30 + (6 * 1200 + 600) * 0.1, 1e-2);
}

TEST(LargeRestoration, ALoadThatMustBeServedButCannotIsProvenAndExplained) {
    Result const result =
        run(changed(three_feeders(1300, 700), {"s.interruption_cost=", "s.pinned=ab:open"}));
    EXPECT_EQ(result.status, Status::infeasible);
    EXPECT_THAT(said(result),
                AllOf(HasSubstr("180 loads have no interruption cost"), HasSubstr("'load_a1'")));
}

TEST(LargeRestoration, StopKeepsThePlanOnShow) {
    std::stop_source stop;
    Result const result =
        run(three_feeders(905, 905), {stop.get_token(), {}, [&](auto const&) { stop.request_stop(); }});
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_NEAR(result.metrics.at("not_served_kwh"), 2 * 295, 1e-2);
}

/// Buses with nothing on them change no cost, but put a project beyond the whole model.
TEST(LargeRestoration, ComesNearTheProvenOptimumOfTheSameNetworkAndBoundsIt) {
    for (unsigned seed = 0; seed < 6; ++seed) {
        Dice dice{seed};
        Project project = random_feeder(dice, 20, false);
        for (auto& line : project.lines)
            line.switch_state = dice.chance(0.4) ? Switch::closed : Switch::none;
        for (auto& load : project.loads)
            load.interruption_cost = dice.between(1, 10);
        for (int tie = 0; tie < 4; ++tie)
            project.lines.push_back({{{fmt::format("tie{}", tie)},
                                      std::to_string(dice.below(6)),
                                      std::to_string(6 + dice.below(14)),
                                      dice.between(300, 900),
                                      Switch::open},
                                     2,
                                     2});
        project.grids[0].buy_price = {0.1};
        project.studies = project_of("'studies': [{'id': 's', 'kind': 'restoration', 'network': 'linear', "
                                     "'hours': 2, 'switch_cost': 5}]")
                              .studies;
        apply_override(project,
                       fmt::format("s.faults=branch{},branch{}", 2 + dice.below(5), 8 + dice.below(10)));
        Result const whole = run(project);
        ASSERT_EQ(whole.status, Status::optimal) << seed;

        for (int spare = 0; spare < 150; ++spare) {
            project.buses.push_back({{fmt::format("spare{}", spare)}, 11});
            project.lines.push_back({{{fmt::format("stub{}", spare)}, "0", project.buses.back().id}, 1, 1});
        }
        Result const large = run(project);
        EXPECT_NEAR(cost(large), cost(whole), 0.01 * cost(whole)) << seed;
        EXPECT_LE(large.bound.value_or(1e99), cost(whole) + 1e-6) << seed;
    }
}

} // namespace
} // namespace islet::test
