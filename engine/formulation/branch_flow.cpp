#include "formulation/branch_flow.hpp"

#include "formulation/devices.hpp"

namespace islet {
namespace {

std::vector<Expr> squared_voltages(Operation& operation, Topology const& topology, int t) {
    std::vector<Expr> w(operation.circuit.bus_count());
    for (int bus = 0; bus < operation.circuit.bus_count(); ++bus) {
        Bus const& limits = operation.project.buses[bus];
        if (topology.is_live(bus))
            w[bus] = operation.scope({"buses", limits.id})
                         .variable("v_squared", t,
                                   {limits.v_min_pu * limits.v_min_pu, limits.v_max_pu * limits.v_max_pu});
    }
    for (auto const& hold : operation.holds) {
        if (!topology.is_live(hold.bus))
            continue;
        Bounds const range = operation.model.range_of(w[hold.bus]);
        double const held = hold.v_pu * hold.v_pu;
        Scope const scope = operation.scope(hold.generator);
        scope.require("holds_up", t, w[hold.bus] >= range.lower + (held - range.lower) * hold.on[t]);
        scope.require("holds_down", t, w[hold.bus] <= range.upper + (held - range.upper) * hold.on[t]);
    }
    return w;
}

void draw(Injection& surplus, Injection const& power) {
    surplus.p_kw -= power.p_kw;
    surplus.q_kvar -= power.q_kvar;
}

Injection shunt_power(Complex kva_at_nominal, Expr const& w) {
    return {kva_at_nominal.real() * w, kva_at_nominal.imag() * w};
}

void add_branch(Operation& operation, Branch const& branch, int t, std::vector<Expr> const& w,
                std::vector<Injection>& surplus) {
    Scope const scope = operation.scope(branch.element);
    Var const p = scope.variable("p_kw", t, {-infinity, infinity});
    Var const q = scope.variable("q_kvar", t, {-infinity, infinity});
    Expr const near_w = 1 / (branch.ratio * branch.ratio) * w[branch.from];
    // In thousandths, so that a short line's coefficients stay well above a solver's tolerances.
    scope.require("voltage_drop", t,
                  1000 * (near_w - w[branch.to]) ==
                      2000 * (branch.impedance.real() * p + branch.impedance.imag() * q));

    for (auto const& [bus, end_w, sign] :
         {std::tuple{branch.from, near_w, 1.0}, std::tuple{branch.to, w[branch.to], -1.0}}) {
        Injection entering = shunt_power(branch.end_shunt_kva, end_w);
        entering.p_kw += sign * p;
        entering.q_kvar += sign * q;
        draw(surplus[bus], entering);
        if (branch.rating_kva && (sign > 0 || branch.end_shunt_kva != 0.0))
            limit_apparent_power(scope, t, entering, *branch.rating_kva);
    }
}

} // namespace

void formulate_branch_flow(Operation& operation, Topology const& topology) {
    Circuit const& circuit = operation.circuit;
    for (int t = 0; t < operation.periods; ++t) {
        auto const w = squared_voltages(operation, topology, t);
        std::vector<Injection> surplus(circuit.bus_count());
        for (int bus = 0; bus < circuit.bus_count(); ++bus) {
            surplus[bus] = operation.injection(bus, t);
            draw(surplus[bus], shunt_power(circuit.shunt_kva(bus), w[bus]));
        }
        for (auto const& grid : operation.project.grids) {
            Scope const scope = operation.scope({"grids", grid.id});
            surplus[circuit.bus(grid.bus)].q_kvar += scope.variable("q_kvar", t, {-infinity, infinity});
            scope.require("holds_voltage", t, w[circuit.bus(grid.bus)] == grid.v_pu * grid.v_pu);
        }
        for (std::size_t index = 0; index < circuit.branches().size(); ++index)
            if (topology.closed[index] && topology.is_live(circuit.branches()[index].from))
                add_branch(operation, circuit.branches()[index], t, w, surplus);
        for (int bus = 0; bus < circuit.bus_count(); ++bus) {
            if (!topology.is_live(bus))
                continue;
            Scope const scope = operation.scope({"buses", operation.project.buses[bus].id});
            scope.require("active_balance", t, surplus[bus].p_kw == 0);
            scope.require("reactive_balance", t, surplus[bus].q_kvar == 0);
        }
    }
}

} // namespace islet
