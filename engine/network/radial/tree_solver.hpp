#pragma once

#include "network/radial/radial_tree.hpp"

#include <span>

// Newton's method on the branch-flow equations, which are exact on a tree. With p, q arriving at bus k,
// w its squared voltage and l = (p² + q²)/w:
//
//     p_k = demand_k + shunt_k·w_k + Σ children (p_c + r_c·l_c),   and likewise q with x
//     w_parent = w_k + 2(r·p_k + x·q_k) + (r² + x²)·l_k
//
// Eliminating from the leaves up leaves one scalar pivot a bus, so a step costs O(n), and no impedance is
// ever inverted. With l = 0 these are the LinDistFlow equations.
namespace islet {

/// A bus whose voltage is held by free reactive power. Its branch must have an impedance.
struct HeldVoltage {
    int place = 0;
    double w = 1;
    /// The reactive power that it takes; filled in by the solve.
    double injected_kvar = 0;
};

double evaluate(std::span<StateWeight const> function, TreeState const& state);

/// Fills in the flows of a state whose voltages are known.
void complete_flows(RadialTree const& tree, Losses losses, std::span<double const> demand_kw,
                    std::span<double const> demand_kvar, TreeState& state);

class TreeSolver {
public:
    TreeSolver(RadialTree const& tree, Losses losses);

    /// False if there is no solution on the upper, stable branch of the voltage curve.
    bool solve(std::span<double const> demand_kw, std::span<double const> demand_kvar, double root_w,
               std::span<HeldVoltage> held = {});

    /// Scales the demand down to nearly the largest share that has a solution, solves there and returns it.
    double solve_largest_share(std::span<double const> demand_kw, std::span<double const> demand_kvar,
                               double root_w, std::span<HeldVoltage> held = {});

    TreeState const& state() const { return state_; }

    /// At the last solution, which must have held no voltage. One adjoint pass, O(n).
    Sensitivity sensitivity(std::span<StateWeight const> function) const;

private:
    /// a + b·dw, for a change dw of some squared voltage.
    struct Affine {
        double a = 0, b = 0;
        Affine after(Affine inner) const { return {a + b * inner.a, b * inner.b}; }
    };
    struct Node {
        /// The change of the flow arriving here, in this bus's dw.
        Affine dp, dq;
        /// This bus's dw and the change of its held injection, in its parent's dw.
        Affine dw, dheld;
        double l_p = 0, l_q = 0, l_w = 0, drop_p = 0, drop_q = 0;
        HeldVoltage* held = nullptr;
    };

    void eliminate();
    double apply_step();

    RadialTree const& tree_;
    Losses losses_;
    TreeState state_;
    std::vector<Node> nodes_;
    std::vector<double> net_kvar_, step_;
};

} // namespace islet
