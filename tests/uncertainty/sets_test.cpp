#include "tests/support/matchers.hpp"
#include "uncertainty/distribution.hpp"
#include "uncertainty/hull.hpp"
#include "uncertainty/sets.hpp"

#include <numbers>
#include <numeric>

namespace islet::test {
namespace {

TEST(Sets, TheTQuantileMatchesClosedFormsAndTables) {
    EXPECT_NEAR(two_sided_t(0.95, 1), std::tan(0.475 * std::numbers::pi), 1e-4);
    EXPECT_NEAR(two_sided_t(0.9, 2), 0.9 * std::sqrt(2 / (1 - 0.81)), 1e-5);
    EXPECT_NEAR(two_sided_t(0.95, 10), 2.228, 5e-4);
    EXPECT_NEAR(two_sided_t(0.99, 30), 2.750, 5e-4);
    EXPECT_NEAR(two_sided_t(0.95, 1e7), 1.95996, 1e-5);
}

TEST(Sets, AComponentsVerticesAreClippedToTheRecord) {
    Component const component{1, 1e7, {0.1, 50}, {{0.2, 0}, {0, 10}}};
    UncertaintySet const set = component_set(component, 0.95, {{0, 1}, {0, 60}});
    EXPECT_THAT(set.vertices, ElementsAre(is_near({0, 50}), is_near({0.492, 50}), is_near({0.1, 30.4}, 1e-3),
                                          is_near({0.1, 60})));
    EXPECT_THAT(set.extreme({1, 0}), is_near({0.492, 50}));
}

TEST(Sets, ABudgetMovesOnlySoManySeries) {
    Columns record(3, std::vector<double>(101));
    for (auto& column : record)
        std::iota(column.begin(), column.end(), 0);
    UncertaintySet const set = budget_set(record, 0.9, 2);
    EXPECT_THAT(set.extreme({3, 1, -2}), is_near({95, 50, 5}));
    // All three move together, so each may go two thirds of its 45: from 20 to 80.
    EXPECT_NEAR(share_inside({set}, record), 61 / 101.0, 1e-12);
}

TEST(Hull, AgreesWithTheOneNormBall) {
    Dice dice{1};
    for (int const size : {2, 5, 19}) {
        std::vector<Point> vertices(2 * static_cast<std::size_t>(size), Point(size));
        for (std::size_t i = 0; i < vertices.size(); ++i)
            vertices[i][i / 2] = i % 2 == 0 ? 1 : -1;
        Hull const hull{vertices, Point(size, 1e-3)};
        for (int trial = 0; trial < 200; ++trial) {
            Point point(size);
            double norm = 0;
            for (double& value : point)
                norm += std::abs(value = dice.between(-1, 1));
            double const wanted = trial % 2 == 0 ? dice.between(0, 0.98) : dice.between(1.02, 2);
            for (double& value : point)
                value *= wanted / norm;
            EXPECT_EQ(hull.is_near(point), wanted < 1) << size << " dimensions, at " << wanted;
        }
    }
}

} // namespace
} // namespace islet::test
