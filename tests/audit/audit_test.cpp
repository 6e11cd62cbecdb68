#include "audit/audit.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

/// Each test spoils a valid plan, or the project that it is checked against, in one way.
class Audit : public testing::Test {
protected:
    std::string faults() const {
        return said(Result{.messages = audit_plan(project, project.studies[0], result)});
    }

    Project project = project_of(R"('buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 3, 'x_ohm': 2}],
        'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price'}], 'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 600, 'q_kvar': 200}],
        'generators': [{'id': 'gen', 'bus': 'b', 'p_min_kw': 50, 'p_max_kw': 200, 'energy_cost': 0.3}],
        'batteries': [{'id': 'store', 'bus': 'b', 'capacity_kwh': 200, 'charge_kw': 100, 'discharge_kw': 100,
                       'charge_efficiency': 0.9, 'discharge_efficiency': 0.9, 'soc_initial': 0.5}],
        'profiles': [{'id': 'price', 'step_min': 60, 'values': [0.1, 0.6, 0.1]}], 'studies': [{'id': 's', 'kind': 'schedule', 'hours': 3}])");
    Result result = run(project);
};

TEST_F(Audit, AcceptsTheUnspoiledPlan) {
    EXPECT_EQ(faults(), "");
}

TEST_F(Audit, FindsPowerThatDoesNotBalance) {
    result.series.at({"grids", "grid", "p_kw"})[1] -= 0.05;
    EXPECT_THAT(faults(), HasSubstr("Bus 'a' does not balance at 01:00"));
}

TEST_F(Audit, FindsAVoltageThatDoesNotFollow) {
    result.series.at({"buses", "b", "v_pu"})[0] += 1e-5;
    EXPECT_THAT(faults(), HasSubstr("Line 'line' has a voltage drop that does not follow"));
}

TEST_F(Audit, FindsAnAcPlanPassedOffAsLinear) {
    project.studies[0].network = NetworkModel::linear;
    EXPECT_THAT(faults(), HasSubstr("does not balance"));
}

TEST_F(Audit, FindsAWrongCost) {
    result.objective = cost(result) - 0.01;
    EXPECT_THAT(faults(), AllOf(HasSubstr("does not cost what it reports"), HasSubstr("do not add up")));
}

TEST_F(Audit, FindsBrokenNetworkLimits) {
    project.buses[1].v_min_pu = 0.99;
    project.lines[0].rating_kva = 650;
    EXPECT_THAT(faults(),
                AllOf(HasSubstr("Bus 'b' is outside its voltage limits"), HasSubstr("is overloaded")));
}

TEST_F(Audit, FindsBrokenGeneratorRules) {
    project.generators[0].min_up_h = 2;
    project.generators[0].ramp_kw_per_min = 1;
    EXPECT_THAT(faults(), AllOf(HasSubstr("minimum run"), HasSubstr("ramps too fast")));
}

TEST_F(Audit, FindsEnergyFromNowhere) {
    project.batteries[0].discharge_efficiency = 0.89;
    EXPECT_THAT(faults(),
                AllOf(HasSubstr("does not follow from its power"), HasSubstr("misses its final state")));
}

TEST_F(Audit, FindsLoadShedWithoutLeave) {
    project.loads[0].p_kw = 601;
    EXPECT_THAT(faults(), HasSubstr("Load 'town' is not served as it must be"));
}

TEST_F(Audit, FindsNumbersThatAreNone) {
    result.series.at({"lines", "line", "q_kvar"})[2] = std::nan("");
    EXPECT_THAT(faults(), HasSubstr("at 02:00"));
}

} // namespace
} // namespace islet::test
