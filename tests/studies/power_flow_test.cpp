#include "tests/support/matchers.hpp"
#include "tests/support/nodal_flow.hpp"

#include <numbers>

namespace islet::test {
namespace {

/// Three 10 kV buses a, b and c, where 1 Ω is 1e-5 p.u.² per kW.
Project chain(std::string const& members) {
    return project_of("'buses': [{'id': 'a', 'kv': 10}, {'id': 'b', 'kv': 10}, {'id': 'c', 'kv': 10}], " +
                      members);
}

double first(Result const& result, char const* list, char const* id, char const* quantity) {
    return series(result, list, id, quantity)[0];
}

TEST(PowerFlow, AgreesWithANodalSolutionOnRandomNetworks) {
    for (unsigned seed = 0; seed < 25; ++seed) {
        Dice dice{seed};
        Project project = random_feeder(dice, 2 + dice.below(20), true);
        project.grids[0].v_pu = dice.between(0.98, 1.05);
        NodalFlow const expected = solve_nodal_flow(project);
        Result const result = run(project);
        ASSERT_EQ(result.status, Status::solved) << said(result);
        EXPECT_NEAR(result.metrics.at("slack_p_kw"), expected.supply_kva.real(), 1e-5);
        EXPECT_NEAR(result.metrics.at("slack_q_kvar"), expected.supply_kva.imag(), 1e-5);
        for (std::size_t bus = 0; bus < project.buses.size(); ++bus) {
            EXPECT_NEAR(series(result, "buses", project.buses[bus].id, "v_pu")[0],
                        std::abs(expected.v_pu[bus]), 1e-9);
            EXPECT_NEAR(series(result, "buses", project.buses[bus].id, "angle_deg")[0],
                        std::arg(expected.v_pu[bus]) * 180 / std::numbers::pi, 1e-7);
        }
    }
}

TEST(PowerFlow, AnUnloadedTransformerFollowsItsTurnsAndShift) {
    Result const result = run(project_of(
        R"('buses': [{'id': 'hv', 'kv': 20}, {'id': 'lv', 'kv': 0.4}], 'grids': [{'id': 'g', 'bus': 'hv'}],
        'transformers': [{'id': 't', 'from': 'hv', 'to': 'lv', 'rating_kva': 400, 'r_percent': 1, 'x_percent': 4,
                          'to_kv': 0.42, 'tap_position': 2, 'shift_deg': 150}])"));
    EXPECT_NEAR(first(result, "buses", "lv", "v_pu"), 20 * 0.42 / 21 / 0.4, 1e-12);
    EXPECT_NEAR(first(result, "buses", "lv", "angle_deg"), -150, 1e-9);
}

constexpr char const* held_feeder =
    R"('grids': [{'id': 'grid', 'bus': 'a'}], 'loads': [{'id': 'town', 'bus': 'c', 'p_kw': 1000}],
    'lines': [{'id': 'ab', 'from': 'a', 'to': 'b', 'r_ohm': 0, 'x_ohm': 10}, {'id': 'bc', 'from': 'b', 'to': 'c', 'r_ohm': 0, 'x_ohm': 0}], )";

TEST(PowerFlow, GeneratorsHoldAVoltageAndShareItAcrossAZeroImpedance) {
    Result const result = run(chain(held_feeder + std::string{R"('generators': [
        {'id': 'small', 'bus': 'b', 'p_max_kw': 100, 'v_set_pu': 1}, {'id': 'large', 'bus': 'c', 'p_max_kw': 300, 'v_set_pu': 1}])"}));
    // With both ends at 1 p.u., sin δ = xP and each end supplies (1 − cos δ)/x.
    double const needed_kvar = (1 - std::sqrt(1 - 0.01)) / 1e-4;
    EXPECT_NEAR(first(result, "buses", "c", "v_pu"), 1, 1e-10);
    EXPECT_NEAR(first(result, "generators", "small", "q_kvar"), needed_kvar / 4, 1e-6);
    EXPECT_NEAR(first(result, "lines", "bc", "q_kvar"), -needed_kvar * 3 / 4, 1e-6);
}

TEST(PowerFlow, AReactiveLimitWarnsOrIsEnforced) {
    Project project = chain(
        held_feeder +
        std::string{
            R"('generators': [{'id': 'gen', 'bus': 'b', 'p_max_kw': 100, 'v_set_pu': 1, 'q_max_kvar': 20}],
        'studies': [{'id': 's', 'kind': 'power_flow', 'hours': 1}])"});
    EXPECT_THAT(said(run(project)),
                HasSubstr("Generator 'gen' supplies 50.1 kvar, past its limit of 20.0 kvar"));
    project.studies[0].settings["enforce_q_limits"] = true;
    Result const limited = run(project);
    double const half = 0.5 + 1e-4 * 20;
    EXPECT_NEAR(first(limited, "generators", "gen", "q_kvar"), 20, 1e-9);
    EXPECT_NEAR(first(limited, "buses", "b", "v_pu"),
                std::sqrt(half + std::sqrt(half * half - 1e-8 * (1e6 + 400))), 1e-9);
}

TEST(PowerFlow, SolvesFeedersAndIslandsApartAndReportsDeadLoad) {
    Result const result = run(project_of(
        R"('buses': [{'id': 'a', 'kv': 10}, {'id': 'b', 'kv': 10}, {'id': 'isle', 'kv': 10}, {'id': 'dark', 'kv': 10}],
        'lines': [{'id': 'tie', 'from': 'a', 'to': 'b', 'r_ohm': 1, 'x_ohm': 1, 'switch': 'open'}],
        'grids': [{'id': 'north', 'bus': 'a', 'v_pu': 1.02}, {'id': 'south', 'bus': 'b'}],
        'generators': [{'id': 'diesel', 'bus': 'isle', 'p_max_kw': 25, 'v_set_pu': 1.01}],
        'renewables': [{'id': 'pv', 'bus': 'dark', 'kind': 'pv', 'rating_kw': 99}],
        'loads': [{'id': 'la', 'bus': 'a', 'p_kw': 10}, {'id': 'lb', 'bus': 'b', 'p_kw': 20}, {'id': 'li', 'bus': 'isle', 'p_kw': 30}, {'id': 'ld', 'bus': 'dark', 'p_kw': 40}])"));
    EXPECT_EQ(result.status, Status::solved);
    EXPECT_DOUBLE_EQ(result.metrics.at("slack_p_kw"), 30);
    EXPECT_DOUBLE_EQ(result.metrics.at("dead_load_kw"), 40);
    EXPECT_DOUBLE_EQ(first(result, "buses", "isle", "v_pu"), 1.01);
    EXPECT_EQ(first(result, "buses", "dark", "v_pu"), 0);
    EXPECT_EQ(first(result, "renewables", "pv", "p_kw"), 0);
    EXPECT_THAT(said(result), AllOf(HasSubstr("Bus dark is cut off"), HasSubstr("40.0 kW of load"),
                                    HasSubstr("Generator 'diesel' supplies 30.0 kW, past its limit")));
}

TEST(PowerFlow, RefusesALoopAndJoinedGridsByNamingTheLines) {
    std::string const lines =
        R"('lines': [{'id': 'ab', 'from': 'a', 'to': 'b', 'r_ohm': 0, 'x_ohm': 0}, {'id': 'bc', 'from': 'b', 'to': 'c', 'r_ohm': 1, 'x_ohm': 1})";
    EXPECT_THAT(refusal([&] {
                    run(chain(lines + ", {'id': 'ca', 'from': 'c', 'to': 'a', 'r_ohm': 1, 'x_ohm': 1}]"));
                }),
                HasSubstr("ca, ab and bc form a loop"));
    EXPECT_THAT(refusal([&] {
                    run(chain(lines + "], 'grids': [{'id': 'g', 'bus': 'a'}, {'id': 'h', 'bus': 'c'}]"));
                }),
                HasSubstr("joined to grid 'g' by ab and bc"));
}

TEST(PowerFlow, DivergenceNamesThePlaceTheTimeAndWhatCanBeCarried) {
    // 10 Ω of resistance at 10 kV carries at most V²/4R = 2,500 kW.
    Result const result = run(chain(
        R"('grids': [{'id': 'g', 'bus': 'a'}], 'loads': [{'id': 'town', 'bus': 'c', 'p_kw': 5000, 'profile': 'p'}],
        'lines': [{'id': 'ab', 'from': 'a', 'to': 'b', 'r_ohm': 1, 'x_ohm': 0}, {'id': 'ac', 'from': 'a', 'to': 'c', 'r_ohm': 10, 'x_ohm': 0}],
        'profiles': [{'id': 'p', 'step_min': 60, 'values': [0.1, 0.1, 1]}], 'studies': [{'id': 's', 'kind': 'power_flow'}])"));
    EXPECT_EQ(result.status, Status::no_plan);
    EXPECT_THAT(said(result), AllOf(HasSubstr("diverges at 02:00"), HasSubstr("bus 'c'"),
                                    testing::ContainsRegex("about (49|50)\\.")));
}

TEST(PowerFlow, AYearRepeatsItsDay) {
    Project project = example("feeder-33-bus");
    project.studies = {project.studies[1]};
    Result const day = run(project);
    project.studies[0].hours = 8760;
    Result const year = run(project);
    EXPECT_NEAR(year.metrics.at("losses_kwh"), 365 * day.metrics.at("losses_kwh"), 1e-3);
    EXPECT_NEAR(series(year, "buses", "18", "v_pu")[8760 - 5], series(day, "buses", "18", "v_pu")[19], 1e-10);
}

TEST(PowerFlow, NamesItsMomentAndFindsThePeaks) {
    Project const project =
        project_of(R"('buses': [{'id': 'a', 'kv': 11}], 'grids': [{'id': 'grid', 'bus': 'a'}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100, 'profile': 'use'}],
        'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 400, 'profile': 'sun'}],
        'profiles': [{'id': 'use', 'step_min': 720, 'values': [0.2, 0.5, 0.9, 0.6]}, {'id': 'sun', 'step_min': 360, 'values': [0, 0, 1, 0]}],
        'studies': [{'id': 's', 'kind': 'power_flow', 'hours': 1}])");
    for (auto const& [loading, grid_kw, words] :
         {std::tuple{"timed", 20.0,
                     "at 1 Jan 00:00, when loads are at 20.0% of their ratings and renewables offer 0"},
          {"rated", 100.0, "loads are at 100.0%"},
          {"peak_load", 90.0, "peak load, at 2 Jan 00:00"},
          {"peak_generation", -350.0, "peak generation, at 1 Jan 12:00"}}) {
        Result const result = run(changed(project, {std::string{"s.loading="} + loading}));
        EXPECT_NEAR(result.metrics.at("slack_p_kw"), grid_kw, 1e-9);
        EXPECT_THAT(result.page.verdict, HasSubstr(words));
    }
    Project sunny = changed(project, {"s.loading=peak_load"});
    sunny.profiles[1].values = {0.1, 0.1, 0, 0};
    EXPECT_THAT(said(run(sunny)),
                HasSubstr("At 2 Jan 12:00 the load less their output is 60.0 kW, against 50.0 kW"));
}

TEST(Ratings, InAmperesLimitTheCurrentAtALowVoltage) {
    // 250 kW arrive at 0.9 p.u. of 1 kV, which takes 160.4 A.
    Project project =
        project_of(R"('buses': [{'id': 'a', 'kv': 1, 'v_min_pu': 0.8}, {'id': 'b', 'kv': 1, 'v_min_pu': 0.8}],
        'lines': [{'id': 'cable', 'from': 'a', 'to': 'b', 'r_ohm': 0.001, 'x_ohm': 0, 'rating_a': 150}],
        'grids': [{'id': 'grid', 'bus': 'a', 'v_pu': 0.9, 'buy_price': 0.1}], 'loads': [{'id': 'mill', 'bus': 'b', 'p_kw': 250, 'interruption_cost': 5}],
        'studies': [{'id': 's', 'kind': 'power_flow', 'hours': 1}])");
    Result const flow = run(project);
    EXPECT_NEAR(flow.metrics.at("max_loading"), 250 / (std::sqrt(3) * 0.9) / 150, 1e-3);
    EXPECT_THAT(flow.page.verdict, Not(HasSubstr("every limit holds")));
    for (char const* kind : {"schedule", "restoration"}) {
        project.studies[0].kind = kind;
        EXPECT_NEAR(series(run(project), "loads", "mill", "p_kw")[0],
                    std::sqrt(3) * 0.9 * 150 * std::cos(std::numbers::pi / 8), 0.2)
            << kind;
    }
}

} // namespace
} // namespace islet::test
