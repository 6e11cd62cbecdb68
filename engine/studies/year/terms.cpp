#include "studies/year/terms.hpp"

#include "devices/flexible_load/step.hpp"
#include "model/given_series.hpp"
#include "model/text.hpp"
#include "studies/common/grid_forming.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::size_t most_netted_rates = 24; // Each adds a decision for every stretch.

} // namespace

std::vector<Netting> nettings_of(Project const& project, Grid const& grid, Horizon const& horizon) {
    if (grid.net_metering == NetMetering::none)
        return {};
    Sampler const sampler{project, horizon};
    auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
    auto const refuse = [&](std::string const& text) {
        throw InputError::in(ref_of(grid), "net_metering", text);
    };
    std::map<std::tuple<int, double, double>, Netting> by_rate;
    std::set<std::pair<double, double>> rates;
    for (int t = 0; t < horizon.periods; ++t) {
        if (sell[t] > buy[t])
            refuse(fmt::format("At {} exports earn more than imports cost, so netting them would lose money. "
                               "Turn net metering off, or lower the sell price.",
                               horizon.label(t)));
        if (rates.emplace(tidy(buy[t]), tidy(sell[t])); rates.size() > most_netted_rates)
            refuse(fmt::format("Exports offset imports of the same rate, but the prices take more than {} "
                               "values. Use a few rates, or turn net metering off.",
                               most_netted_rates));
        int const month = grid.net_metering == NetMetering::monthly ? horizon.moment(t).month : 0;
        by_rate.try_emplace({month, tidy(buy[t]), tidy(sell[t])}, Netting{grid.id, buy[t], sell[t]})
            .first->second.periods.push_back(t);
    }
    return mapped<Netting>(by_rate, [&](auto& each) { return std::move(each.second); });
}

YearTerms::YearTerms(YearSpec asked)
    : spec{std::move(asked)}, horizon{Horizon::of(spec.project.info, spec.study)},
      annuity{lifetime_factor(spec.finance, "om")}, levelled{spec.project}, demand_kw(horizon.periods) {
    Sampler const sampler{spec.project, horizon};
    double const grid_weight = lifetime_factor(spec.finance, "grid") / annuity,
                 fuel_weight = lifetime_factor(spec.finance, "fuel") / annuity;
    for (auto& grid : levelled.grids) {
        for (auto& netting : nettings_of(spec.project, grid, horizon)) {
            netting.buy_price *= grid_weight;
            netting.sell_price *= grid_weight;
            nettings.push_back(std::move(netting));
        }
        for (auto* price : {&grid.buy_price, &grid.sell_price})
            *price = grid.net_metering == NetMetering::none
                         ? add_series(levelled, horizon, sampler.values(*price, grid_weight))
                         : Varying{};
        grid.demand_charge *= grid_weight;
        grid.fixed_charge *= grid_weight;
    }
    for (auto& unit : levelled.generators)
        for (double* cost : {&unit.energy_cost, &unit.no_load_cost, &unit.quadratic_cost})
            *cost *= fuel_weight;
    for (auto const& load : spec.project.loads)
        add_to(demand_kw, positive_part(sampler.values(load.profile, load.p_kw)));
    for (auto const& load : spec.project.flexible_loads)
        add_to(demand_kw, DailyWindows{load, sampler}.due_kw);
    bool may_build_one = false;
    for_each_device(spec.project, [&](Sizable auto const& unit) {
        may_build_one = may_build_one || (unit.grid_forming && std::ranges::count(spec.candidates, unit.id,
                                                                                  &Candidate::element) > 0);
    });
    if (!may_build_one && !spec.candidates.empty())
        forming_generators = generators_kept_forming(spec.project, spec.study);
    if (spec.renewable_share)
        budgets.push_back(Budget::non_renewable);
    if (spec.most_unserved_share)
        budgets.push_back(Budget::unserved);
}

std::vector<Stretch> YearTerms::stretches(double hours) const {
    std::set<int> starts{horizon.periods};
    auto const day = static_cast<int>(minutes_a_day) / horizon.step_min;
    for (int first = 0, end = 0; first < horizon.periods; first = end) {
        while (end < horizon.periods && horizon.moment(end).month == horizon.moment(first).month)
            ++end;
        auto const parts = static_cast<int>(std::ceil((end - first) * horizon.step_h() / hours));
        for (int part = 0; part < parts; ++part)
            starts.insert(first + (end - first) * part / parts / day * day);
    }
    if (spec.outage)
        starts.insert(spec.outage->first);
    std::vector<Stretch> all;
    for (auto start = starts.begin(); *start < horizon.periods; ++start)
        all.push_back({*start, *std::next(start) - *start});
    return all;
}

std::vector<Expr> YearTerms::use_of(Operation const& operation, LoadPools const& pools, Budget budget) const {
    std::vector<Expr> kwh(operation.periods);
    auto const add = [&](std::vector<Expr> const& kw, double factor) {
        for (int t = 0; t < operation.periods; ++t)
            kwh[t].add(kw[t], factor * operation.step_h);
    };
    auto const add_load = [&](int t, Expr const& demand, Expr const& served) {
        kwh[t].add(budget == Budget::unserved ? (1 - spec.most_unserved_share.value_or(1)) * demand - served
                                              : (spec.renewable_share.value_or(0) - 1) * served,
                   operation.step_h);
    };
    for (int t = 0; t < operation.periods; ++t)
        add_load(t, pools.demand_kw(t), pools.demand_kw(t) - pools.shed_kw(t));
    for (auto const& load : operation.project.loads) {
        auto const& demand = operation.output(load, "demand_kw");
        auto const& served = operation.output(load, "p_kw");
        for (int t = 0; t < operation.periods; ++t)
            if (demand[t].constant > 0)
                add_load(t, demand[t], served[t]);
    }
    for (auto const& load : operation.project.flexible_loads) {
        auto const &demand = operation.output(load, "demand_kw"), &served = operation.output(load, "p_kw");
        for (int t = 0; t < operation.periods; ++t)
            add_load(t, demand[t], served[t]);
    }
    if (budget == Budget::unserved)
        return kwh;
    for (auto const& unit : operation.project.generators)
        add(operation.output(unit, "p_kw"), 1);
    for (auto const& [grid, purchases_kw] : operation.purchases_kw)
        add(purchases_kw, 1);
    return kwh;
}

std::span<int const> periods_in(Netting const& netting, Stretch stretch) {
    return {std::ranges::lower_bound(netting.periods, stretch.first),
            std::ranges::lower_bound(netting.periods, stretch.end())};
}

void YearTerms::pay_for_net(Operation& operation, Stretch stretch, Netting const& netting,
                            Expr const& allotted_kwh) const {
    Scope const scope = operation.scope({"grids", netting.grid});
    auto const& p_kw = operation.output({"grids", netting.grid, "p_kw"});
    Expr net_kwh;
    for (int const t : periods_in(netting, stretch))
        net_kwh.add(p_kw[t - stretch.first], horizon.step_h());
    Var const more = scope.variable("more_net_kwh", 0, {}), less = scope.variable("less_net_kwh", 0, {});
    scope.require("net_metering", 0, net_kwh == allotted_kwh + more - less);
    operation.pay("grid", 0, netting.buy_price * more - netting.sell_price * less);
}

void discount_peak(Operation& operation, Grid const& grid, Expr const& paid_kw, std::size_t month) {
    operation.scope(grid).require("paid_peak", 0, operation.peaks_kw.at(grid.id).at(month) >= paid_kw);
    operation.pay("demand_charge", 0, -grid.demand_charge * paid_kw);
}

} // namespace islet
