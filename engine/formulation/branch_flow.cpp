#include "formulation/branch_flow.hpp"

#include "model/ratings.hpp"

namespace islet {
namespace {

/// Voltage rows are in thousandths, so that a short line's coefficients stay well above a solver's
/// tolerances.
constexpr double milli = 1000;
constexpr double negligible_loss_kva = 2e-3; // Choosing switches needs no finer losses.
constexpr std::size_t most_tangents = 5;     // More would slow every node of the search.

Injection shunt_power(Complex kva_at_nominal, Expr const& w) {
    return {kva_at_nominal.real() * w, kva_at_nominal.imag() * w};
}

/// No branch carries more than everything on one side of it could give, or on the other take.
Complex largest_flow(Operation& operation, int period) {
    double give_kw = 0, take_kw = 0, reactive_kvar = 0;
    for (int bus = 0; bus < operation.circuit.bus_count(); ++bus) {
        Bounds const p = operation.model.range_of(operation.injection(bus, period).p_kw);
        Bounds const q = operation.model.range_of(operation.injection(bus, period).q_kvar);
        give_kw += std::max(0.0, p.upper);
        take_kw += std::max(0.0, -p.lower);
        reactive_kvar += std::max(q.upper, -q.lower);
    }
    double const shunt_kva = operation.circuit.largest_shunt_kva();
    if (operation.network != NetworkModel::ac)
        return {std::min(give_kw, take_kw) + shunt_kva, reactive_kvar + shunt_kva};
    double const most_kw = std::min(give_kw, 2 * take_kw + reactive_kvar) + shunt_kva;
    return {most_kw, 2 * (reactive_kvar + shunt_kva) + most_kw};
}

/// `w` while the switch is closed, and zero while it is open.
Expr while_closed(Scope const& scope, int period, Expr const& w, Expr const& closed) {
    if (closed.is_constant())
        return w;
    Bounds const range = scope.model().range_of(w);
    Var const product = Operation::gated(scope, "charged_v_squared", period, range.upper, closed);
    scope.require("charged_if_closed", period, product >= w - range.upper * (1 - closed));
    scope.require("charged_at_most", period, product <= w - range.lower * (1 - closed));
    return product;
}

} // namespace

BranchFlow::BranchFlow(Operation& operation, Options options)
    : operation_{operation}, options_{std::move(options)}, has_losses_{operation.network == NetworkModel::ac},
      has_rating_rows_(operation.circuit.branches().size()) {
    for (int t = 0; t < operation.periods; ++t) {
        operation.control.throw_if_stopped();
        add_period(t);
    }
}

std::vector<Expr> BranchFlow::squared_voltages(int period) {
    std::vector<Expr> w(operation_.circuit.bus_count());
    for (int bus = 0; bus < operation_.circuit.bus_count(); ++bus) {
        Bus const& limits = operation_.project.buses[bus];
        Scope const scope = operation_.scope(limits);
        Bounds const band{limits.v_min_pu * limits.v_min_pu, limits.v_max_pu * limits.v_max_pu};
        if (Expr const live = operation_.live(bus, period);
            options_.dead_buses_lose_voltage && !live.is_constant()) {
            w[bus] = Operation::gated(scope, "v_squared", period, band.upper, live);
            scope.require("lowest_voltage", period, w[bus] >= band.lower * live);
        } else if (!live.is_zero()) {
            w[bus] = scope.variable("v_squared", period, band);
        }
    }
    for (auto const& hold : operation_.holds) {
        Bounds const range = operation_.model.range_of(w[hold.bus]);
        double const held = hold.v_pu * hold.v_pu;
        Scope const scope = operation_.scope(hold.generator);
        scope.require("holds_up", period,
                      w[hold.bus] >= range.lower + (held - range.lower) * hold.on[period]);
        scope.require("holds_down", period,
                      w[hold.bus] <= range.upper + (held - range.upper) * hold.on[period]);
    }
    return w;
}

void BranchFlow::add_branch(int index, int period, Period& state) {
    Branch const& branch = operation_.circuit.branches()[index];
    Expr const closed = options_.closed(index, period);
    if (closed.is_zero() || state.w[branch.from].is_zero())
        return;
    Scope const scope = operation_.scope(branch.element);
    auto const add_flow = [&](char const* meaning, double most) {
        most = std::min(most, branch.most_kva(operation_.project.buses[branch.from].v_max_pu) +
                                  4 * std::abs(branch.end_shunt_kva));
        Var const flow = scope.variable(meaning, period, {-most, most});
        for (double const sign : {1, -1})
            if (!closed.is_constant())
                scope.require("only_if_closed", period, sign * flow <= most * closed);
        return flow;
    };
    Flow flow{index, period, add_flow("p_kw", state.most_kva.real()),
              add_flow("q_kvar", state.most_kva.imag())};
    flow.near_w = 1 / (branch.ratio * branch.ratio) * state.w[branch.from];
    Injection const sent{flow.p_kw, flow.q_kvar};
    Injection lost;
    Expr drop = 2 * (branch.impedance.real() * flow.p_kw + branch.impedance.imag() * flow.q_kvar);
    if (double const size = std::abs(branch.impedance); has_losses_ && size > 0) {
        flow.loss_kva = Operation::gated(scope, "loss_kva", period, std::abs(state.most_kva), closed);
        lost = shunt_power(branch.impedance / size, flow.loss_kva);
        drop -= size * flow.loss_kva;
        operation_.pay("loss_penalty", period, operation_.step_h * options_.loss_penalty * lost.p_kw);
        operation_.model.tie_break += flow.loss_kva;
    }

    Expr const across = flow.near_w - state.w[branch.to];
    if (Bounds const when_open = operation_.model.range_of(across); closed.is_constant()) {
        scope.require("voltage_drop", period, milli * (across - drop) == 0);
    } else {
        scope.require("voltage_drop", period,
                      milli * (across - drop) <= milli * when_open.upper * (1 - closed));
        scope.require("voltage_rise", period,
                      milli * (across - drop) >= milli * when_open.lower * (1 - closed));
    }

    if (branch.end_shunt_kva != 0.0)
        flow.ends = {
            shunt_power(branch.end_shunt_kva, while_closed(scope, period, flow.near_w, closed)),
            shunt_power(branch.end_shunt_kva, while_closed(scope, period, state.w[branch.to], closed))};
    flow.ends[0] += sent;
    (flow.ends[1] += lost) -= sent;
    state.surplus[branch.from] -= flow.ends[0];
    state.surplus[branch.to] -= flow.ends[1];
    flows_.push_back(std::move(flow));
}

void BranchFlow::add_period(int period) {
    Circuit const& circuit = operation_.circuit;
    Period state{squared_voltages(period), {}, largest_flow(operation_, period)};
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        state.surplus.emplace_back(operation_.injection(bus, period)) -=
            shunt_power(circuit.shunt_kva(bus), state.w[bus]);
    for (auto const& grid : operation_.project.grids) {
        if (!operation_.outage.works(grid.id, period))
            continue;
        Scope const scope = operation_.scope(grid);
        state.surplus[circuit.bus(grid.bus)].q_kvar +=
            scope.variable("q_kvar", period, {-state.most_kva.imag(), state.most_kva.imag()});
        scope.require("holds_voltage", period, state.w[circuit.bus(grid.bus)] == grid.v_pu * grid.v_pu);
    }
    for (int index = 0; index < std::ssize(circuit.branches()); ++index)
        add_branch(index, period, state);
    w_.push_back(state.w);
    auto& rows = balances_.emplace_back(circuit.bus_count());
    for (int bus = 0; bus < circuit.bus_count(); ++bus) {
        Scope const scope = operation_.scope(operation_.project.buses[bus]);
        if (!state.w[bus].is_zero())
            rows[bus] = {scope.require("active_balance", period, state.surplus[bus].p_kw == 0),
                         scope.require("reactive_balance", period, state.surplus[bus].q_kvar == 0)};
    }
}

void BranchFlow::require_rating(int branch) {
    Branch const& rated = operation_.circuit.branches()[branch];
    if (!rated.rating_kva || has_rating_rows_[branch])
        return;
    has_rating_rows_[branch] = true;
    bool const ends_differ = has_losses_ || rated.end_shunt_kva != 0.0;
    for (auto const& flow : flows_)
        for (auto const& end : std::span{flow.ends}.first(flow.branch != branch ? 0 : (ends_differ ? 2 : 1)))
            limit_apparent_power(operation_.scope(rated.element), flow.period, end, *rated.rating_kva);
}

void BranchFlow::spell_out() {
    for (int branch = 0; branch < std::ssize(has_rating_rows_); ++branch)
        require_rating(branch);
    for (auto const& flow : flows_)
        for (std::size_t end = 0; end < 2 && operation_.circuit.branches()[flow.branch].rating_a > 0; ++end)
            for (Complex const normal : octagon_normals)
                limit_current(flow, end, normal, 1);
}

Expr const& BranchFlow::end_w(Flow const& flow, std::size_t end) const {
    return end == 0 ? flow.near_w : w_[flow.period][operation_.circuit.branches()[flow.branch].to];
}

/// The root of the squared voltage is concave, so its tangent at `v_pu` cuts off no valid plan.
void BranchFlow::limit_current(Flow const& flow, std::size_t end, Complex normal, double v_pu) {
    Branch const& branch = operation_.circuit.branches()[flow.branch];
    operation_.scope(branch.element)
        .require("current", flow.period,
                 normal.real() * flow.ends.at(end).p_kw + normal.imag() * flow.ends.at(end).q_kvar <=
                     octagon_share * branch.ampacity_kva / (2 * v_pu) * (v_pu * v_pu + end_w(flow, end)));
}

/// False if it had to add a row.
bool BranchFlow::keeps_current(Flow const& flow, Solution const& solution) {
    constexpr double tolerance_share = 1e-4, lowest_pu = 0.5;
    Branch const& branch = operation_.circuit.branches()[flow.branch];
    bool keeps = true;
    for (std::size_t end = 0; end < 2 && branch.rating_a > 0; ++end) {
        Complex const power{flow.ends.at(end).p_kw.at(solution.values),
                            flow.ends.at(end).q_kvar.at(solution.values)};
        double const v_pu = std::sqrt(std::max(lowest_pu * lowest_pu, end_w(flow, end).at(solution.values)));
        for (Complex const normal : octagon_normals) {
            if ((power * std::conj(normal)).real() >
                (1 + tolerance_share) * octagon_share * branch.ampacity_kva * v_pu) {
                limit_current(flow, end, normal, v_pu);
                keeps = false;
            }
        }
    }
    return keeps;
}

/// Adds a tangent if the branch's loss is understated, and returns what that is worth.
double BranchFlow::refine_losses(Flow& flow, Solution const& solution) {
    Branch const& branch = operation_.circuit.branches()[flow.branch];
    double const size = std::abs(branch.impedance), w = std::max(0.25, flow.near_w.at(solution.values));
    Complex const per_w = Complex{solution[flow.p_kw], solution[flow.q_kvar]} / w;
    double const exact_kva = size * std::norm(per_w) * w, missing_kva = exact_kva - solution[flow.loss_kva];
    if (missing_kva <= negligible_loss_kva + negligible_share * exact_kva)
        return 0;
    // The first tangents are taken far from any good plan, and every row slows each node of the search.
    if (flow.tangents.size() == most_tangents) {
        auto const slackest = std::ranges::max_element(
            flow.tangents, {}, [&](RowId row) { return operation_.model.slack_of(row, solution.values); });
        operation_.model.rows[slackest->index].active = false;
        flow.tangents.erase(slackest);
    }
    flow.tangents.emplace_back() =
        operation_.scope(branch.element)
            .require("loss_cut", flow.period,
                     flow.loss_kva >= size * (2 * per_w.real() * flow.p_kw + 2 * per_w.imag() * flow.q_kvar -
                                              std::norm(per_w) * flow.near_w));
    auto const [active, reactive] = balances_[flow.period][branch.to];
    return missing_kva / size *
           (std::abs(solution.dual(active) * branch.impedance.real()) +
            std::abs(solution.dual(reactive) * branch.impedance.imag()));
}

Misfit BranchFlow::refine(RefineRequest const& request) {
    Misfit misfit;
    for (auto& flow : flows_) {
        if (flow.loss_kva && !has_frozen_losses_)
            misfit.cost += refine_losses(flow, request.solution);
        if (!keeps_current(flow, request.solution))
            misfit += {.exact = false, .close = false};
        auto const rating_kva = operation_.circuit.branches()[flow.branch].rating_kva;
        if (!rating_kva || has_rating_rows_[flow.branch])
            continue;
        for (auto const& end : flow.ends) {
            if (std::hypot(end.p_kw.at(request.solution.values), end.q_kvar.at(request.solution.values)) >
                octagon_share * *rating_kva) {
                require_rating(flow.branch);
                misfit += {.exact = false, .close = false};
            }
        }
    }
    return misfit;
}

} // namespace islet
