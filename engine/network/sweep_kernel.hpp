#pragma once

#include "network/radial_tree.hpp"

#include <cmath>
#include <cstddef>

#if defined(__GNUC__)
#define ISLET_ALWAYS_INLINE [[gnu::always_inline]] inline
#else
#define ISLET_ALWAYS_INLINE __forceinline
#endif

// The sweep for N snapshots side by side, on the equations in tree_solver.hpp. The loops over lanes are plain
// so that the compiler vectorises them for whichever instruction set the caller is compiled for. Several
// vectors a bus hide the latency of the chain from a bus to its parent, which bounds the scalar speed.
namespace islet::sweep {

/// Each bus array has N values a bus; the others have N values.
struct Arrays {
    double const* demand_kw;
    double const* demand_kvar;
    double const* root_w;
    double* w;
    double* supply_kw;
    double* supply_kvar;
    bool* solved;
    /// Scratch bus arrays. The two sums are zero before and after.
    double* onward_kw;
    double* onward_kvar;
    double* drop;
};

inline constexpr int most_sweeps = 30;

template <int N>
ISLET_ALWAYS_INLINE void add_and_clear(double* __restrict sum, double* __restrict part) {
    for (int i = 0; i < N; ++i) {
        sum[i] += part[i];
        part[i] = 0;
    }
}

/// Turns the flow leaving a bus into the flow entering its branch, and notes the voltage drop.
template <int N>
ISLET_ALWAYS_INLINE void cross_branch(RadialTree const& tree, int k, double const* __restrict demand_kw,
                                      double const* __restrict demand_kvar, double const* __restrict w,
                                      double* __restrict p, double* __restrict q, double* __restrict drop) {
    double const r = tree.r[k], x = tree.x[k], shunt_kw = tree.shunt_kw[k], shunt_kvar = tree.shunt_kvar[k];
    for (int i = 0; i < N; ++i) {
        double const arriving_p = p[i] + (demand_kw[i] + shunt_kw * w[i]);
        double const arriving_q = q[i] + (demand_kvar[i] + shunt_kvar * w[i]);
        double const current2 = (arriving_p * arriving_p + arriving_q * arriving_q) * (1 / w[i]);
        p[i] = arriving_p + r * current2;
        q[i] = arriving_q + x * current2;
        drop[i] = r * (arriving_p + p[i]) + x * (arriving_q + q[i]);
    }
}

template <int N>
ISLET_ALWAYS_INLINE void step_down(double const* __restrict parent_w, double const* __restrict drop,
                                   double* __restrict w, double* __restrict change) {
    for (int i = 0; i < N; ++i) {
        double const next = parent_w[i] - drop[i];
        double const moved = std::abs(next - w[i]);
        change[i] = moved > change[i] ? moved : change[i];
        w[i] = next;
    }
}

template <int N>
ISLET_ALWAYS_INLINE void backward(RadialTree const& tree, Arrays const& arrays) {
    // Along a chain the flow is carried in these; only at a fork does it pass through the sums.
    alignas(64) double p[N] = {};
    alignas(64) double q[N] = {};
    int const* parent = tree.parent.data();
    for (int k = tree.size() - 1; k >= 0; --k) {
        auto const at = static_cast<std::ptrdiff_t>(k) * N;
        add_and_clear<N>(p, arrays.onward_kw + at);
        add_and_clear<N>(q, arrays.onward_kvar + at);
        cross_branch<N>(tree, k, arrays.demand_kw + at, arrays.demand_kvar + at, arrays.w + at, p, q,
                        arrays.drop + at);
        if (parent[k] != k - 1) {
            add_and_clear<N>(arrays.onward_kw + static_cast<std::ptrdiff_t>(parent[k]) * N, p);
            add_and_clear<N>(arrays.onward_kvar + static_cast<std::ptrdiff_t>(parent[k]) * N, q);
        }
    }
    for (int i = 0; i < N; ++i) {
        arrays.supply_kw[i] = p[i];
        arrays.supply_kvar[i] = q[i];
    }
}

template <int N>
ISLET_ALWAYS_INLINE void run(RadialTree const& tree, Arrays const& arrays, double tolerance) {
    std::ptrdiff_t const size = tree.size();
    alignas(64) double lowest[N];
    for (int i = 0; i < N; ++i)
        lowest[i] = arrays.root_w[i];
    for (std::ptrdiff_t k = 0; k < size; ++k)
        for (int i = 0; i < N; ++i)
            arrays.w[k * N + i] = lowest[i];

    alignas(64) double change[N];
    bool settled = false;
    for (int count = 0; count < most_sweeps && !settled; ++count) {
        backward<N>(tree, arrays);
        for (int i = 0; i < N; ++i)
            change[i] = 0;
        for (std::ptrdiff_t k = 1; k < size; ++k)
            step_down<N>(arrays.w + std::ptrdiff_t{tree.parent[k]} * N, arrays.drop + k * N, arrays.w + k * N,
                         change);
        settled = true;
        for (int i = 0; i < N; ++i)
            settled = settled && change[i] < tolerance;
    }

    for (std::ptrdiff_t k = 1; k < size; ++k)
        for (int i = 0; i < N; ++i)
            lowest[i] = arrays.w[k * N + i] < lowest[i] ? arrays.w[k * N + i] : lowest[i];
    for (int i = 0; i < N; ++i)
        arrays.solved[i] = change[i] < tolerance && lowest[i] > 0 &&
                           std::isfinite(arrays.supply_kw[i] + arrays.supply_kvar[i]);
}

} // namespace islet::sweep
