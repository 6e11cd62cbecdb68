#pragma once

#include "network/topology.hpp"

namespace islet {

struct TreeState;

/// One value a period for each bus or branch.
using PerElement = std::vector<std::vector<double>>;

/// Net demand by bus and period. A bus with none has no values.
struct BusDemand {
    PerElement kw, kvar;

    explicit BusDemand(int buses) : kw(buses), kvar(buses) {}
    /// `sign` is 1 for what is consumed and -1 for what is injected.
    void add(int bus, std::vector<double> const& p_kw, std::vector<double> const& q_kvar, double sign);
    Complex at(int bus, int period) const {
        return kw[bus].empty() ? Complex{} : Complex{kw[bus][period], kvar[bus][period]};
    }
};

/// Voltages and flows in real terms. Whatever is dead or open stays at zero.
struct NetworkSolution {
    PerElement v_pu, angle_deg;
    /// Entering each branch at its `from` end.
    PerElement p_kw, q_kvar;
    PerElement loss_kw;
    /// As a share of the rating, at the more heavily loaded end; zero with no rating.
    PerElement loading;

    NetworkSolution(Circuit const& circuit, int periods);
    void record(Circuit const& circuit, Island const& island, TreeState const& state, int period);
    /// Takes over a run of periods, from `first_period` on.
    void place(NetworkSolution const& part, int first_period);

    static double estimated_bytes(Project const& project, int periods);
};

} // namespace islet
