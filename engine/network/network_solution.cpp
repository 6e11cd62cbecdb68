#include "network/network_solution.hpp"

#include "network/radial/tree_limits.hpp"

#include <numbers>

namespace islet {

void BusDemand::add(int bus, std::vector<double> const& p_kw, std::vector<double> const& q_kvar,
                    double sign) {
    kw[bus].resize(p_kw.size());
    kvar[bus].resize(p_kw.size());
    for (std::size_t t = 0; t < p_kw.size(); ++t) {
        kw[bus][t] += sign * p_kw[t];
        kvar[bus][t] += sign * q_kvar[t];
    }
}

NetworkSolution::NetworkSolution(Circuit const& circuit, int periods) {
    std::vector<double> const zeros(periods);
    for (auto* values : {&v_pu, &angle_deg})
        values->assign(circuit.bus_count(), zeros);
    for (auto* values : {&p_kw, &q_kvar, &loss_kw, &loading})
        values->assign(circuit.branches().size(), zeros);
}

void NetworkSolution::record(Circuit const& circuit, Island const& island, TreeState const& state,
                             int period) {
    RadialTree const& tree = *island.tree;
    v_pu[island.buses[0]][period] = std::sqrt(state.w[0]);
    for (int k = 1; k < tree.size(); ++k) {
        int const bus = island.buses[k], parent = tree.parent[k], index = island.branches[k];
        Branch const& branch = circuit.branches()[index];
        bool const points_outward = branch.to == bus;
        Complex const impedance{tree.r[k], tree.x[k]};
        Complex const arriving{state.p_kw[k], state.q_kvar[k]};
        Complex const end_shunt = referred_end_shunt(circuit, island, k);
        auto const [near, far] = branch_ends(circuit, island, state, k);
        Complex const in_at_from = points_outward ? near.flow_kva : -far.flow_kva;
        double const lag_deg =
            std::arg(state.w[k] + impedance * std::conj(arriving)) * 180 / std::numbers::pi;

        v_pu[bus][period] = std::sqrt(std::max(0.0, state.w[k] * island.tree->w_scale[k]));
        angle_deg[bus][period] =
            angle_deg[island.buses[parent]][period] - lag_deg - (points_outward ? 1 : -1) * branch.shift_deg;
        p_kw[index][period] = in_at_from.real();
        q_kvar[index][period] = in_at_from.imag();
        loss_kw[index][period] =
            tree.r[k] * state.current2[k] + end_shunt.real() * (state.w[parent] + state.w[k]);
        if (branch.is_rated())
            loading[index][period] =
                std::max(std::sqrt(std::norm(near.flow_kva)) / branch.most_kva(near.v_pu),
                         std::sqrt(std::norm(far.flow_kva)) / branch.most_kva(far.v_pu));
    }
}

void NetworkSolution::place(NetworkSolution const& part, int first_period) {
    using S = NetworkSolution;
    for (auto const quantity : {&S::v_pu, &S::angle_deg, &S::p_kw, &S::q_kvar, &S::loss_kw, &S::loading})
        for (std::size_t element = 0; element < (this->*quantity).size(); ++element)
            std::ranges::copy((part.*quantity)[element], (this->*quantity)[element].begin() + first_period);
}

double NetworkSolution::estimated_bytes(Project const& project, int periods) {
    std::size_t equipment = project.shunts.size() + project.trucks.size() + project.converters.size();
    for_each_device_list([&](auto list) { equipment += (project.*list).size(); });
    std::size_t const series =
        6 * project.buses.size() + 5 * (project.lines.size() + project.transformers.size()) + 3 * equipment;
    return static_cast<double>(series * sizeof(double)) * periods;
}

} // namespace islet
