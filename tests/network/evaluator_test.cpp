#include "network/evaluator.hpp"
#include "tests/support/matchers.hpp"

#include <numbers>

namespace islet::test {
namespace {

/// One resistive line of 0.16 Ω at 0.4 kV, so that V·(1 − V) is a thousandth of the kW that it delivers.
class Evaluation : public testing::Test {
protected:
    Project project = project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}, {'id': 'b', 'kv': 0.4}], 'grids': [{'id': 'grid', 'bus': 'a', 'import_limit_kw': 95}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 0.16, 'x_ohm': 0, 'rating_kva': 105}])");
    Circuit circuit{project};
    Topology topology = normal_topology(project, circuit);
    Evaluator network{project, circuit, topology.islands[0]};
};

TEST_F(Evaluation, GivesVoltagesFlowsAndEachBrokenLimit) {
    ASSERT_TRUE(network.solve(std::array{0.0, 90.0}, std::array{0.0, 0.0}));
    IslandFlow const flow = network.flow();
    EXPECT_NEAR(flow.v_pu(1), 0.9, 1e-9);
    EXPECT_NEAR(flow.supply_kw(), 100, 1e-7);
    auto const kinds_broken = [&](Ratings ratings) {
        return mapped<Breach::Kind>(flow.breaches(ratings), &Breach::kind);
    };
    using enum Breach::Kind;
    EXPECT_THAT(kinds_broken(Ratings::full), testing::ElementsAre(low_voltage, import_limit));
    EXPECT_THAT(kinds_broken(Ratings::octagon), testing::ElementsAre(low_voltage, overload, import_limit));
    EXPECT_NEAR(flow.breaches(Ratings::octagon)[1].amount, 100 - 105 * std::cos(std::numbers::pi / 8), 1e-6);
    EXPECT_NEAR(worst_breach(&flow).excess, 0.05, 1e-9);
}

TEST_F(Evaluation, SolvesABatchAsItWouldEachPeriodAndMarksThoseThatCollapse) {
    int visited = 0;
    network.solve_batch(
        3000, [](int index, std::span<double> kw, std::span<double>) { kw[1] = 0.1 * index + 0.05; },
        [&](int index, IslandFlow const* flow) {
            double const kw = 0.1 * index + 0.05;
            EXPECT_EQ(index, visited++);
            ASSERT_EQ(flow != nullptr, kw < 250) << kw;
            if (flow) {
                EXPECT_NEAR(flow->v_pu(1), 0.5 + std::sqrt(0.25 - kw / 1000), 1e-6);
                EXPECT_NEAR(flow->ends(1)[1].flow_kva.real(), kw, 1e-9);
            }
        });
    EXPECT_EQ(visited, 3000);
}

} // namespace

} // namespace islet::test
