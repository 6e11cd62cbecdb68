#include "model/ratings.hpp"
#include "model/sizes.hpp"
#include "tests/support/years.hpp"

#include <thread>

// Year-long studies of many loads, and those that Stop or the time limit cuts short.
namespace islet::test {
namespace {

/// One undiscounted year of a grid at 0.1 on bus a, with lines to b and c, and `count` loads of 10 kW on
/// each.
Project two_laterals(int count) {
    Project project = year_of(
        R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}],
        'lines': [{'id': 'ab', 'from': 'a', 'to': 'b', 'r_ohm': 0.01, 'x_ohm': 0}, {'id': 'ac', 'from': 'a', 'to': 'c', 'r_ohm': 0.01, 'x_ohm': 0}])",
        "'years': 1, 'discount_rate': 0");
    project.buses = {{{"a"}, 10}, {{"b"}, 10}, {{"c"}, 10}};
    for (int number = 0; number < 2 * count; ++number) {
        Load& load = project.loads.emplace_back();
        load.id = "load" + std::to_string(number);
        load.bus = number % 2 == 0 ? "b" : "c";
        load.p_kw = 10;
        load.interruption_cost = 2;
    }
    return changed(project, {"s.network=linear"});
}

/// Prices from 2 in steps of 0.02, shuffled, of which an import limit sheds ten loads' worth.
Project unlike_loads() {
    Project project = changed(two_laterals(40), {"grid.import_limit_kw=700"});
    for (int number = 0; number < 80; ++number)
        project.loads[number].interruption_cost = 2 + 0.02 * (number * 37 % 80);
    return project;
}
/// The ten cheapest cost 2.09 on average.
constexpr double unlike_optimum = 8760 * (700 * 0.1 + 100 * 2.09);

TEST(ManyLoads, AreShedOnlyBehindTheFullLine) {
    Project project = two_laterals(30);
    project.lines[0].rating_kva = 200 / octagon_share;
    Result const result = run(project);
    EXPECT_NEAR(cost(result), 8760 * (500 * 0.1 + 100 * 2), 10) << said(result);
    EXPECT_THAT(series(result, "lines", "ab", "p_kw"), Each(testing::DoubleNear(200, 1e-3)));
    EXPECT_THAT(series(result, "loads", "load1", "p_kw"), Each(testing::DoubleNear(10, 1e-6)));
}

TEST(ManyLoads, KeepTheirProofWhereNoneIsWorthShedding) {
    // Each line loses 0.01 Ω × (30 A)² = 9 W.
    Result const result = run(changed(two_laterals(30), {"s.network=ac", "s.gap=1e-4"}));
    EXPECT_EQ(result.status, Status::optimal) << said(result);
    EXPECT_NEAR(cost(result), 8760 * 0.1 * 600.018, 0.5);
}

TEST(ManyLoads, ClaimNoBoundThatSheddingEachAloneWouldBeat) {
    Result const result = run(unlike_loads());
    ASSERT_TRUE(result.bound) << said(result);
    EXPECT_GT(cost(result), unlike_optimum * 1.001);
    EXPECT_LE(*result.bound, unlike_optimum * (1 + 1e-7));
    EXPECT_THAT(said(result), HasSubstr("shed in groups"));
}

TEST(ManyLoads, AreShedByPriceOnACopperPlate) {
    Result const result = run(changed(unlike_loads(), {"s.network=copper_plate"}));
    EXPECT_EQ(result.status, Status::optimal) << said(result);
    EXPECT_NEAR(cost(result), unlike_optimum, 5);
}

TEST(ManyLoads, AreRefusedWithAStepThatFits) {
    // Three series of 35,040 values for each of 6,000 loads take 5 GB, and those of whole hours a quarter.
    try {
        run(changed(two_laterals(3000), {"s.step_min=15"}));
        ADD_FAILURE() << "It was not refused.";
    } catch (InputError const& error) {
        EXPECT_THAT(error.what(), HasSubstr("Take a step of 60 minutes"));
    }
}

/// 10 kW at 0.1 cost 87,600 in ten years. The best design has 10 kW of PV for the days, and costs 53,800.
Project sunny_home() {
    return year_of(
        R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}],
        'loads': [{'id': 'home', 'bus': 'a', 'p_kw': 10}],
        'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 1, 'profile': 'day'}])",
        "'years': 10, 'discount_rate': 0, 'candidates': [{'element': 'pv', 'capital_per_kw': 1000}]");
}

void expect_costed_as_built(Result const& result) {
    ASSERT_TRUE(result.has_plan()) << said(result);
    double const kw = size_of(result.additions, "pv").value_or(Size{}).kw;
    EXPECT_NEAR(cost(result), 1000 * kw + 87'600 - 4380 * std::min(kw, 10.0), 0.01);
    EXPECT_LE(result.bound.value_or(0), 53'800.01);
}

TEST(StoppedDesign, KeepsTheBestSizesSoFar) {
    for (char const* stage : {"Sizing", "Replaying", "Costing"}) {
        Result const result = stopped_at(sunny_home(), stage);
        EXPECT_EQ(result.status, Status::cancelled) << stage;
        expect_costed_as_built(result);
        EXPECT_FALSE(result.metrics.contains("net_present_value"));
        EXPECT_THAT(said(result), HasSubstr("stopped before business as usual was costed"));
    }
    EXPECT_THAT(solver_processes(), IsEmpty());
}

TEST(StoppedDesign, NamesTheMixesThatItDidNotRank) {
    Result const result = stopped_at(changed(sunny_home(), {"s.rank_mixes=true"}), "Sizing Nothing");
    EXPECT_NEAR(cost(result), 53'800, 1) << said(result);
    EXPECT_EQ(table_of(result, "mixes").rows.size(), 1U);
    EXPECT_THAT(said(result), HasSubstr("leaves out 'Nothing new'"));
}

TEST(StoppedDesign, EndsItsSizingInTimeForTheReplay) {
    Deadline const clock;
    auto const dawdle = [&](Progress const& progress) {
        if (progress.stage == "Sizing")
            std::this_thread::sleep_for(std::chrono::duration<double>{3.5 - clock.elapsed_s()});
    };
    Result const result = run(changed(sunny_home(), {"s.time_limit_s=10"}), {{}, dawdle});
    EXPECT_EQ(result.status, Status::feasible);
    expect_costed_as_built(result);
    EXPECT_THAT(said(result), HasSubstr("The time limit of 10 s ended the sizing"));
}

Project standby_clinic() {
    return changed(year_of(R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}],
        'loads': [{'id': 'ward', 'bus': 'a', 'p_kw': 10, 'critical': true}],
        'generators': [{'id': 'g', 'bus': 'a', 'p_max_kw': 20, 'energy_cost': 1, 'fuel_l_per_kwh': 0.4}])",
                           "'outage_hours': 24", "outage_survival"),
                   {"s.step_min=240"});
}

TEST(StoppedSurvival, KeepsFewerSamplesAndSaysSo) {
    Result const result = stopped_at(changed(standby_clinic(), {"g.mtbf_h=100"}), "Running the outages");
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_THAT(said(result), HasSubstr("has 1 of the 16 samples"));
    double const error = (1 - std::exp(-1.68)) / (2 * std::sqrt(2190.0));
    EXPECT_NEAR(result.metrics.at("standard_error"), error, 1e-9);
    EXPECT_NEAR(result.metrics.at("survival_probability"), std::exp(-0.24), 3 * error);
}

Project with_sweep(Project project, std::string const& fields) {
    Project const holder = project_of("'studies': [{'id': 'sw', 'kind': 'sweep', " + fields + "}]");
    project.studies.insert(project.studies.begin(), holder.studies.front());
    return project;
}

TEST(SweptSurvival, SharesANormalYearOnlyWhereItIsTheSame) {
    Result const result = run(with_sweep(standby_clinic(), R"('vary': [
        {'element': 'g', 'field': 'tank_l', 'from': 170, 'to': 330, 'steps': 2},
        {'element': 'ward', 'field': 'p_kw', 'from': 10, 'to': 20, 'steps': 2}])"));
    Table const& points = table_of(result, "points");
    // A step burns 16 l at 10 kW, and 32 l at 20 kW.
    for (auto const& [row, hours, kw] : {std::tuple{0, 40, 10}, {1, 20, 20}, {2, 80, 10}, {3, 40, 20}}) {
        EXPECT_EQ(number_in(points, row, "least_survived_h"), hours);
        EXPECT_NEAR(number_in(points, row, "normal_year_cost"), 876 * kw, 0.01);
    }
}

TEST(SweptSurvival, KeepsItsPointsAtItsOwnTimeLimit) {
    Project const project =
        with_sweep(standby_clinic(), "'time_limit_s': 5, 'vary': [{'element': 'g', 'field': 'tank_l', "
                                     "'from': 100, 'to': 900, 'steps': 500}]");
    Deadline const clock;
    Result const result = run(project, {{}, [&](Progress const& progress) {
                                            if (progress.stage.starts_with("Swept"))
                                                std::this_thread::sleep_for(
                                                    std::chrono::duration<double>{6 - clock.elapsed_s()});
                                        }});
    EXPECT_THAT(said(result), HasSubstr("The time limit of 5 s ended the sweep"));
    EXPECT_THAT(result.metrics.at("points_done"), AllOf(testing::Ge(1), testing::Lt(500)));
}

TEST(StoppedPlan, OfStorageComparesNothingThatItCouldNotTune) {
    Result const result = stopped_at(example("plan-2-storage"), "Refining");
    EXPECT_EQ(result.status, Status::cancelled);
    EXPECT_GT(result.metrics.at("saving"), 0) << said(result);
    EXPECT_EQ(std::ranges::count(result.page.tables, "chemistries", &Table::key), 0);
    EXPECT_THAT(said(result), HasSubstr("no time to compare"));
}

} // namespace
} // namespace islet::test
