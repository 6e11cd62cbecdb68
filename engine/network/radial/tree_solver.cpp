#include "network/radial/tree_solver.hpp"
#include "model/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

constexpr int most_steps = 50;        // Even at the nose of the curve, it converges in fewer.
constexpr double tolerance_w = 1e-11; // The last digits that sums over a large tree keep.

} // namespace

double evaluate(std::span<StateWeight const> function, TreeState const& state) {
    return sum_of(function, [&](auto const& term) {
        return term.w * state.w[term.place] + term.p * state.p_kw[term.place] +
               term.q * state.q_kvar[term.place] + term.current2 * state.current2[term.place];
    });
}

void complete_flows(RadialTree const& tree, Losses losses, std::span<double const> demand_kw,
                    std::span<double const> demand_kvar, TreeState& state) {
    auto& p = state.p_kw;
    auto& q = state.q_kvar;
    p.assign(demand_kw.begin(), demand_kw.end());
    q.assign(demand_kvar.begin(), demand_kvar.end());
    state.current2.assign(tree.size(), 0);
    for (int k = tree.size() - 1; k >= 0; --k) {
        p[k] += tree.shunt_kw[k] * state.w[k];
        q[k] += tree.shunt_kvar[k] * state.w[k];
        if (k == 0)
            break;
        if (losses == Losses::exact)
            state.current2[k] = (p[k] * p[k] + q[k] * q[k]) / state.w[k];
        p[tree.parent[k]] += p[k] + tree.r[k] * state.current2[k];
        q[tree.parent[k]] += q[k] + tree.x[k] * state.current2[k];
    }
}

TreeSolver::TreeSolver(RadialTree const& tree, Losses losses)
    : tree_{tree}, losses_{losses}, nodes_(tree.size()), step_(tree.size()) {}

void TreeSolver::eliminate() {
    for (int k = 0; k < tree_.size(); ++k) {
        nodes_[k].dp = {0, tree_.shunt_kw[k]};
        nodes_[k].dq = {0, tree_.shunt_kvar[k]};
    }
    for (int k = tree_.size() - 1; k > 0; --k) {
        Node& node = nodes_[k];
        double const r = tree_.r[k], x = tree_.x[k], z2 = r * r + x * x;
        double const w = state_.w[k], p = state_.p_kw[k], q = state_.q_kvar[k], l = state_.current2[k];
        if (losses_ == Losses::exact) {
            node.l_p = 2 * p / w;
            node.l_q = 2 * q / w;
            node.l_w = -l / w;
        }
        node.drop_p = 2 * r + z2 * node.l_p;
        node.drop_q = 2 * x + z2 * node.l_q;
        double const drop_w = 1 + z2 * node.l_w;
        double const residual = w + 2 * (r * p + x * q) + z2 * l - state_.w[tree_.parent[k]];

        if (node.held) {
            node.dw = {node.held->w - w, 0};
        } else {
            double const gain = 1 / (drop_w + node.drop_p * node.dp.b + node.drop_q * node.dq.b);
            node.dw = {-gain * (residual + node.drop_p * node.dp.a + node.drop_q * node.dq.a), gain};
        }
        Affine const dp = node.dp.after(node.dw);
        Affine dq = node.dq.after(node.dw);
        if (node.held) {
            Affine const needed{-(residual + drop_w * node.dw.a + node.drop_p * dp.a) / node.drop_q,
                                1 / node.drop_q};
            node.dheld = {dq.a - needed.a, dq.b - needed.b};
            dq = needed;
        }
        Affine const dl{node.l_p * dp.a + node.l_q * dq.a + node.l_w * node.dw.a,
                        node.l_p * dp.b + node.l_q * dq.b + node.l_w * node.dw.b};
        Node& parent = nodes_[tree_.parent[k]];
        parent.dp = {parent.dp.a + dp.a + r * dl.a, parent.dp.b + dp.b + r * dl.b};
        parent.dq = {parent.dq.a + dq.a + x * dl.a, parent.dq.b + dq.b + x * dl.b};
    }
}

/// Returns the step's size as a change of squared voltage, or NaN if it leaves the physical range.
double TreeSolver::apply_step() {
    double largest = 0;
    for (int k = 1; k < tree_.size(); ++k) {
        Node const& node = nodes_[k];
        double const parent_step = step_[tree_.parent[k]];
        step_[k] = node.dw.a + node.dw.b * parent_step;
        state_.w[k] += step_[k];
        largest = std::max(largest, std::abs(step_[k]));
        if (node.held) {
            double const added_kvar = node.dheld.a + node.dheld.b * parent_step;
            node.held->injected_kvar += added_kvar;
            net_kvar_[k] -= added_kvar;
            largest = std::max(largest, std::abs(added_kvar * node.drop_q));
        }
        if (!std::isfinite(state_.w[k] + net_kvar_[k]) || (losses_ == Losses::exact && state_.w[k] <= 0))
            return std::nan("");
    }
    return largest;
}

bool TreeSolver::solve(std::span<double const> demand_kw, std::span<double const> demand_kvar, double root_w,
                       std::span<HeldVoltage> held) {
    state_.w.assign(tree_.size(), root_w);
    net_kvar_.assign(demand_kvar.begin(), demand_kvar.end());
    for (auto& node : nodes_)
        node.held = nullptr;
    for (auto& each : held) {
        each.injected_kvar = 0;
        nodes_[each.place].held = &each;
    }
    for (int step = 0; step < most_steps; ++step) {
        complete_flows(tree_, losses_, demand_kw, net_kvar_, state_);
        eliminate();
        double const size = apply_step();
        if (std::isnan(size))
            return false;
        if (size < tolerance_w || losses_ == Losses::ignored) {
            complete_flows(tree_, losses_, demand_kw, net_kvar_, state_);
            // Past the nose of the curve a bus's voltage moves against its parent's.
            return std::ranges::none_of(nodes_, [](Node const& node) { return node.dw.b < 0; });
        }
    }
    return false;
}

double TreeSolver::solve_largest_share(std::span<double const> demand_kw, std::span<double const> demand_kvar,
                                       double root_w, std::span<HeldVoltage> held) {
    std::vector<double> scaled_kw(demand_kw.size()), scaled_kvar(demand_kw.size());
    auto const solves_at = [&](double share) {
        for (std::size_t k = 0; k < scaled_kw.size(); ++k) {
            scaled_kw[k] = share * demand_kw[k];
            scaled_kvar[k] = share * demand_kvar[k];
        }
        return solve(scaled_kw, scaled_kvar, root_w, held);
    };
    double solvable = 0, unsolvable = 1;
    for (int halving = 0; halving < 60 && solvable < 0.99 * unsolvable; ++halving) {
        double const middle = (solvable + unsolvable) / 2;
        (solves_at(middle) ? solvable : unsolvable) = middle;
    }
    solves_at(solvable);
    return solvable;
}

Sensitivity TreeSolver::sensitivity(std::span<StateWeight const> function) const {
    int const size = tree_.size();
    Sensitivity result{std::vector<double>(size), std::vector<double>(size), 0, std::vector<double>(size)};
    auto& per_p = result.per_demand_kw;
    auto& per_q = result.per_demand_kvar;
    std::vector<double> per_w(size);
    for (auto const& term : function) {
        Node const& node = nodes_[term.place];
        per_p[term.place] += term.p + term.current2 * node.l_p;
        per_q[term.place] += term.q + term.current2 * node.l_q;
        per_w[term.place] += term.w + term.current2 * node.l_w;
        result.per_excess_current2[term.place] += term.current2;
    }
    // The two passes of a Newton step, transposed and in reverse order.
    for (int k = size - 1; k >= 0; --k) {
        per_w[k] += nodes_[k].dp.b * per_p[k] + nodes_[k].dq.b * per_q[k];
        if (k > 0)
            per_w[tree_.parent[k]] += nodes_[k].dw.b * per_w[k];
    }
    result.per_root_w = per_w[0];
    for (int k = 1; k < size; ++k) {
        Node const& node = nodes_[k];
        double const r = tree_.r[k], x = tree_.x[k];
        double const per_l = r * per_p[tree_.parent[k]] + x * per_q[tree_.parent[k]];
        double const per_sent_p = per_p[tree_.parent[k]] + node.l_p * per_l;
        double const per_sent_q = per_q[tree_.parent[k]] + node.l_q * per_l;
        double const per_drop =
            -node.dw.b * (per_w[k] + node.l_w * per_l + node.dp.b * per_sent_p + node.dq.b * per_sent_q);
        result.per_excess_current2[k] += per_l + (r * r + x * x) * per_drop;
        per_p[k] += per_sent_p + node.drop_p * per_drop;
        per_q[k] += per_sent_q + node.drop_q * per_drop;
    }
    return result;
}

} // namespace islet
