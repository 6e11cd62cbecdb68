#include "report/data_tables.hpp"
#include "studies/descriptions.hpp"
#include "studies/run_study.hpp"
#include "studies/study_kind.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/projects.hpp"

namespace islet::test {
namespace {

/// 1,000 kW through 6.05 Ω at 11 kV. Then v² − v + 0.05 = 0, so v = (1 + √0.8)/2, and 1,000/v kW enter.
Project one_weak_line(std::string const& study, std::string const& v_min_pu = "0.95") {
    return project_of(
        "'currency': 'EUR', 'buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11, 'v_min_pu': " + v_min_pu +
        "}],"
        "'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 6.05, 'x_ohm': 0, 'rating_kva': 2000}],"
        "'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}], 'loads': [{'id': 'load', 'bus': 'b', "
        "'p_kw': 1000, 'profile': 'shape'}],"
        "'profiles': [{'id': 'shape', 'step_min': 60, 'values': [0.5, 1, 0.2]}], 'studies': [{'id': 'day', "
        "'hours': 3, " +
        study + "}]");
}

double const weak_v_pu = (1 + std::sqrt(0.8)) / 2;

ReportedRun reported(Project const& project) {
    return ReportedRun::of(Run::of(project, run(project)), project);
}

std::vector<std::string> caveat_titles(ReportedRun const& run) {
    std::vector<std::string> titles;
    for (auto const& caveat : caveats_of(run, Compliance::of(run)))
        titles.push_back(caveat.title);
    return titles;
}

TEST(Report, SaysFirstThatItsRunsAreOnDifferentEquipment) {
    Project project = one_weak_line("'kind': 'power_flow'");
    project.generators.emplace_back(Generator{{{"engine"}, "b"}}).p_max_kw = 39;
    auto const first_caveat = [&](char const* change) {
        ReportRequest request;
        request.project = project.info;
        for (Project const& each : {project, changed(project, {change})})
            request.runs.push_back(std::make_shared<ReportedRun const>(reported(each)));
        return std::get<Caveat>(compose_report(request).blocks.front());
    };
    EXPECT_THAT(first_caveat("engine.p_max_kw=500").text,
                AllOf(HasSubstr("engine (39.0 kW)"), HasSubstr("engine (500.0 kW)")));
    EXPECT_NE(first_caveat("load.p_kw=990").title, "Different equipment");
}

TEST(Compliance, GivesEachLimitItsWorstValuePlaceAndTime) {
    Compliance const found = Compliance::of(reported(one_weak_line("'kind': 'power_flow'")));
    ASSERT_EQ(found.checks.size(), 3U);
    LimitCheck const &low = found.checks[0], &high = found.checks[1], &loading = found.checks[2];
    EXPECT_NEAR(low.worst, weak_v_pu, 1e-9);
    EXPECT_EQ(std::tuple(low.place.id, low.period, low.periods_broken), std::tuple("b", 1, 1));
    EXPECT_EQ(std::tuple(high.place.id, high.worst, high.periods_broken), std::tuple("a", 1, 0));
    EXPECT_NEAR(loading.worst, 50 / weak_v_pu, 1e-6);
    EXPECT_EQ(found.broken(), 1U);
}

TEST(Compliance, JudgesALinearPlanByItsExactReplay) {
    // The linear voltage is √0.9 = 0.9487, within this limit. The exact one is not.
    ReportedRun const linear = reported(one_weak_line("'kind': 'schedule', 'network': 'linear'", "0.948"));
    Compliance const found = Compliance::of(linear);
    EXPECT_NEAR(found.checks.front().worst, weak_v_pu, 1e-9);
    EXPECT_NEAR(found.checks.back().worst, 50 / weak_v_pu, 1e-6);
    EXPECT_THAT(caveat_titles(linear), ElementsAre("Not AC-checked", "Limits are broken", "Warnings"));
}

TEST(Compliance, CountsTheLossesThatALinearPlanLeavesToItsGrid) {
    Project project = one_weak_line("'kind': 'schedule', 'network': 'linear'", "0");
    project.grids[0].import_limit_kw = 1000;
    LimitCheck const first = Compliance::of(reported(project)).checks.front();
    EXPECT_EQ(std::tuple(first.name, first.periods_broken), std::tuple("Import", 1));
    EXPECT_NEAR(first.worst, 1000 / weak_v_pu, 1e-5);
    // The line can deliver 5,000 kW at most.
    project.grids[0].import_limit_kw = project.lines[0].rating_kva = std::nullopt;
    project.loads[0].p_kw = 6000;
    EXPECT_THAT(caveat_titles(reported(project)), testing::Contains("The network cannot carry the plan"));
}

TEST(Compliance, DeadBusesAreNamedAndAreNoLowVoltage) {
    Project project = one_weak_line("'kind': 'power_flow'");
    project.lines[0].switch_state = Switch::open;
    ReportedRun const cut = reported(project);
    EXPECT_EQ(Compliance::of(cut).broken(), 0U);
    EXPECT_THAT(compliance_scope(cut, Compliance::of(cut)), HasSubstr("1 bus is dead"));
}

TEST(Report, SaysWhatAPlanIsNot) {
    Project project = one_weak_line("'kind': 'schedule'", "0.9");
    Result result = run(project);
    EXPECT_THAT(caveat_titles(reported(project)), IsEmpty());
    result.status = Status::feasible;
    islet::Run const unproven = Run::of(project, result);
    project.loads[0].p_kw = 900;
    ReportedRun const old = ReportedRun::of(unproven, project);
    EXPECT_THAT(caveat_titles(old), ElementsAre("Out of date", "Not proven optimal"));
    EXPECT_EQ(old.inputs.loads[0].p_kw, 1000);
    EXPECT_THAT(caveat_titles(reported(one_weak_line("'kind': 'schedule'"))), ElementsAre("No plan"));
}

TEST(Report, KeepsItsCaveatsWhateverSectionsAreChosen) {
    auto const plate = std::make_shared<ReportedRun const>(
        reported(one_weak_line("'kind': 'schedule', 'network': 'copper_plate'", "0.9")));
    Report const report = compose_report({.runs = {plate, plate}, .sections = {ReportSection::costs}});
    EXPECT_EQ(std::get<Caveat>(report.blocks.front()).text, "This applies to Run 1 (day) and Run 2 (day).");
}

TEST(Report, ReusesOnlyAWholeRunOfTheSameInputs) {
    Project project = one_weak_line("'kind': 'schedule'", "0.9");
    Result stopped = run(project);
    stopped.status = Status::cancelled;
    RunList const runs{Run::of(project, run(project)), Run::of(project, stopped)};
    project.info.client = "A title block changes no result";
    EXPECT_EQ(current_run(runs, project, project.studies[0]).value().id, runs[0].id);
    project.lines[0].r_ohm = 6;
    EXPECT_FALSE(current_run(runs, project, project.studies[0]));
}

TEST(Report, EveryKindOfStudyHasItsMethodAndItsEquations) {
    for (auto const& kind : study_kinds()) {
        StudyDescription const description = description_of(kind.key);
        ASSERT_FALSE(description.method.empty() || description.limits.empty()) << kind.key;
        EXPECT_THAT(read_text_file(source_path("docs") / description.page), HasSubstr("\n## Equations\n"));
    }
}

} // namespace
} // namespace islet::test
