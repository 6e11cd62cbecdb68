#include "devices/operation.hpp"

#include <cmath>

namespace islet {
namespace {

/// The most that everything but the grids could take from them and give to them in a period.
struct ExchangeBound {
    double take_kw = 0;
    double give_kw = 0;
};

ExchangeBound exchange_bound(Operation& operation, int t) {
    ExchangeBound total;
    double reactive_kvar = 0;
    for (int bus = 0; bus < operation.circuit.bus_count(); ++bus) {
        operation.pooled.for_each_at(bus, t, [&](int, int, double kw, double kvar) {
            (kw > 0 ? total.take_kw : total.give_kw) += operation.pooled.most_share * std::abs(kw);
            reactive_kvar += operation.pooled.most_share * std::abs(kvar);
        });
        Bounds const p = operation.model.range_of(operation.injected(bus, t).p_kw);
        Bounds const q = operation.model.range_of(operation.injected(bus, t).q_kvar);
        total.take_kw += std::max(0.0, -p.lower);
        total.give_kw += std::max(0.0, p.upper);
        reactive_kvar += std::max(q.upper, -q.lower);
    }
    if (operation.network == NetworkModel::copper_plate)
        return total;
    // Short of voltage collapse, a network loses less than the apparent power that it carries.
    double const shunt_kva = operation.circuit.largest_shunt_kva();
    double const losses_kw =
        operation.network == NetworkModel::ac ? total.take_kw + total.give_kw + reactive_kvar : 0;
    return {total.take_kw + losses_kw + shunt_kva, total.give_kw + shunt_kva};
}

/// On a copper plate, grids can also trade with each other.
ExchangeBound other_grids(Operation const& operation, Grid const& grid) {
    ExchangeBound total;
    for (auto const& other : operation.project.grids) {
        if (&other != &grid && operation.network == NetworkModel::copper_plate) {
            total.take_kw += other.export_limit_kw.value_or(infinity);
            total.give_kw += other.import_limit_kw.value_or(infinity);
        }
    }
    return total;
}

void formulate(Operation& operation, Grid const& grid, std::vector<ExchangeBound> const& exchange_bounds) {
    ElementRef const element = ref_of(grid);
    Scope const scope = operation.scope(element);
    auto const buy_price = operation.sampler.values(grid.buy_price),
               sell_price = operation.sampler.values(grid.sell_price);
    ExchangeBound const others = other_grids(operation, grid);
    std::vector<Expr> p(operation.periods);
    auto& purchases_kw = operation.purchases_kw[grid.id] = p;
    std::map<std::pair<int, int>, Var> monthly_peaks;

    for (int t = 0; t < operation.periods; ++t) {
        if (!operation.outage.works(grid.id, t))
            continue;
        // Selling dearer than buying would pay for doing both at once. Forbidding that takes finite bounds,
        // and so does CBC's preprocessing of an exported model. The margin keeps them from blurring the
        // price.
        bool const tempted = sell_price[t] > buy_price[t];
        double const most_bought = std::min(grid.import_limit_kw.value_or(infinity),
                                            exchange_bounds[t].take_kw + others.take_kw + 1);
        double const most_sold = std::min(grid.export_limit_kw.value_or(infinity),
                                          exchange_bounds[t].give_kw + others.give_kw + 1);
        if (tempted && std::isinf(most_bought + most_sold))
            throw InputError::in(
                element, std::isinf(most_bought) ? "import_limit_kw" : "export_limit_kw",
                "On a copper plate it could trade with the other grids without limit. Give it a limit.");
        Var const bought = scope.variable("import_kw", t, {0, most_bought});
        Var const sold = scope.variable("export_kw", t, {0, most_sold});
        if (tempted)
            scope.either_or("importing", t, bought, sold);
        operation.pay("grid", t, operation.step_h * buy_price[t] * bought);
        operation.pay("export", t, -operation.step_h * sell_price[t] * sold);
        operation.model.tie_break += 0.01 * (bought + sold);
        p[t] = bought - sold;
        purchases_kw[t] = bought;

        if (grid.demand_charge > 0) {
            Moment const when = operation.sampler.horizon().moment(t);
            Var& peak = monthly_peaks[{when.year, when.month}];
            if (!peak) {
                peak = scope.variable("monthly_peak_kw", t, {});
                operation.peaks_kw[grid.id].emplace_back(peak);
                operation.pay("demand_charge", t, grid.demand_charge * peak);
            }
            scope.require("peak", t, bought <= peak);
        }
    }
    operation.connect(element, operation.circuit.bus(grid.bus), std::move(p),
                      std::vector<Expr>(operation.periods));
}

} // namespace

void formulate(Operation& operation, std::vector<Grid> const& grids) {
    std::vector<ExchangeBound> exchange_bounds(operation.periods);
    for (int t = 0; t < operation.periods && !grids.empty(); ++t)
        exchange_bounds[t] = exchange_bound(operation, t);
    for (auto const& grid : grids)
        formulate(operation, grid, exchange_bounds);
}

} // namespace islet
