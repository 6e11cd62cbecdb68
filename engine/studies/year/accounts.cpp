#include "studies/year/accounts.hpp"

#include "devices/step.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/year/terms.hpp"

#include <utility>

namespace islet {

std::array<Bill, 12> monthly_bills(Project const& project, Result const& year) {
    Horizon const& horizon = year.horizon;
    Sampler const sampler{project, horizon};
    std::array<Bill, 12> bills{};
    for (auto const& grid : project.grids) {
        auto const& p_kw = year.series.at(grid, "p_kw");
        auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
        std::array<double, 12> peaks_kw{};
        for (int t = 0; t < horizon.periods; ++t) {
            int const month = horizon.moment(t).month - 1;
            double const bought_kwh = std::max(0.0, p_kw[t]) * horizon.step_h(),
                         sold_kwh = std::max(0.0, -p_kw[t]) * horizon.step_h();
            Bill& bill = bills.at(month);
            bill.imported_kwh += bought_kwh;
            bill.exported_kwh += sold_kwh;
            peaks_kw.at(month) = std::max(peaks_kw.at(month), p_kw[t]);
            if (grid.net_metering == NetMetering::none) {
                bill.energy += buy[t] * bought_kwh;
                bill.credit -= sell[t] * sold_kwh;
            }
        }
        // Each month is billed for what it changes in the running net.
        for (auto const& netting : nettings_of(project, grid, horizon)) {
            double net_kwh = 0;
            for (int const t : netting.periods) {
                double const before_kwh = std::exchange(net_kwh, net_kwh + p_kw[t] * horizon.step_h());
                Bill& bill = bills.at(horizon.moment(t).month - 1);
                bill.energy += netting.buy_price * (std::max(0.0, net_kwh) - std::max(0.0, before_kwh));
                bill.credit += netting.sell_price * (std::min(0.0, net_kwh) - std::min(0.0, before_kwh));
            }
        }
        for (std::size_t month = 0; month < bills.size(); ++month) {
            bills[month].peak_kw += peaks_kw[month];
            bills[month].demand += grid.demand_charge * peaks_kw[month];
            bills[month].fixed += grid.fixed_charge;
        }
    }
    return bills;
}

std::map<std::string, double> yearly_costs(Project const& project, Result const& year) {
    CostTally tally{project, year};
    auto& costs = tally.costs;
    for (auto const& bill : monthly_bills(project, year)) {
        costs["grid"] += bill.energy;
        costs["export"] += bill.credit;
        costs["demand_charge"] += bill.demand;
        costs["fixed_charge"] += bill.fixed;
    }
    for_each_device(project, [&](auto const& device) {
        if constexpr (requires { add_costs(tally, device); })
            add_costs(tally, device);
    });
    std::erase_if(costs, [](auto const& cost) { return std::abs(cost.second) < solver_tolerance; });
    return costs;
}

void add_year_metrics(Project const& project, Result& year) {
    add_energy_metrics(project, year);
    auto& metrics = year.metrics;
    double const step_h = year.horizon.step_h();
    double consumed_kwh = sum_of(project.loads, [&](auto const& load) {
        return step_h * sum_of(positive_part(year.series.at(load, "p_kw")));
    });
    if (!project.flexible_loads.empty())
        consumed_kwh += metrics["flexible_kwh"];
    metrics["consumed_kwh"] = consumed_kwh;
    metrics["renewable_share"] =
        consumed_kwh > 0
            ? std::max(0.0, 1 - (metrics["generated_kwh"] + metrics["imported_kwh"]) / consumed_kwh)
            : 0;
    metrics["unserved_share"] = metrics["not_served_kwh"] > 0
                                    ? metrics["not_served_kwh"] / (consumed_kwh + metrics["not_served_kwh"])
                                    : 0;
    metrics["total_co2_kg"] = metrics.contains("co2_kg") ? metrics["co2_kg"] : 0;
    for (auto const& grid : project.grids)
        metrics["total_co2_kg"] +=
            grid.co2_kg_per_kwh * step_h * sum_of(positive_part(year.series.at(grid, "p_kw")));
    for (auto const& unit : project.generators) {
        auto const &p_kw = year.series.at(unit, "p_kw"), &on = year.series.at(unit, "on");
        // A unit whose idling costs nothing is reported as on throughout, but would be stopped.
        for (int t = 0; t < year.horizon.periods && unit.fuel_l_per_kwh + unit.fuel_l_per_h > 0; ++t)
            metrics["fuel_l"] +=
                step_h *
                (unit.fuel_l_per_kwh * p_kw[t] +
                 (unit.no_load_cost != 0 || p_kw[t] > solver_tolerance ? unit.fuel_l_per_h * on[t] : 0));
    }
}

} // namespace islet
