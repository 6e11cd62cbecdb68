#include "report/reported_run.hpp"
#include "tests/support/years.hpp"

namespace islet::test {
namespace {

/// The design buys 120 kWh to carry 10 kW through each dear half day. The drawing has 1,000.
Project clinic_to_design() {
    Project project = year_of(
        R"('grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1, 'rates': [{'from_h': 12, 'to_h': 24, 'buy_price': 0.5}]}],
        'loads': [{'id': 'ward', 'bus': 'a', 'p_kw': 10, 'critical': true}],
        'batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 1000, 'charge_kw': 50, 'discharge_kw': 50,
                       'charge_efficiency': 1, 'discharge_efficiency': 1, 'soc_initial': 0.5}])",
        "'candidates': [{'element': 'store', 'capital_per_kw': 100, 'capital_per_kwh': 300}]");
    Study survival = project.studies[0];
    survival.id = "survival";
    survival.kind = "outage_survival";
    survival.settings = {{"outage_hours", 24.0}};
    project.studies.push_back(survival);
    return project;
}

TEST(DesignedSizes, AreWhatSurvivalTestsUnlessItIsToldOtherwise) {
    Project const project = clinic_to_design();
    Result const designed = run_study(project, project.studies[1]);
    EXPECT_EQ(designed.metrics.at("survival_probability"), 0) << said(designed);
    EXPECT_THAT(designed.page.verdict, HasSubstr("sizes of design 's': store (10.0 kW, 120.0 kWh)"));
    Project const drawn = changed(project, {"survival.sizes=drawn"});
    Result const placeholder = run_study(drawn, drawn.studies[1]);
    EXPECT_GT(placeholder.metrics.at("survival_probability"), 0);
    EXPECT_THAT(placeholder.page.verdict, HasSubstr("sizes drawn: store (50.0 kW, 1,000 kWh)"));
    EXPECT_THAT(said(check_project(changed(project, {"survival.design=t"}))),
                HasSubstr("no lifecycle design 't'"));
}

TEST(DesignedSizes, ComeFromAnEarlierRunOfTheSameInputsOnly) {
    Project const project = clinic_to_design();
    Result design = run(project);
    design.additions.batteries[0].capacity_kwh = 777;
    RunControl const control{.earlier = {std::make_shared<Result const>(design)}};
    EXPECT_THAT(run_study(project, project.studies[1], control).page.verdict, HasSubstr("777"));
    Project const dearer = changed(project, {"s.years=19"});
    EXPECT_THAT(run_study(dearer, dearer.studies[1], control).page.verdict, HasSubstr("120.0 kWh"));
    EXPECT_NE(fingerprint_of(dearer, dearer.studies[1]), fingerprint_of(project, project.studies[1]));
}

TEST(DesignedSizes, StayCurrentOnceAppliedAndNoLonger) {
    Project const project = clinic_to_design();
    for (auto const& study : project.studies) {
        auto const stored = islet::Run::of(project, run_study(project, study));
        Project const applied = stored.result->applied_to(project);
        EXPECT_TRUE(ReportedRun::of(stored, applied).is_current) << study.id;
        EXPECT_FALSE(ReportedRun::of(stored, changed(applied, {"ward.p_kw=11"})).is_current) << study.id;
    }
}

TEST(DesignedSizes, GiveWayToASweepOverASize) {
    Project project = clinic_to_design();
    project.studies.insert(project.studies.begin(),
                           project_of(R"('studies': [{'id': 'sweep', 'kind': 'sweep', 'study': 'survival',
        'vary': [{'element': 'store', 'field': 'capacity_kwh', 'from': 100, 'to': 5000, 'steps': 2}]}])")
                               .studies[0]);
    Result const result = run(project);
    EXPECT_EQ(number_in(table_of(result, "points"), 0, "survival_probability"), 0);
    EXPECT_GT(number_in(table_of(result, "points"), 1, "survival_probability"), 0);
    EXPECT_THAT(said(result), HasSubstr("the other units are as drawn"));
}

} // namespace
} // namespace islet::test
