#include "formulation/island_balance.hpp"

namespace islet {
namespace {

/// A period that keeps changing its mind stays pinned, which always converges.
constexpr int most_releases = 4;
/// Each cut has a term for every unit and sheddable load, and slows every solve.
constexpr std::size_t most_idle_terms = 4000;

double largest_consumption(IslandPeriod const& where, bool reactive) {
    RadialTree const& tree = *where.island.tree;
    auto const current2 = where.largest_current2();
    double total = 0;
    for (int k = 0; k < tree.size(); ++k) {
        double const shunt = (reactive ? tree.shunt_kvar : tree.shunt_kw)[k];
        Bounds const v_pu = where.voltage_range(k);
        total += std::max(0.0, (reactive ? tree.x : tree.r)[k]) * current2[k] +
                 shunt * std::pow(shunt > 0 ? v_pu.upper : v_pu.lower, 2);
    }
    return std::min(total, 1e12);
}

} // namespace

IslandBalance::IslandBalance(IslandPeriod const& where, PowerKind kind, OperatingPoint const& first,
                             std::string const& place)
    : reactive_{kind == PowerKind::reactive}, scope_{where.operation.scope({"buses", where.bus(0).id})} {
    Expr surplus = injected(where) + balance_slack(where.operation, place, kind, where.period);
    if (where.operation.network == NetworkModel::ac && where.island.size() > 1) {
        consumed_ = scope_.variable(reactive_ ? "network_kvar" : "network_kw", where.period,
                                    {-infinity, where.operation.purpose == Purpose::relaxation
                                                    ? infinity
                                                    : largest_consumption(where, reactive_)});
        where.operation.model.tie_break += 10 * consumed_;
        add_cut(where, first);
        surplus -= consumed_;
    } else {
        surplus -= consumption(where, first).expression;
    }
    balance_ = scope_.require(reactive_ ? "reactive_balance" : "active_balance", where.period, surplus == 0);
}

StateWeight IslandBalance::supply(double weight) const {
    return reactive_ ? StateWeight{.q = weight} : StateWeight{.p = weight};
}

Expr IslandBalance::injected(IslandPeriod const& where) const {
    Expr sum;
    for (int k = 0; k < where.island.size(); ++k)
        sum += reactive_ ? where.injection(k).q_kvar : where.injection(k).p_kw;
    sum -= where.operation.pooled.weighted(
        where.island.buses, where.period, [&](int, double kw, double kvar) { return reactive_ ? kvar : kw; });
    return sum;
}

Tangent IslandBalance::consumption(IslandPeriod const& where, OperatingPoint const& point) const {
    Tangent tangent = point.tangent(std::array{supply(1)});
    tangent.expression += injected(where);
    return tangent;
}

void IslandBalance::add_cut(IslandPeriod const& where, OperatingPoint const& point) {
    Tangent const tangent = consumption(where, point);
    cuts_are_proven_ = cuts_are_proven_ && tangent.is_cut;
    cuts_.push_back(scope_.require(reactive_ ? "reactive_loss_cut" : "loss_cut", where.period,
                                   consumed_ >= tangent.expression));
}

void IslandBalance::drop_idle_cuts(Solution const& solution) {
    if (pinned_)
        return;
    auto const binding =
        std::ranges::stable_partition(cuts_, [&](RowId cut) { return solution.dual(cut) == 0; });
    auto& rows = scope_.model().rows;
    std::size_t const most_idle = std::clamp<std::size_t>(
        most_idle_terms / (rows[cuts_.back().index].constraint.terms.size() + 1), 4, 16);
    for (std::size_t idle = cuts_.size() - binding.size(); idle > most_idle; --idle) {
        rows[cuts_.front().index] = {.active = false};
        cuts_.erase(cuts_.begin());
    }
}

double IslandBalance::cut_near(IslandPeriod const& where, OperatingPoint const& point,
                               Solution const& blend) {
    if (!consumed_)
        return 0;
    double const missing =
        evaluate(std::array{supply(1)}, point.state()) - point.total_demand(reactive_) - blend[consumed_];
    if (!pinned_ && missing > solver_tolerance * point.size_kva())
        add_cut(where, point);
    return missing * blend.dual(balance_);
}

void IslandBalance::set_pinned(Model& model, bool pinned) {
    pinned_ = pinned;
    model.rows[pin_.index].active = pinned;
    for (RowId const cut : cuts_)
        model.rows[cut.index].active = !pinned;
}

Expr IslandBalance::overrun(IslandPeriod const& where) {
    if (!over_pin_) {
        over_pin_ = scope_.model().add_column(scope_.name("over_pinned_loss", where.period), {}, penalty_);
        under_pin_ = scope_.model().add_column(scope_.name("under_pinned_loss", where.period), {}, penalty_);
    }
    return over_pin_ - under_pin_;
}

void IslandBalance::pin(IslandPeriod const& where, OperatingPoint const& point) {
    scope_.model().set_row(pin_, scope_.name("pinned_loss", where.period),
                           consumed_ == consumption(where, point).expression + overrun(where));
    set_pinned(scope_.model(), true);
}

void IslandBalance::cap(IslandPeriod const& where) {
    if (consumed_ && !pinned_)
        scope_.model().set_row(pin_, scope_.name("capped_loss", where.period),
                               consumed_ <= plausible_most_ + overrun(where));
}

void IslandBalance::unpin(Model& model) {
    if (pin_)
        set_pinned(model, false);
    releases_ = 0;
}

Misfit IslandBalance::refine(IslandPeriod const& where, OperatingPoint const& point,
                             RefineRequest const& request) {
    if (!consumed_)
        return {};
    double const exact = evaluate(std::array{supply(1)}, point.state()) - point.total_demand(reactive_);
    double const missing = exact - request.solution[consumed_];
    double const tolerance = 2 * least_shown + 10 * roundoff * point.size_kva();
    double const price = request.solution.dual(balance_);
    bool const diverged = point.solved_share() < 1;
    penalty_ = request.penalty;
    if (where.operation.purpose == Purpose::plan)
        drop_idle_cuts(request.solution);
    if (pin_ && !pinned_)
        scope_.model().rows[pin_.index].active = false;
    // Room for the series losses to grow severalfold, and for the shunts to follow the voltage.
    RadialTree const& tree = *where.island.tree;
    plausible_most_ = exact + negligible_share * point.size_kva();
    for (int k = 0; k < tree.size(); ++k)
        plausible_most_ += 4 * std::abs((reactive_ ? tree.x : tree.r)[k]) * point.state().current2[k] +
                           0.2 * std::abs((reactive_ ? tree.shunt_kvar : tree.shunt_kw)[k]);

    if (pinned_ && price > request.negligible_price && releases_ < most_releases) {
        ++releases_;
        set_pinned(where.operation.model, false);
        add_cut(where, point);
    } else if (request.allow_local_rows && (pinned_ || (missing < -tolerance && !diverged))) {
        pin(where, point);
    } else if (missing > tolerance + request.coarseness * point.size_kva() || diverged) {
        add_cut(where, point);
    }
    return {.cost = std::max(0.0, missing) * std::max(0.0, price),
            .exact = std::abs(missing) <= tolerance,
            .close = missing <= std::max(negligible_share, request.coarseness) * point.size_kva() + tolerance,
            .has_local_rows = pinned_,
            .leans_on_local_rows = pinned_ && std::abs(price) > request.negligible_price};
}

} // namespace islet
