#include "network/radial/batch_flow.hpp"
#include "network/radial/tree_solver.hpp"
#include "network/topology.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

RadialTree random_tree(Dice& dice, int buses) {
    Project const project = random_feeder(dice, buses, true);
    Circuit const circuit{project};
    return *find_islands(circuit, circuit.normally_closed(), voltage_sources(project, circuit))
                .islands[0]
                .tree;
}

std::vector<double> random_demand(Dice& dice, int buses, double most) {
    std::vector<double> demand(buses);
    for (double& value : demand)
        value = dice.between(-most / 2, most);
    return demand;
}

/// The upper root of w² + (2(rp + xq) − 1)w + (r² + x²)(p² + q²) = 0.
double two_bus_w(double r, double x, double p, double q) {
    double const half = 0.5 - (r * p + x * q);
    return half + std::sqrt(half * half - (r * r + x * x) * (p * p + q * q));
}

TEST(BatchFlow, MatchesTheClosedFormUpToTheNoseAndFailsBeyondIt) {
    RadialTree const tree{{-1, 0}, {0, 1e-4}, {0, 2e-4}, {0, 0}, {0, 0}};
    double const nose_kw = 0.5 / (1e-4 + std::hypot(1e-4, 2e-4));
    std::vector<double> const shares{-1, 0, 0.5, 0.9, 0.9999, 1.001, 50};
    for (SweepPath const path : {SweepPath::scalar, SweepPath::portable, SweepPath::fastest}) {
        SnapshotBatch batch{2, static_cast<int>(shares.size())};
        for (int i = 0; i < batch.snapshots(); ++i)
            batch.demand_kw(1, i) = shares[i] * nose_kw;
        solve_batch(tree, batch, {.path = path});
        for (int i = 0; i < batch.snapshots(); ++i) {
            ASSERT_EQ(batch.solved(i), shares[i] < 1) << shares[i];
            EXPECT_NEAR(batch.solved(i) ? batch.w(1, i) - two_bus_w(1e-4, 2e-4, shares[i] * nose_kw, 0) : 0,
                        0, 1e-8)
                << shares[i];
        }
    }
}

TEST(BatchFlow, EveryPathAndThreadCountAgreesWithNewton) {
    constexpr int buses = 40, snapshots = 53;
    Dice dice{7};
    RadialTree const tree = random_tree(dice, buses);
    SnapshotBatch inputs{buses, snapshots};
    std::vector<TreeState> expected;
    for (int s = 0; s < snapshots; ++s) {
        auto const kw = random_demand(dice, buses, 150), kvar = random_demand(dice, buses, 60);
        inputs.root_w(s) = dice.between(0.95, 1.1);
        for (int bus = 0; bus < buses; ++bus) {
            inputs.demand_kw(bus, s) = kw[bus];
            inputs.demand_kvar(bus, s) = kvar[bus];
        }
        TreeSolver newton{tree, Losses::exact};
        ASSERT_TRUE(newton.solve(kw, kvar, inputs.root_w(s)));
        expected.push_back(newton.state());
    }
    for (BatchOptions const options : {BatchOptions{1e-10, SweepPath::scalar, 1},
                                       {1e-10, SweepPath::portable, 1},
                                       {1e-10, SweepPath::fastest, 1},
                                       {1e-10, SweepPath::fastest, 3}}) {
        SnapshotBatch batch = inputs;
        solve_batch(tree, batch, options);
        for (int s = 0; s < snapshots; ++s) {
            EXPECT_NEAR(batch.supply_kw(s), expected[s].p_kw[0], 1e-6);
            EXPECT_NEAR(batch.supply_kvar(s), expected[s].q_kvar[0], 1e-6);
            for (int bus = 0; bus < buses; ++bus)
                ASSERT_NEAR(batch.w(bus, s), expected[s].w[bus], 1e-10);
        }
    }
}

TEST(TreeSolver, SensitivitiesMatchFiniteDifferences) {
    constexpr int buses = 12;
    for (unsigned seed = 0; seed < 10; ++seed) {
        Dice dice{seed};
        RadialTree const tree = random_tree(dice, buses);
        auto kw = random_demand(dice, buses, 400), kvar = random_demand(dice, buses, 200);
        double root_w = 1.02;
        std::vector<StateWeight> const function{{.place = 0, .p = 1, .q = 0.3},
                                                {.place = 7, .w = -1000, .q = 0.5, .current2 = 1e-5}};
        TreeSolver solver{tree, seed % 2 == 0 ? Losses::exact : Losses::ignored};
        auto const slope = [&](double& input, double step) {
            double difference = 0;
            for (double const sign : {1, -1}) {
                input += sign * step;
                solver.solve(kw, kvar, root_w);
                difference += sign * evaluate(function, solver.state());
                input -= sign * step;
            }
            return difference / (2 * step);
        };
        ASSERT_TRUE(solver.solve(kw, kvar, root_w));
        Sensitivity const found = solver.sensitivity(function);
        EXPECT_NEAR(found.per_root_w, slope(root_w, 1e-5), 1e-4);
        for (int bus = 0; bus < buses; ++bus) {
            EXPECT_NEAR(found.per_demand_kw[bus], slope(kw[bus], 0.1), 1e-7);
            EXPECT_NEAR(found.per_demand_kvar[bus], slope(kvar[bus], 0.1), 1e-7);
        }
    }
}

TEST(TreeSolver, ATangentCertifiedAsACutLiesBelowItsFunctionEverywhere) {
    constexpr int buses = 10;
    int certified = 0;
    for (unsigned seed = 0; seed < 30; ++seed) {
        Dice dice{seed};
        RadialTree const tree = random_tree(dice, buses);
        std::vector<StateWeight> const function{{.place = 0, .p = dice.between(0, 1)},
                                                {.place = dice.below(buses), .w = -dice.between(0, 100)}};
        auto const kw = random_demand(dice, buses, 500), kvar = random_demand(dice, buses, 300);
        TreeSolver solver{tree, Losses::exact};
        ASSERT_TRUE(solver.solve(kw, kvar, 1));
        Sensitivity const slope = solver.sensitivity(function);
        double const value = evaluate(function, solver.state());
        if (std::ranges::min(slope.per_excess_current2) < 0)
            continue;
        ++certified;
        for (int trial = 0; trial < 20; ++trial) {
            auto const other_kw = random_demand(dice, buses, 700),
                       other_kvar = random_demand(dice, buses, 400);
            double const other_w = dice.between(0.9, 1.1);
            double tangent = value + slope.per_root_w * (other_w - 1);
            for (int bus = 0; bus < buses; ++bus)
                tangent += slope.per_demand_kw[bus] * (other_kw[bus] - kw[bus]) +
                           slope.per_demand_kvar[bus] * (other_kvar[bus] - kvar[bus]);
            ASSERT_TRUE(solver.solve(other_kw, other_kvar, other_w));
            EXPECT_LE(tangent, evaluate(function, solver.state()) + 1e-9);
        }
    }
    EXPECT_GE(certified, 20);
}

} // namespace
} // namespace islet::test
