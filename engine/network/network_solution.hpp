#pragma once

#include "network/topology.hpp"

namespace islet {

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

/// What one end of an island's branch draws beyond the series flow, per unit of that end's referred w.
Complex referred_end_shunt(Circuit const& circuit, Island const& island, int place);

/// Voltages and flows in real terms. Whatever is dead or open stays at zero.
struct NetworkSolution {
    PerElement v_pu, angle_deg;
    /// Entering each branch at its `from` end.
    PerElement p_kw, q_kvar;
    PerElement loss_kw;
    /// At the more heavily loaded end.
    PerElement s_kva;

    NetworkSolution(Circuit const& circuit, int periods);
    void record(Circuit const& circuit, Island const& island, TreeState const& state, int period);
    /// Takes over a run of periods, from `first_period` on.
    void place(NetworkSolution const& part, int first_period);

    static double estimated_bytes(Project const& project, int periods);
};

} // namespace islet
