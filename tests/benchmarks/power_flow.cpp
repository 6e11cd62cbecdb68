#include "tests/benchmarks/benchmarks.hpp"

#include "network/radial/batch_flow.hpp"
#include "network/topology.hpp"
#include "tests/support/projects.hpp"

#include <fmt/format.h>

namespace islet::benchmark {
namespace {

constexpr int snapshots = 8760;
constexpr int repeats = 15;

void measure(Project const& project) {
    Circuit const circuit{project};
    Topology const topology =
        find_islands(circuit, circuit.normally_closed(), voltage_sources(project, circuit));
    RadialTree const& tree = *topology.islands[0].tree;
    SnapshotBatch batch{tree.size(), snapshots};
    test::Dice dice{1};
    for (int s = 0; s < snapshots; ++s) {
        double const level = dice.between(0.4, 1);
        for (auto const& load : project.loads) {
            double const scale = level * dice.between(0.9, 1.1);
            int const place = topology.place_of[circuit.bus(load.bus)];
            batch.demand_kw(place, s) += scale * load.p_kw;
            batch.demand_kvar(place, s) += scale * load.q_kvar;
        }
    }

    // The paths take turns, so that a busy moment of the machine falls on all of them.
    std::array const paths{
        BatchOptions{1e-8, SweepPath::scalar, 1}, BatchOptions{1e-8, SweepPath::portable, 1},
        BatchOptions{1e-8, SweepPath::fastest, 1}, BatchOptions{1e-8, SweepPath::fastest, 2}};
    std::array<std::vector<double>, paths.size()> micros;
    for (int repeat = 0; repeat < repeats; ++repeat)
        for (std::size_t path = 0; path < paths.size(); ++path)
            micros.at(path).push_back(1e6 / snapshots *
                                      seconds_of([&] { solve_batch(tree, batch, paths.at(path)); }));
    double lowest_w = 1;
    for (int s = 0; s < snapshots; ++s)
        for (int bus = 0; bus < tree.size(); ++bus)
            lowest_w = std::min(lowest_w, batch.solved(s) ? batch.w(bus, s) : 0);
    fmt::print("| {} | {:.3f} | {:.2f} | {:.2f} | {:.2f} | {:.1f} | {:.2f} |\n", tree.size(),
               std::sqrt(lowest_w), median(micros[0]), median(micros[1]), median(micros[2]),
               median(micros[0]) / median(micros[2]), median(micros[3]));
}

} // namespace

void power_flows() {
    fmt::print("\n8,760 power flows, µs a snapshot; AVX2 {}\n\n", has_avx2() ? "in use" : "absent");
    fmt::print("| Buses | Lowest p.u. | Scalar | Portable | Vector | Scalar ÷ vector | Vector, 2 threads "
               "|\n|---|---|---|---|---|---|---|\n");
    measure(test::example("feeder-33-bus"));
    test::Dice dice{2};
    Project large = test::random_feeder(dice, 1000, false);
    // Loaded until its voltage falls as far as the small one's, so that it takes as many sweeps.
    for (auto& line : large.lines) {
        line.r_ohm *= 8;
        line.x_ohm *= 8;
    }
    measure(large);
}

} // namespace islet::benchmark
