#pragma once

#include "network/radial/radial_tree.hpp"

#include <cstddef>

// Many power flows on one tree at once: the path that searches and year-long studies take.
namespace islet {

/// Inputs and outputs of many snapshots, laid out so that one bus of sixteen snapshots fills two cache lines.
class SnapshotBatch {
public:
    static constexpr int lanes = 16;
    struct alignas(64) Lanes {
        double at[lanes];
    };
    /// The values of one block of snapshots that do not belong to a bus.
    struct Totals {
        Lanes root_w, supply_kw, supply_kvar;
        bool solved[lanes];
    };

    /// With no demand, and the root at 1 p.u.
    SnapshotBatch(int buses, int snapshots);

    int snapshots() const { return snapshots_; }
    double& demand_kw(int bus, int snapshot) { return demand_kw_[row(bus, snapshot)].at[snapshot % lanes]; }
    double& demand_kvar(int bus, int snapshot) {
        return demand_kvar_[row(bus, snapshot)].at[snapshot % lanes];
    }
    double& root_w(int snapshot) { return totals_[snapshot / lanes].root_w.at[snapshot % lanes]; }

    bool solved(int snapshot) const { return totals_[snapshot / lanes].solved[snapshot % lanes]; }
    double w(int bus, int snapshot) const { return w_[row(bus, snapshot)].at[snapshot % lanes]; }
    double supply_kw(int snapshot) const { return totals_[snapshot / lanes].supply_kw.at[snapshot % lanes]; }
    double supply_kvar(int snapshot) const {
        return totals_[snapshot / lanes].supply_kvar.at[snapshot % lanes];
    }

private:
    friend class BatchWorker;
    std::size_t row(int bus, int snapshot) const {
        return static_cast<std::size_t>(snapshot / lanes) * buses_ + bus;
    }

    int buses_;
    int snapshots_;
    std::vector<Lanes> demand_kw_, demand_kvar_, w_;
    std::vector<Totals> totals_;
};

enum class SweepPath {
    /// One snapshot at a time.
    scalar,
    /// In lanes, with the instructions that every processor of the platform has.
    portable,
    /// In lanes, with AVX2 where the processor has it and `portable` otherwise.
    fastest
};

struct BatchOptions {
    /// On the change of squared voltage in one sweep, which is about twice that of the voltage.
    double tolerance = 1e-8;
    SweepPath path = SweepPath::fastest;
    /// 0 takes one for each core, if there is enough work.
    int threads = 0;
};

bool has_avx2();

/// Backward-forward sweeps. A snapshot that they do not settle goes to Newton's method, so `solved` is false
/// only where there is no solution. The answers do not depend on the number of threads.
void solve_batch(RadialTree const& tree, SnapshotBatch& batch, BatchOptions const& options = {});

} // namespace islet
