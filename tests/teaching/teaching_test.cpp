#include "io/project_json.hpp"
#include "studies/run_study.hpp"
#include "teaching/dispatch_file.hpp"
#include "teaching/explanation.hpp"
#include "teaching/lesson.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/projects.hpp"

namespace islet::test {
namespace {

std::shared_ptr<Result const> solved(Project const& project) {
    return std::make_shared<Result const>(run(project));
}

Project hours_on_one_bus(std::string const& equipment, std::string const& demand_kw, int hours) {
    return project_of("'buses': [{'id': 'b', 'kv': 11}], 'loads': [{'id': 'load', 'bus': 'b', 'p_kw': 1, "
                      "'profile': 'kw', 'interruption_cost': 5}]," +
                      equipment + ", 'profiles': [{'id': 'kw', 'step_min': 60, 'values': [" + demand_kw +
                      "]}, {'id': 'price', 'step_min': 60, 'values': [0.1, 0.3]}],"
                      "'studies': [{'id': 'day', 'kind': 'schedule', 'hours': " +
                      std::to_string(hours) + "}]");
}

std::string const two_units =
    "'generators': [{'id': 'cheap', 'bus': 'b', 'p_max_kw': 100, 'energy_cost': 0.1}, {'id': 'dear', 'bus': "
    "'b', 'p_min_kw': 30, 'p_max_kw': 100, 'energy_cost': 0.3}]";
std::string const grid_and_battery =
    "'grids': [{'id': 'grid', 'bus': 'b', 'buy_price': 'price'}], 'batteries': [{'id': 'store', 'bus': 'b', "
    "'capacity_kwh': 100, 'charge_kw': 100, 'discharge_kw': 100, 'charge_efficiency': 0.8, "
    "'discharge_efficiency': 1, 'soc_initial': 0}]";

std::string words(std::vector<Reason> const& reasons) {
    std::string text;
    for (auto const& reason : reasons)
        text += reason.text + "\n";
    return text;
}

TEST(WhyThisHour, NamesTheUnitWhoseCostIsThePrice) {
    Project const project = hours_on_one_bus(two_units, "60, 110, 160, 250", 4);
    Explainer const explainer{project, solved(project)};
    for (auto const& [period, price, setter] :
         {std::tuple{0, 0.1, "cheap"}, {1, 0.1, "cheap"}, {2, 0.3, "dear"}, {3, 5.0, "load"}}) {
        Explanation const why = explainer.explain(period);
        EXPECT_NEAR(why.price.value_or(0), price, 1e-6);
        ASSERT_EQ(why.setters.size(), 1U);
        EXPECT_EQ(why.setters[0].element.id, setter);
    }
    // The dearest running unit does not set the price while it is held at its minimum.
    EXPECT_THAT(words(explainer.explain(1).limits), HasSubstr("'dear' runs at its minimum of 30.0 kW"));
    EXPECT_THAT(words(explainer.explain(3).limits),
                AllOf(HasSubstr("'cheap' runs at its maximum"), HasSubstr("goes without 50.0 kW")));
}

TEST(WhyThisHour, ABatteryPassesOnAnEarlierPrice) {
    Project const project = hours_on_one_bus(grid_and_battery, "10, 40", 2);
    Explanation const why = Explainer{project, solved(project)}.explain(1);
    EXPECT_NEAR(why.price.value_or(0), 0.1 / 0.8, 1e-6);
    EXPECT_EQ(why.setters.at(0).element.id, "store");
}

TEST(WhyThisHour, APlanOnALimitClaimsOnlyABound) {
    // One more kWh costs 1.10 in either hour, but the solver may put the whole charge on one of them.
    Project const project = hours_on_one_bus(
        "'grids': [{'id': 'grid', 'bus': 'b', 'buy_price': 0.1, 'demand_charge': 1}]", "100", 2);
    for (int const period : {0, 1})
        EXPECT_THAT(Explainer(project, solved(project)).explain(period).price_text,
                    HasSubstr("would cost at least"));
}

TEST(TryItYourself, ADumpLoadIsSetByHandAndAtFirstTakesTheGeneratorsSurplus) {
    Project const project =
        project_of(R"('buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'homes', 'bus': 'a', 'p_kw': 20}],
        'generators': [{'id': 'diesel', 'bus': 'a', 'p_min_kw': 30, 'p_max_kw': 100, 'energy_cost': 0.3}],
        'dump_loads': [{'id': 'heater', 'bus': 'a', 'rating_kw': 15}], 'studies': [{'id': 's', 'kind': 'schedule', 'hours': 1}])");
    EXPECT_THAT(Exercise(project, solved(project)).simple_dispatch(),
                testing::ElementsAre(std::vector{30.0}, std::vector{10.0}));
}

TEST(TryItYourself, ZeroIsOffAlsoWhereTheOptimumIdles) {
    Project const project = hours_on_one_bus(
        "'grids': [{'id': 'grid', 'bus': 'b', 'buy_price': 0.2}], 'generators': [{'id': 'unit', 'bus': 'b', "
        "'p_max_kw': 100, 'energy_cost': 0.1, 'start_cost': 10, 'no_load_cost': 2}]",
        "100, 0, 100", 3);
    Exercise const exercise{project, solved(project)};
    EXPECT_NEAR(exercise.mark({{0, 0, 0}, {100, 0, 100}}).cost.value_or(0), 40, 1e-9);
    EXPECT_NEAR(exercise.mark({{100, 0, 100}, {100, 0, 100}}).cost.value_or(0), 20 + 2 * 10 + 2 * 2, 1e-9);
    EXPECT_THAT(exercise.mark(exercise.optimal_dispatch()).verdict,
                HasSubstr("matches the optimum of 36.00"));
}

TEST(TryItYourself, AnIslandsGeneratorsShareItsReactivePower) {
    std::string units;
    for (char const* id : {"1", "2", "3"})
        units += std::string{units.empty() ? "" : ","} + "{'id': 'g" + id +
                 "', 'bus': 'b', 'p_max_kw': 60, 'no_load_cost': " + id + "}";
    Project project = hours_on_one_bus("'generators': [" + units + "]", "100", 1);
    project.loads[0].q_kvar = 0.7;
    Exercise const exercise{project, solved(project)};
    EXPECT_THAT(exercise.mark({{50}, {0}, {50}, {100}}).violations, IsEmpty());
}

TEST(WhyThisHour, AFullLinePartsThePrices) {
    Project const project =
        project_of("'buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}], 'lines': [{'id': 'line', "
                   "'from': 'a', 'to': 'b', 'r_ohm': 0.1, 'x_ohm': 0.1, 'rating_kva': 100}],"
                   "'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}], 'loads': [{'id': 'load', 'bus': "
                   "'b', 'p_kw': 150}],"
                   "'generators': [{'id': 'local', 'bus': 'b', 'p_max_kw': 100, 'energy_cost': 0.4}], "
                   "'studies': [{'id': 'day', 'kind': 'schedule', 'hours': 1}]");
    Explainer const explainer{project, solved(project)};
    EXPECT_NEAR(explainer.explain(0).price.value_or(0), 0.4, 1e-6);
    EXPECT_EQ(explainer.explain(0).setters.at(0).element.id, "local");
    EXPECT_EQ(explainer.explain(0, "a").setters.at(0).element.id, "grid");
    EXPECT_THAT(words(explainer.explain(0).limits), HasSubstr("Line 'line' carries all"));
}

TEST(TryItYourself, CostsADispatchAndMeasuresItAgainstTheOptimum) {
    Project const project = hours_on_one_bus(grid_and_battery, "10, 40", 2);
    Exercise const exercise{project, solved(project)};
    // The optimum buys 10 + 50 kWh at 0.1.
    EXPECT_THAT(exercise.mark(exercise.simple_dispatch()).verdict,
                HasSubstr("costs 13.00: 7.00 (116.7%) above"));
    Marking const half = exercise.mark({{-25, 20}, {10, 40}});
    EXPECT_NEAR(half.cost.value_or(0), 35 * 0.1 + 20 * 0.3, 1e-9);
    EXPECT_THAT(half.balance_kw, is_near({35, 20}));
    EXPECT_THAT(half.violations, IsEmpty());
    Marking const greedy = exercise.mark({{0, 40}, {10, 40}});
    ASSERT_EQ(greedy.violations.size(), 2U);
    EXPECT_EQ(greedy.violations[0].text,
              "Battery 'store' is outside its state-of-charge band at 01:00 (-40.0%).");
    EXPECT_THAT(greedy.verdict, HasSubstr("cannot be compared"));
}

TEST(TryItYourself, AnIslandIsBalancedByARunningUnitOrNotAtAll) {
    Project const project = hours_on_one_bus(two_units, "60, 110", 2);
    Exercise const exercise{project, solved(project)};
    Marking const marking = exercise.mark({{0, 50}, {0, 0}, {60, 110}});
    EXPECT_THAT(marking.balance_kw, is_near({0, 60}));
    EXPECT_THAT(said(Result{.messages = marking.violations}),
                AllOf(HasSubstr("'cheap' is outside its output range at 01:00 (110.0 kW)"),
                      HasSubstr("does not balance at 00:00")));
}

TEST(TryItYourself, TheOptimumPassesOnEveryNetworkSetting) {
    for (char const* name : {"campus", "island-village", "feeder-33-bus"}) {
        for (auto const network : {NetworkModel::ac, NetworkModel::linear, NetworkModel::copper_plate}) {
            Project project = example(name);
            project.studies[0].network = network;
            project.studies[0].hours = 8;
            Exercise const exercise{project, solved(project)};
            Marking const marking =
                exercise.mark(read_dispatch(exercise, write_dispatch(exercise, exercise.optimal_dispatch())));
            EXPECT_EQ(said(Result{.messages = marking.violations}), "") << name;
            EXPECT_NEAR(marking.cost.value_or(0), cost(exercise.optimum()), 0.005) << name;
        }
    }
}

TEST(TryItYourself, ATableMustHaveEveryUnitAndPeriodInOrder) {
    Project const project = hours_on_one_bus(grid_and_battery, "10, 40", 2);
    Exercise const exercise{project, solved(project)};
    auto const refused = [&](char const* text) { return refusal([&] { read_dispatch(exercise, text); }); };
    EXPECT_EQ(read_dispatch(exercise, "Time;load;store\r\n0:00;10;-2,5\r\n1:00;40;2\r\n"),
              (Dispatch{{-2.5, 2}, {10, 40}}));
    for (char const* text : {"STORE [kW],time,Load\n-2,0:00,10\n2,1:00,40\n", "load_kw,store\n10,-2\n40,2\n"})
        EXPECT_EQ(read_dispatch(exercise, text), (Dispatch{{-2, 2}, {10, 40}}));
    EXPECT_THAT(refused("store,load,Time\n1,1,01:00\n1,1,00:00\n"), HasSubstr("Keep the rows in order"));
    EXPECT_THAT(refused("Time,store\n00:00,1\n01:00,2\n"), HasSubstr("no column headed 'load (kW)'"));
    EXPECT_THAT(refused("Time,store,load\n00:00,1,1\n"), HasSubstr("each of the 2 periods"));
    EXPECT_THAT(refused("Time,store,load\n01:00,1,1\n00:00,1,1\n"), HasSubstr("Keep the rows in order"));
    EXPECT_THAT(refused("Time,store,load\n00:00,1,1\n01:00,,1\n"), HasSubstr("Line 3, 'store'"));
}

std::vector<double> answers_to(Lesson const& lesson, std::function<void(Project&)> const& change = {}) {
    Project project = example("lessons/" + lesson.key);
    if (change)
        change(project);
    LessonResults results;
    for (auto const& study : project.studies)
        results[study.id] = std::make_shared<Result const>(run_study(project, study));
    std::vector<double> values;
    values.reserve(lesson.questions.size());
    for (auto const& question : lesson.questions)
        values.push_back(question.answer(project, results).value);
    return values;
}

TEST(Lessons, AnswerAsAPencilDoes) {
    ASSERT_EQ(lessons().size(), 6U);
    EXPECT_NEAR(answers_to(find_lesson("voltage-drop"))[1], (1.2 * 1800 + 850) / 121'000, 1e-9);
    EXPECT_NEAR(answers_to(find_lesson("merit-order"))[0], 0.32, 1e-6);
    // 360 kWh are stored once: bought at 0.07, 0.075, 0.08 and 0.085, and sold at 0.30, 0.28 and 0.25.
    double const bought = 120 * (0.07 + 0.075 + 0.08) + (360 / 0.92 - 360) * 0.085,
                 sold = 120 * (0.3 + 0.28) + (360 * 0.92 - 240) * 0.25;
    EXPECT_THAT(answers_to(find_lesson("3")),
                is_near({sold - bought, 360 / 0.92 - 360 * 0.92, 0.07 / 0.92 / 0.92}, 0.01));
    auto const confidence = answers_to(find_lesson("4"));
    EXPECT_NEAR(confidence[0], 1.2816 * 40, 0.5);
    EXPECT_GT(confidence[1], 0);
    EXPECT_NEAR(confidence[2], 0.1 * 24, 0.2);
    auto const search = answers_to(find_lesson("5"));
    EXPECT_EQ(search[0], 6 * 24);
    EXPECT_GT(search[2], 1);
    EXPECT_NEAR(answers_to(find_lesson("6"))[2], 500 * std::cos(std::numbers::pi / 8), 0.5);
}

TEST(Lessons, FollowTheProjectAndSayWhenTheyCannot) {
    EXPECT_NEAR(
        answers_to(find_lesson("2"), [](Project& project) { project.generators[2].energy_cost = 0.5; })[0],
        0.5, 1e-6);
    EXPECT_THAT(refusal([] {
                    answers_to(find_lesson("2"),
                               [](Project& project) { project.generators[2].id = "other"; });
                }),
                HasSubstr("no longer has"));
    EXPECT_THAT(refusal([] { find_lesson("merit"); }), HasSubstr("merit-order"));
}

} // namespace
} // namespace islet::test
