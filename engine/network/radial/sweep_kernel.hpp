#pragma once

#include "network/radial/radial_tree.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstring>

#if defined(__GNUC__)
#define ISLET_ALWAYS_INLINE [[gnu::always_inline]] inline
#else
#define ISLET_ALWAYS_INLINE __forceinline
#endif

// The sweep for N snapshots side by side, on the equations in tree_solver.hpp. V is a double or a vector of
// them. Several vectors a bus hide the latency of the chain from a bus to its parent, which bounds the scalar
// speed. Vectors are passed by reference, since their calling convention depends on the instruction set.
namespace islet::sweep {

#if defined(__GNUC__)
using TwoLanes [[gnu::vector_size(16)]] = double;
using FourLanes [[gnu::vector_size(32)]] = double;
#else
using TwoLanes = double;
using FourLanes = double;
#endif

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
    /// One a bus: whether it has a child other than the next bus.
    char const* forks;
};

inline constexpr int most_sweeps = 30; // What needs more is near collapse, and goes to Newton's method.
inline constexpr std::size_t lane_bytes = sizeof(double);

template <class V, int N>
class Kernel {
public:
    ISLET_ALWAYS_INLINE static void run(RadialTree const& tree, Arrays const& arrays, double tolerance) {
        start_flat(tree, arrays);
        double change[N];
        bool settled = false;
        for (int count = 0; count < most_sweeps && !settled; ++count) {
            backward(tree, arrays);
            forward(tree, arrays, change);
            settled =
                std::ranges::all_of(change, [&](double moved) { return moved < tolerance * tolerance; });
        }
        double lowest[N];
        find_lowest(tree, arrays, lowest);
        for (int i = 0; i < N; ++i)
            arrays.solved[i] = change[i] < tolerance * tolerance && lowest[i] > 0 &&
                               std::isfinite(arrays.supply_kw[i] + arrays.supply_kvar[i]);
    }

private:
    static constexpr std::ptrdiff_t width = sizeof(V) / lane_bytes;
    static constexpr int vectors = N / width;

    ISLET_ALWAYS_INLINE static void load(V& value, double const* array, std::ptrdiff_t bus, int i) {
        std::memcpy(&value, array + bus * N + i * width, sizeof(V));
    }

    ISLET_ALWAYS_INLINE static void store(V const& value, double* array, std::ptrdiff_t bus, int i) {
        std::memcpy(array + bus * N + i * width, &value, sizeof(V));
    }

    ISLET_ALWAYS_INLINE static void take(V& flow, double* sums, int bus, int i) {
        V sum;
        load(sum, sums, bus, i);
        flow += sum;
        store(V{}, sums, bus, i);
    }

    ISLET_ALWAYS_INLINE static void give(V& flow, double* sums, int bus, int i) {
        V sum;
        load(sum, sums, bus, i);
        store(sum + flow, sums, bus, i);
        flow = V{};
    }

    ISLET_ALWAYS_INLINE static void start_flat(RadialTree const& tree, Arrays const& arrays) {
        V root_w[vectors];
        for (int i = 0; i < vectors; ++i)
            load(root_w[i], arrays.root_w, 0, i);
        double* const w = arrays.w;
        for (int k = 0, size = tree.size(); k < size; ++k)
            for (int i = 0; i < vectors; ++i)
                store(root_w[i], w, k, i);
    }

    /// The flow into each branch, and its voltage drop.
    ISLET_ALWAYS_INLINE static void backward(RadialTree const& tree, Arrays const& given) {
        // A copy, which the stores below cannot alias.
        Arrays const arrays = given;
        // Along a chain the flow is carried in these; only at a fork does it pass through the sums.
        V p[vectors] = {}, q[vectors] = {};
        for (int k = tree.size() - 1; k >= 0; --k) {
            double const r = tree.r[k], x = tree.x[k], shunt_kw = tree.shunt_kw[k],
                         shunt_kvar = tree.shunt_kvar[k];
            int const parent = tree.parent[k];
            for (int i = 0; arrays.forks[k] && i < vectors; ++i) {
                take(p[i], arrays.onward_kw, k, i);
                take(q[i], arrays.onward_kvar, k, i);
            }
            for (int i = 0; i < vectors; ++i) {
                V w, demand_kw, demand_kvar;
                load(w, arrays.w, k, i);
                load(demand_kw, arrays.demand_kw, k, i);
                load(demand_kvar, arrays.demand_kvar, k, i);
                V const arriving_p = p[i] + (demand_kw + shunt_kw * w);
                V const arriving_q = q[i] + (demand_kvar + shunt_kvar * w);
                V const current2 = (arriving_p * arriving_p + arriving_q * arriving_q) * (1 / w);
                p[i] = arriving_p + r * current2;
                q[i] = arriving_q + x * current2;
                store(2 * r * arriving_p + 2 * x * arriving_q + (r * r + x * x) * current2, arrays.drop, k,
                      i);
            }
            for (int i = 0; parent != k - 1 && i < vectors; ++i) {
                give(p[i], arrays.onward_kw, parent, i);
                give(q[i], arrays.onward_kvar, parent, i);
            }
        }
        for (int i = 0; i < vectors; ++i) {
            store(p[i], arrays.supply_kw, 0, i);
            store(q[i], arrays.supply_kvar, 0, i);
        }
    }

    /// The voltages, and the square of the most that any of them moved.
    ISLET_ALWAYS_INLINE static void forward(RadialTree const& tree, Arrays const& given, double* change) {
        Arrays const arrays = given;
        V most[vectors] = {};
        int const* const parents = tree.parent.data();
        for (int k = 1, size = tree.size(); k < size; ++k) {
            int const parent = parents[k];
            for (int i = 0; i < vectors; ++i) {
                V parent_w, drop, w;
                load(parent_w, arrays.w, parent, i);
                load(drop, arrays.drop, k, i);
                load(w, arrays.w, k, i);
                V const next = parent_w - drop, moved = (next - w) * (next - w);
                most[i] = moved > most[i] ? moved : most[i];
                store(next, arrays.w, k, i);
            }
        }
        for (int i = 0; i < vectors; ++i)
            store(most[i], change, 0, i);
    }

    ISLET_ALWAYS_INLINE static void find_lowest(RadialTree const& tree, Arrays const& arrays,
                                                double* lowest) {
        V least[vectors], w;
        for (int i = 0; i < vectors; ++i)
            load(least[i], arrays.w, 0, i);
        for (int k = 1; k < tree.size(); ++k) {
            for (int i = 0; i < vectors; ++i) {
                load(w, arrays.w, k, i);
                least[i] = w < least[i] ? w : least[i];
            }
        }
        for (int i = 0; i < vectors; ++i)
            store(least[i], lowest, 0, i);
    }
};

} // namespace islet::sweep
