#include "io/equipment_types.hpp"
#include "model/additions.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/nodal_flow.hpp"

namespace islet::test {
namespace {

/// A town at the end of one line, with a site beside it.
class GenerationPlan : public testing::Test {
protected:
    void set(char const* key, Value value) { project.studies[0].settings[key] = std::move(value); }
    void weaken_the_line() {
        project.lines[0].r_ohm = 10;
        project.lines[0].x_ohm = 5;
    }

    Project project = project_of(R"('buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 0.1, 'x_ohm': 0.1}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}], 'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 1000}],
        'sites': [{'id': 'yard', 'bus': 'b'}],
        'equipment_types': [{'id': 'engine', 'kind': 'generator', 'rating_kw': 100, 'capital_per_kw': 500,
                             'energy_cost': 0.2, 'most_units': 20, 'power_factor': 1}],
        'studies': [{'id': 's', 'kind': 'generation_plan', 'hours': 240, 'discount_rate': 0}])");
};

TEST_F(GenerationPlan, BuildsNothingWhereNothingPaysOrIsNeeded) {
    Result const result = run(project);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_THAT(result.additions.generators, IsEmpty());
    EXPECT_NEAR(cost(result), 1000 * 0.1 * 87'600, 1e-3);
    EXPECT_THAT(result.page.verdict, HasSubstr("Build nothing"));
    EXPECT_THAT(said(result), HasSubstr("stand for every year of the plan"));
}

TEST_F(GenerationPlan, CostsFollowAHandSumWithDiscountingEmissionsAndRevenue) {
    project.grids[0].buy_price = {0.3};
    project.loads[0].tariff = 0.25;
    project.equipment_types[0].om_per_kw_h = 0.01;
    project.equipment_types[0].emission_kg_per_kwh = 0.5;
    project.sites[0].most_kw = 650;
    set("discount_rate", 0.1);
    set("years", 2.0);
    set("emission_price", 0.04);
    double const hours = 8760 * (1 / 1.1 + 1 / 1.21);
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("built_kw"), 600);
    EXPECT_NEAR(result.costs.at("om"), 6 * hours, 1e-3);
    EXPECT_NEAR(result.costs.at("emissions"), 600 * 0.02 * hours, 1e-3);
    EXPECT_NEAR(cost(result), 300'000 + hours * (6 + 600 * 0.22 + 400 * 0.3 - 250), 1e-3);
    // The replay also buys the losses, P²R/V².
    EXPECT_NEAR(result.metrics.at("replayed_cost") - cost(result), hours * 0.3 * 400 * 400 * 0.1 / 121'000,
                1);
}

TEST_F(GenerationPlan, TheCostWeightTipsTheChoiceButNotTheCostsShown) {
    project.grids[0].buy_price = {0.205};
    EXPECT_EQ(run(project).metrics.at("built_kw"), 0);
    set("cost_weight", 0.8);
    Result const result = run(project);
    EXPECT_EQ(result.costs.at("investment"), 500'000);
    EXPECT_NEAR(result.metrics.at("worst_case_cost"), 500'000 + 200 * 87'600, 1e-3);
    EXPECT_NEAR(cost(result), 400'000 + 200 * 87'600, 1e-3);
}

TEST_F(GenerationPlan, TheThesisFirstStageCosts7860300) {
    project.equipment_types.clear();
    project.loads[0].p_kw = 3715;
    project.sites[0].wind_speed = {0};
    for (char const* name : {"Turbine 850 kW", "Turbine 2000 kW"})
        add_equipment_type(project, load_catalogue(), name);
    set("islanding_share", 0.75);
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("built_kw"), 2850);
    EXPECT_NEAR(result.metrics.at("first_stage_cost"), 7'860'300, 1e-3);
}

TEST_F(GenerationPlan, TheIslandingShareCountsWhatStandsAndSaysWhenItIsOutOfReach) {
    project.generators.emplace_back(Generator{{{"old"}, "a"}}).p_max_kw = 250;
    set("islanding_share", 0.7);
    EXPECT_EQ(run(project).metrics.at("built_kw"), 500);
    project.sites[0].most_units = 4;
    Result const result = run(project);
    EXPECT_EQ(result.status, Status::infeasible);
    EXPECT_THAT(said(result), HasSubstr("asks for 450 kW of new generation, and the sites can take 400 kW"));
}

TEST_F(GenerationPlan, BuildsForAVoltageLimitAndNamesOneThatItCannotKeep) {
    // The line may carry (1 - 0.95²) × 11² / (2 × 10) MW, which is 590 kW.
    weaken_the_line();
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("built_kw"), 500);
    EXPECT_EQ(result.metrics.at("violation_hours"), 0);
    project.loads[0].p_kw -= series(result, "generators", "genb", "p_kw")[0];
    double const v_pu = std::abs(solve_nodal_flow(project).v_pu[1]);
    EXPECT_NEAR(series(result, "buses", "b", "v_pu")[0], v_pu, 1e-8);
    EXPECT_NEAR(v_pu, 0.95, 1e-4);

    project.loads[0].p_kw = 1000;
    project.equipment_types[0].most_units = 2;
    Result const short_of_units = run(project);
    EXPECT_EQ(short_of_units.status, Status::infeasible);
    EXPECT_THAT(said(short_of_units), AllOf(HasSubstr("bus 'b' falls to 0.9315"), HasSubstr("1,000 kW")));
}

TEST_F(GenerationPlan, KeepsALinesRating) {
    project.lines[0].rating_kva = 800;
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("built_kw"), 300);
    EXPECT_THAT(series(result, "grids", "grid", "p_kw"), Each(testing::Le(800)));
}

TEST_F(GenerationPlan, TheReplayReportsAnHourOutsideTheSetAndCanBeMadeToHoldIt) {
    weaken_the_line();
    Dice dice{1};
    Profile& use = project.profiles.emplace_back(Profile{{"use"}, 60, std::vector<double>(240)});
    std::ranges::generate(use.values, [&] { return dice.between(0.3, 0.5); });
    use.values[100] = 1;
    project.loads[0].profile = {0, "use"};
    Result const robust = run(project);
    EXPECT_EQ(robust.metrics.at("built_kw"), 0);
    EXPECT_EQ(robust.metrics.at("violation_hours"), 1);
    EXPECT_EQ(table_of(robust, "violations").rows.at(0).at(0), Cell{"b"});
    EXPECT_THAT(robust.page.verdict, HasSubstr("breaks a limit in 1 of 240"));

    set("hold_every_hour", true);
    Result const held = run(project);
    EXPECT_EQ(held.status, Status::feasible);
    EXPECT_EQ(held.metrics.at("built_kw"), 500);
    EXPECT_EQ(held.metrics.at("violation_hours"), 0);
}

TEST_F(GenerationPlan, AppliedPvGivesWhatThePlanCountedOn) {
    project.profiles.push_back({{"sun"}, 720, {0, 500}});
    project.sites[0].irradiance = {0, "sun"};
    project.sites[0].temperature = {30};
    EquipmentType& panels = project.equipment_types[0];
    panels.kind = Technology::pv;
    panels.energy_cost = 0;
    panels.most_units = 3;
    panels.noct_c = 44;
    panels.power_per_k = -0.004;
    Result const result = run(project);
    Project applied = with_additions(project, result.additions);
    applied.studies[0] = single_power_flow();
    applied.studies[0].hours = 24;
    // The cells are at 30 + 0.5 × 24 / 0.8 = 45 °C.
    double const expected_kw = 300 * 0.5 * (1 - 0.004 * 20) * 0.86 * 0.96;
    EXPECT_NEAR(series(result, "renewables", "pvb", "p_kw")[12], expected_kw, 1e-3);
    EXPECT_NEAR(series(run(applied), "renewables", "pvb", "p_kw")[12], expected_kw, 1e-3);
    EXPECT_THAT(refusal([&] { with_additions(applied, result.additions); }), HasSubstr("'pvb'"));
}

TEST_F(GenerationPlan, SaysWhatItLacks) {
    auto const after = [&](auto spoil) {
        Project spoilt = project;
        spoil(spoilt);
        return refusal([&] { run(spoilt); });
    };
    EXPECT_THAT(after([](Project& p) { p.sites.clear(); }), HasSubstr("no candidate site"));
    EXPECT_THAT(after([](Project& p) { p.grids.clear(); }), HasSubstr("the project has none"));
    EXPECT_THAT(after([](Project& p) { p.equipment_types.clear(); }), HasSubstr("equipment catalogue"));
    EXPECT_THAT(after([](Project& p) { p.equipment_types[0].capital_per_kw.reset(); }),
                AllOf(HasSubstr("engine"), HasSubstr("capital_per_kw")));
    EXPECT_THAT(after([](Project& p) { p.equipment_types[0].kind = Technology::wind; }),
                HasSubstr("Give the sites weather"));
    EXPECT_THAT(after([](Project& p) { p.grids[0].sell_price = {0.2}; }), HasSubstr("above the buy price"));
}

TEST(GenerationExample, BoundsCloseAndWiderSetsCostNoLess) {
    Project project = example("plan-1-generation");
    project.studies[0].settings["compare_sets"] = true;
    Result const result = run(project);
    ASSERT_EQ(result.status, Status::optimal) << said(result);
    EXPECT_EQ(result.metrics.at("dimensions"), 19);
    Table const &rounds = table_of(result, "iterations"), &sets = table_of(result, "sets");
    for (std::size_t row = 1; row < rounds.rows.size(); ++row)
        EXPECT_GE(number_in(rounds, row, "lower_bound"), number_in(rounds, row - 1, "lower_bound"));
    EXPECT_NEAR(number_in(rounds, rounds.rows.size() - 1, "lower_bound"), cost(result), 1e-4 * cost(result));
    EXPECT_LE(number_in(sets, 1, "objective"), (1 + 1e-4) * number_in(sets, 2, "objective"));
    EXPECT_LT(number_in(sets, 1, "percent_in_set"), number_in(sets, 2, "percent_in_set"));
}

TEST_F(GenerationPlan, BuildsForPeakPricesUnlessTheyAreAveraged) {
    project.profiles.push_back({{"price"}, 60, std::vector(24, 0.08)});
    std::fill_n(project.profiles[0].values.begin() + 16, 5, 0.5);
    project.grids[0].buy_price = {0, "price"};
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("built_kw"), 1000);
    EXPECT_NEAR(cost(result), 500'000 + 3650 * 1000 * (19 * 0.08 + 5 * 0.2), 1e-3);
    set("price_bands", 1.0);
    Result const averaged = run(project);
    EXPECT_EQ(averaged.metrics.at("built_kw"), 0);
    EXPECT_THAT(averaged.page.verdict, HasSubstr("more would pay"));
}

/// Nine loads of 100 kW that move together, by 20%, behind a limit of 900 kW.
Project with_like_loads(Project project) {
    Dice dice{1};
    project.loads.clear();
    for (int number = 0; number < 9; ++number) {
        project.profiles.push_back({{std::to_string(number)}, 60, {}});
        project.loads.push_back(
            {{{"load" + std::to_string(number)}, "b"}, 100, 0, {0, std::to_string(number)}});
    }
    for (int t = 0; t < 2000; ++t) {
        double common = -6;
        for (int term = 0; term < 12; ++term)
            common += dice.between(0, 1);
        for (auto& profile : project.profiles)
            profile.values.push_back(1 + 0.2 * common + dice.between(-0.01, 0.01));
    }
    project.grids[0].import_limit_kw = 900;
    project.equipment_types[0].rating_kw = 10;
    project.equipment_types[0].most_units = 100;
    project.studies[0].hours = 2000;
    return project;
}

TEST_F(GenerationPlan, CoversLoadsThatMoveTogetherOrSaysFirstThatItDoesNot) {
    project = with_like_loads(project);
    EXPECT_NEAR(run(project).metrics.at("built_kw"), 900 * 0.2 * 1.96, 25);
    set("vertices", std::string{"axes"});
    Result const on_axes = run(project);
    EXPECT_NEAR(on_axes.metrics.at("built_kw"), 900 * 0.2 * 1.96 / 3, 15);
    EXPECT_EQ(on_axes.status, Status::feasible);
    EXPECT_THAT(on_axes.page.verdict, testing::StartsWith("This plan misses its confidence of 95.0%"));
}

TEST_F(GenerationPlan, TheEllipsoidReachesAsFarAsOneLoadAndTheTiltedBoxFurther) {
    project = with_like_loads(project);
    set("vertices", std::string{"axes"});
    set("norm", std::string{"two"});
    EXPECT_NEAR(run(project).metrics.at("built_kw"), 900 * 0.2 * 1.96, 25);
    // Three times as far, which the record's range cuts off.
    set("norm", std::string{"infinity"});
    double highest_kw = 0;
    for (auto const& profile : project.profiles)
        highest_kw += 100 * std::ranges::max(profile.values);
    EXPECT_NEAR(run(project).metrics.at("built_kw"), highest_kw - 900 + 5, 5);
}

TEST_F(GenerationPlan, IsRepairedWhereDroppedHoursBreakItsConfidence) {
    Profile& use = project.profiles.emplace_back(Profile{{"use"}, 60, std::vector(240, 0.5)});
    for (int t = 0; t < 24; ++t)
        use.values[t] = 0.76 + 0.01 * t;
    project.loads[0].profile = {0, "use"};
    project.grids[0].import_limit_kw = 600;
    project.equipment_types[0].rating_kw = 10;
    project.equipment_types[0].most_units = 100;
    set("weight_threshold", 0.3);
    // Twelve hours may break the limit, so the thirteenth highest, of 870 kW, must hold with its losses.
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("built_kw"), 280);
    EXPECT_EQ(result.metrics.at("violation_hours"), 12);
}

TEST(GenerationExample, DependsNeitherOnTheSeedNorOnATypeThatIsNeverBought) {
    Project project = example("plan-1-generation");
    Result const before = run(project);
    project.studies[0].seed = 7;
    EquipmentType dear = *std::ranges::find(project.equipment_types, Technology::wind, &EquipmentType::kind);
    dear.id = "dear";
    dear.rated_ms = 16;
    dear.capital_per_kw = 1e6;
    project.equipment_types.push_back(dear);
    Result const after = run(project);
    EXPECT_EQ(after.metrics.at("built_kw"), before.metrics.at("built_kw"));
    EXPECT_NEAR(cost(after), cost(before), 1e-4 * cost(before));
}

} // namespace
} // namespace islet::test
