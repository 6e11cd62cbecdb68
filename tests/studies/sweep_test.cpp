#include "io/comparison.hpp"
#include "tests/support/years.hpp"

namespace islet::test {
namespace {

/// A day of 10 kW at 0.2 costs 48.
Project swept_day(std::string const& vary, std::string const& more = {}) {
    return project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'profiles': [{'id': 'flat', 'step_min': 60, 'values': [1]}],
        'loads': [{'id': 'l', 'bus': 'a', 'p_kw': 10, 'profile': 'flat'}], 'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 0, 'profile': 'flat'}],
        'grids': [{'id': 'g', 'bus': 'a', 'buy_price': 0.2, 'import_limit_kw': 35}],
        'studies': [{'id': 'sw', 'kind': 'sweep', 'vary': [)" +
        vary + "]" + more + "}, {'id': 'day', 'kind': 'schedule'}]");
}

std::string const by_load = "{'element': 'l', 'field': 'p_kw', 'from': 10, 'to': 40, 'steps': 4}";

std::vector<double> costs_of(Result const& sweep) {
    Table const& points = table_of(sweep, "points");
    auto const column =
        std::ranges::find(points.columns, "objective", &TableColumn::key) - points.columns.begin();
    std::vector<double> costs;
    costs.reserve(points.rows.size());
    for (auto const& row : points.rows)
        costs.push_back(std::holds_alternative<double>(row[column]) ? std::get<double>(row[column]) : -1);
    return costs;
}

TEST(Sweep, GoesOnPastAPointWithNoPlan) {
    Result const result =
        run(swept_day("{'element': 'l', 'field': 'p_kw', 'from': 40, 'to': 10, 'steps': 4}"));
    EXPECT_EQ(result.status, Status::solved);
    EXPECT_THAT(costs_of(result), is_near({-1, 144, 96, 48}));
    EXPECT_THAT(said(result), HasSubstr("At point 1 (l.p_kw = 40): Supply falls short"));
    EXPECT_THAT(result.page.charts.at(0).traces.at(0).points, ElementsAre(2, 3, 4));
}

TEST(Sweep, MapsTwoFieldsOfAnElementAndOfTheStudy) {
    Result const result =
        run(swept_day(by_load + ", {'element': 'day', 'field': 'hours', 'from': 1, 'to': 2, 'steps': 2}"));
    EXPECT_THAT(costs_of(result), is_near({2, 4, 4, 8, 6, 12, -1, -1}));
    Chart const& map = result.page.charts.at(0);
    EXPECT_EQ(map.kind, ChartKind::heat);
    EXPECT_THAT(map.traces.at(0).values, is_near({4, 8, 12}));
}

TEST(Sweep, RanksFactorsInATornadoAndLeavesASharedProfileAlone) {
    Project project = swept_day(
        R"({'element': 'g', 'field': 'buy_price', 'from': 0.9, 'to': 1.1, 'steps': 2, 'as': 'factor'},
        {'element': 'l', 'field': 'profile', 'from': 1.5, 'to': 0.5, 'steps': 2, 'as': 'factor'})",
        ", 'one_at_a_time': true");
    // 8 kW are bought, half of the day at 0.2 and half at 0.3.
    Result const result = run(changed(project, {"pv.rating_kw=2", "g.rates=:::12:24:0.3"}));
    EXPECT_THAT(costs_of(result), is_near({48, 43.2, 52.8, 78, 18}));
    Chart const& tornado = result.page.charts.at(0);
    EXPECT_THAT(tornado.categories.at(0), HasSubstr("l: Profile"));
    EXPECT_THAT(tornado.traces.at(0).values, is_near({18, 43.2}));
}

TEST(Sweep, VariesACandidatesCostAndListsTheSizes) {
    Project project =
        swept_day("{'element': 'pv', 'field': 'capital_per_kw', 'from': 1000, 'to': 2000, 'steps': 2}",
                  ", 'figure': 'pv.kw'");
    project = changed(project, {"day.kind=lifecycle_design", "day.hours=8760", "day.step_min=1440",
                                "day.years=1", "day.discount_rate=0", "day.candidates=pv:1"});
    // A kW saves 1,752 in the year.
    EXPECT_THAT(run(project).page.charts.at(0).traces.at(0).values, is_near({10, 0}, 0.02));
}

TEST(Sweep, GoesOnFromWhereItWasStopped) {
    Project const project = swept_day("{'element': 'l', 'field': 'p_kw', 'from': 1, 'to': 30, 'steps': 300}");
    std::stop_source stop;
    auto const stopped =
        std::make_shared<Result>(run(project, {stop.get_token(), [&](Progress const& progress) {
                                                   if (progress.share_done > 0.9)
                                                       stop.request_stop();
                                               }}));
    auto const done = static_cast<int>(stopped->metrics.at("points_done"));
    ASSERT_LT(done, 300);
    EXPECT_EQ(stopped->status, Status::cancelled);
    int reports = 0;
    RunControl const resuming{
        {}, [&](Progress const& progress) { reports += progress.stage.starts_with("Swept") ? 1 : 0; },
        {}, {},
        {}, {stopped}};
    Result const whole = run(project, resuming);
    EXPECT_EQ(reports, 300 - done);
    EXPECT_EQ(whole.metrics.at("points_done"), 300);
    EXPECT_NEAR(costs_of(whole).back(), 144, 1e-6);
}

TEST(Sweep, KeepsNoPointOfOtherInputs) {
    Project const project = swept_day(by_load);
    RunControl const control{.earlier = {std::make_shared<Result>(run(project))}};
    EXPECT_THAT(costs_of(run(changed(project, {"day.hours=12"}), control)), is_near({24, 48, 72, -1}));
    EXPECT_THAT(said(run(changed(project, {"sw.figure=imported_kwh"}), control)),
                HasSubstr("4 points were kept"));
}

TEST(Sweep, RefusesWhatItCannotVary) {
    auto const problems = [](char const* element, char const* field, char const* more = "") {
        return said(check_project(swept_day(std::string{"{'element': '"} + element + "', 'field': '" + field +
                                            "', 'from': -1, 'to': 2" + more + "}")));
    };
    EXPECT_THAT(problems("l", "p_kwh"), HasSubstr("Did you mean 'p_kw'?"));
    EXPECT_THAT(problems("nobody", "p_kw"), HasSubstr("neither an element"));
    EXPECT_THAT(problems("l", "bus"), HasSubstr("has no number"));
    EXPECT_THAT(problems("l", "profile"), HasSubstr("Sweep it by factors"));
    EXPECT_THAT(problems("pv", "rating_kw"), HasSubstr("out of range"));
    EXPECT_THAT(problems("g", "export_limit_kw", ", 'as': 'factor'"), HasSubstr("zero or absent"));
    EXPECT_THAT(said(check_project(swept_day(""))), HasSubstr("Nothing is varied"));
    EXPECT_THAT(said(check_project(swept_day(by_load, ", 'study': 'sw'"))), HasSubstr("not itself a sweep"));
}

TEST(Comparison, GivesNoVerdictAcrossDifferentLives) {
    Project const design =
        changed(swept_day(by_load), {"day.kind=lifecycle_design", "day.hours=8760", "day.step_min=1440"});
    auto const run_of = [](Project const& project) {
        return Run::of(project, run_study(project, project.studies[1]));
    };
    EXPECT_EQ(compare_runs({run_of(design), run_of(changed(design, {"day.years=10"}))}).page.verdict,
              "The runs differ in 1 input.");
}

TEST(Comparison, ListsOnlyTheInputsThatDiffer) {
    Project const first = swept_day(by_load);
    Project second = changed(first, {"l.p_kw=20", "sw.one_at_a_time=true"});
    second.renewables.clear();
    auto const run_of = [](Project const& project) {
        return Run::of(project, run_study(project, project.studies[1]));
    };
    Result const compared = compare_runs({run_of(first), run_of(second)});
    EXPECT_THAT(table_of(compared, "inputs").rows,
                ElementsAre(ElementsAre(Cell{"Load 'l'"}, Cell{"Active power (kW)"}, Cell{"10"}, Cell{"20"}),
                            ElementsAre(Cell{"Renewable 'pv'"}, Cell{""}, Cell{"present"}, Cell{"–"})));
    EXPECT_NEAR(number_in(table_of(compared, "figures"), 0, "B_less_A"), 48, 1e-6);
    EXPECT_THAT(compared.page.verdict, HasSubstr("A costs 48.00 less than B"));
    Chart const& imports = *std::ranges::find(compared.page.charts, "compare_grids", &Chart::id);
    EXPECT_THAT(imports.traces.at(1).values, Each(20));

    Result const unlike = compare_runs({run_of(first), run_of(changed(first, {"day.hours=12"}))});
    EXPECT_THAT(said(unlike), HasSubstr("cannot be set against each other"));
    EXPECT_THAT(unlike.page.charts, IsEmpty());
}

} // namespace
} // namespace islet::test
