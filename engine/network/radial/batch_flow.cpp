#include "network/radial/batch_flow.hpp"

#include "network/radial/sweep_kernel.hpp"
#include "network/radial/tree_solver.hpp"

#include <algorithm>
#include <thread>

#if defined(__GNUC__) && defined(__x86_64__)
#define ISLET_CAN_USE_AVX2
#endif

namespace islet {
namespace {

constexpr int lanes = SnapshotBatch::lanes;

void sweep_portable(RadialTree const& tree, sweep::Arrays const& arrays, double tolerance) {
    sweep::Kernel<sweep::TwoLanes, lanes>::run(tree, arrays, tolerance);
}

#ifdef ISLET_CAN_USE_AVX2
[[gnu::target("avx2,fma")]]
#endif
void sweep_avx2(RadialTree const& tree, sweep::Arrays const& arrays, double tolerance) {
    sweep::Kernel<sweep::FourLanes, lanes>::run(tree, arrays, tolerance);
}

} // namespace

/// Solves blocks of a batch on one thread, with its own scratch space.
class BatchWorker {
public:
    BatchWorker(RadialTree const& tree, SnapshotBatch& batch, BatchOptions const& options)
        : tree_{tree}, batch_{batch}, options_{options}, onward_kw_(tree.size()), onward_kvar_(tree.size()),
          drop_(tree.size()), one_kw_(tree.size()), one_kvar_(tree.size()), one_w_(tree.size()),
          forks_(tree.size()) {
        for (int k = 1; k < tree.size(); ++k)
            if (tree.parent[k] != k - 1)
                forks_[tree.parent[k]] = 1;
    }

    void solve_blocks(int first, int end) {
        auto const in_lanes = options_.path == SweepPath::fastest && has_avx2() ? sweep_avx2 : sweep_portable;
        for (int block = first; block < end; ++block) {
            if (options_.path != SweepPath::scalar)
                in_lanes(tree_, arrays_of(block), options_.tolerance);
            for (int snapshot = block * lanes; snapshot < std::min((block + 1) * lanes, batch_.snapshots());
                 ++snapshot) {
                if (options_.path == SweepPath::scalar)
                    sweep_one(snapshot);
                if (!batch_.solved(snapshot))
                    solve_by_newton(snapshot);
            }
        }
    }

private:
    sweep::Arrays arrays_of(int block) {
        auto const row = batch_.row(0, block * lanes);
        auto& totals = batch_.totals_[block];
        return {batch_.demand_kw_[row].at,
                batch_.demand_kvar_[row].at,
                totals.root_w.at,
                batch_.w_[row].at,
                totals.supply_kw.at,
                totals.supply_kvar.at,
                totals.solved,
                onward_kw_[0].at,
                onward_kvar_[0].at,
                drop_[0].at,
                forks_.data()};
    }

    void gather(int snapshot) {
        for (int bus = 0; bus < tree_.size(); ++bus) {
            one_kw_[bus] = batch_.demand_kw(bus, snapshot);
            one_kvar_[bus] = batch_.demand_kvar(bus, snapshot);
        }
    }

    void scatter(int snapshot, std::vector<double> const& w) {
        for (int bus = 0; bus < tree_.size(); ++bus)
            batch_.w_[batch_.row(bus, snapshot)].at[snapshot % lanes] = w[bus];
    }

    void sweep_one(int snapshot) {
        gather(snapshot);
        sweep::Arrays const block = arrays_of(snapshot / lanes);
        int const lane = snapshot % lanes;
        sweep::Kernel<double, 1>::run(tree_,
                                      {one_kw_.data(), one_kvar_.data(), block.root_w + lane, one_w_.data(),
                                       block.supply_kw + lane, block.supply_kvar + lane, block.solved + lane,
                                       block.onward_kw, block.onward_kvar, block.drop, block.forks},
                                      options_.tolerance);
        scatter(snapshot, one_w_);
    }

    void solve_by_newton(int snapshot) {
        gather(snapshot);
        TreeSolver newton{tree_, Losses::exact};
        if (!newton.solve(one_kw_, one_kvar_, batch_.root_w(snapshot)))
            return;
        scatter(snapshot, newton.state().w);
        auto& totals = batch_.totals_[snapshot / lanes];
        totals.supply_kw.at[snapshot % lanes] = newton.state().p_kw[0];
        totals.supply_kvar.at[snapshot % lanes] = newton.state().q_kvar[0];
        totals.solved[snapshot % lanes] = true;
    }

    RadialTree const& tree_;
    SnapshotBatch& batch_;
    BatchOptions options_;
    std::vector<SnapshotBatch::Lanes> onward_kw_, onward_kvar_, drop_;
    std::vector<double> one_kw_, one_kvar_, one_w_;
    std::vector<char> forks_;
};

SnapshotBatch::SnapshotBatch(int buses, int snapshots)
    : buses_{buses}, snapshots_{snapshots}, totals_((snapshots + lanes - 1) / lanes) {
    for (auto* rows : {&demand_kw_, &demand_kvar_, &w_})
        rows->resize(totals_.size() * buses);
    for (auto& totals : totals_)
        std::ranges::fill(totals.root_w.at, 1.0);
}

bool has_avx2() {
#ifdef ISLET_CAN_USE_AVX2
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

void solve_batch(RadialTree const& tree, SnapshotBatch& batch, BatchOptions const& options) {
    long long const blocks = (batch.snapshots() + lanes - 1) / lanes;
    // Below this many bus-blocks a thread costs more to start than it saves.
    constexpr long long work_worth_a_thread = 2000;
    long long const worthwhile =
        std::min<long long>(std::thread::hardware_concurrency(), blocks * tree.size() / work_worth_a_thread);
    long long const threads =
        std::max(1LL, std::min(blocks, options.threads > 0 ? options.threads : worthwhile));
    auto const solve_share = [&](long long share) {
        BatchWorker{tree, batch, options}.solve_blocks(static_cast<int>(blocks * share / threads),
                                                       static_cast<int>(blocks * (share + 1) / threads));
    };
    std::vector<std::jthread> others;
    for (long long share = 1; share < threads; ++share)
        others.emplace_back(solve_share, share);
    solve_share(0);
}

} // namespace islet
