#include "network/radial/tree_limits.hpp"

#include "model/ratings.hpp"

namespace islet {
namespace {

/// Below this a network is collapsing, and the tangent of a root would have no bound.
constexpr double lowest_rated_pu = 0.1;

double along(Complex normal, Complex power) {
    return normal.real() * power.real() + normal.imag() * power.imag();
}

double rated_v_pu(Island const& island, TreeState const& state, int place) {
    return std::sqrt(
        std::max(lowest_rated_pu * lowest_rated_pu, state.w[place] * island.tree->w_scale[place]));
}

} // namespace

Divergence locate_divergence(Island const& island, TreeState const& edge, int period, double solvable_share) {
    Divergence found{period, island.buses[0], 1, solvable_share};
    for (int k = 0; k < island.size(); ++k) {
        double const v_pu = std::sqrt(edge.w[k] * island.tree->w_scale[k]);
        if (std::abs(v_pu - 1) > std::abs(found.v_pu - 1)) {
            found.bus = island.buses[k];
            found.v_pu = v_pu;
        }
    }
    return found;
}

Complex referred_end_shunt(Circuit const& circuit, Island const& island, int place) {
    Branch const& branch = circuit.branches()[island.branches[place]];
    return branch.end_shunt_kva *
           island.tree->w_scale[branch.to == island.buses[place] ? place : island.parents()[place]];
}

std::array<BranchEnd, 2> branch_ends(Circuit const& circuit, Island const& island, TreeState const& state,
                                     int place) {
    RadialTree const& tree = *island.tree;
    int const parent = tree.parent[place];
    Complex const arriving{state.p_kw[place], state.q_kvar[place]},
        shunt = referred_end_shunt(circuit, island, place);
    return {
        {{arriving + Complex{tree.r[place], tree.x[place]} * state.current2[place] + shunt * state.w[parent],
          rated_v_pu(island, state, parent)},
         {arriving - shunt * state.w[place], rated_v_pu(island, state, place)}}};
}

std::optional<Overload> plan_overload(Circuit const& circuit, Island const& island, TreeState const& state,
                                      int place, double tolerance_kva) {
    Branch const& branch = circuit.branches()[island.branches[place]];
    if (!branch.is_rated())
        return std::nullopt;
    // Most branches are far from their rating, whatever their loss and their charging at up to 2 p.u.
    RadialTree const& tree = *island.tree;
    double const least_w = std::min(state.w[place] * island.tree->w_scale[place],
                                    state.w[tree.parent[place]] * island.tree->w_scale[tree.parent[place]]);
    double const room_kva =
        octagon_share * branch.most_kva(std::min(1.0, least_w)) + tolerance_kva -
        (std::abs(tree.r[place]) + std::abs(tree.x[place])) * state.current2[place] -
        4 * (std::abs(branch.end_shunt_kva.real()) + std::abs(branch.end_shunt_kva.imag()));
    if (room_kva > 0 && state.p_kw[place] * state.p_kw[place] + state.q_kvar[place] * state.q_kvar[place] <
                            room_kva * room_kva)
        return std::nullopt;
    std::optional<Overload> worst;
    auto const ends = branch_ends(circuit, island, state, place);
    for (auto const& end : ends) {
        double const allowed_kva = octagon_share * branch.most_kva(end.v_pu);
        for (int side = 0; side < std::ssize(octagon_normals); ++side)
            if (double const excess_kva = along(octagon_normals.at(side), end.flow_kva) - allowed_kva;
                excess_kva > (worst ? worst->excess_kva : tolerance_kva))
                worst = {{place, &end == ends.data(), branch.current_binds(end.v_pu), side},
                         excess_kva,
                         allowed_kva};
    }
    return worst;
}

RatingLimit rating_limit(Circuit const& circuit, Island const& island, TreeState const& state,
                         RatingSide const& side) {
    RadialTree const& tree = *island.tree;
    Branch const& branch = circuit.branches()[island.branches[side.place]];
    int const k = side.place, end = side.at_root_end ? tree.parent[k] : k;
    Complex const normal = octagon_normals.at(side.side);
    double const shunt = along(normal, referred_end_shunt(circuit, island, k));
    RatingLimit limit{{{.place = k,
                        .p = normal.real(),
                        .q = normal.imag(),
                        .current2 = side.at_root_end ? along(normal, {tree.r[k], tree.x[k]}) : 0},
                       {.place = end, .w = side.at_root_end ? shunt : -shunt}},
                      octagon_share * branch.rating_kva.value_or(0)};
    if (side.of_current) {
        double const v_pu = rated_v_pu(island, state, end), nominal_kva = octagon_share * branch.ampacity_kva;
        limit.function.back().w -= nominal_kva * island.tree->w_scale[end] / (2 * v_pu);
        limit.most_kva = nominal_kva * v_pu / 2;
    }
    return limit;
}

} // namespace islet
