#include "audit/planning_audit.hpp"

#include "audit/ledger.hpp"
#include "model/ratings.hpp"
#include "model/sampler.hpp"

#include <cmath>

namespace islet {
namespace {

using audit::Ledger;

double present_value_of_one(Discounting discounting) {
    return discounting.rate == 0
               ? discounting.years
               : -std::expm1(-discounting.years * std::log1p(discounting.rate)) / discounting.rate;
}

double turnover(Result const& result) {
    double total = 1;
    for (auto const& [heading, amount] : result.costs)
        total += std::abs(amount);
    return total;
}

void check_cost(Ledger& ledger, char const* heading, double amount) {
    ledger.need(std::abs(ledger.result.costs.at(heading) - amount) <=
                    audit::fine_share * turnover(ledger.result) + audit::slack_cost,
                {}, -1, "does not cost what it reports");
}

void check_total(Ledger& ledger) {
    double total = 0;
    for (auto const& [heading, amount] : ledger.result.costs)
        total += amount;
    ledger.need(std::abs(total - ledger.result.objective.value_or(std::nan(""))) <=
                    audit::fine_share * turnover(ledger.result) + audit::slack_cost,
                {}, -1, "has costs that do not add up");
}

/// Returns the peak of all loads together.
double check_loads(Ledger& ledger, Sampler const& sampler) {
    std::vector<double> total_kw;
    for (auto const& load : ledger.project.loads) {
        ElementRef const element = ref_of(load);
        auto const served = ledger.power(element);
        auto const share = sampler.values(load.profile);
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(std::norm(served[t] - share[t] * audit::Power{load.p_kw, load.q_kvar}) <=
                            ledger.slack_kw * ledger.slack_kw,
                        element, t, "is not served in full");
        add_to(total_kw, share, load.p_kw);
    }
    return total_kw.empty() ? 0 : std::ranges::max(total_kw);
}

/// Returns the ratings of all generation together.
double check_generation(Ledger& ledger, Sampler const& sampler) {
    double total_kw = 0;
    for (auto const& unit : ledger.project.generators) {
        ElementRef const element = ref_of(unit);
        auto const power = ledger.power(element);
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(ledger.within(power[t].real(), 0, unit.p_max_kw) &&
                            ledger.within(power[t].imag(), std::min(0.0, lowest_kvar(unit)),
                                          std::max(0.0, highest_kvar(unit))),
                        element, t, "runs past its ratings");
        total_kw += unit.p_max_kw;
    }
    for (auto const& unit : ledger.project.renewables) {
        ElementRef const element = ref_of(unit);
        auto const power = ledger.power(element);
        auto const available_kw = sampler.available_kw(unit);
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(
                ledger.within(power[t].real(), 0, available_kw[t]) &&
                    ledger.within(std::abs(power[t].imag()), 0, power[t].real() * tan_phi(unit.power_factor)),
                element, t, "gives more than it has");
        total_kw += unit.rating_kw;
    }
    return total_kw;
}

void check_units(Ledger& ledger, Discounting discounting) {
    double investment = 0, upkeep = 0;
    for (auto const& row : std::ranges::find(ledger.result.page.tables, "units", &Table::key)->rows) {
        auto const* type = find_by_id(ledger.project.equipment_types, std::get<std::string>(row[1]));
        auto const& id = std::get<std::string>(row.back());
        auto const* generator = find_by_id(ledger.project.generators, id);
        double const units = std::get<double>(row[2]),
                     kw = generator ? generator->p_max_kw
                                    : find_by_id(ledger.project.renewables, id)->rating_kw;
        ledger.need(units == std::round(units) && units <= type->most_units &&
                        ledger.within(kw - units * type->rating_kw.value_or(0), 0, 0),
                    {"equipment_types", type->id}, -1, "is not built in whole units within its limit");
        investment += kw * type->capital_per_kw.value_or(0);
        upkeep += kw * type->om_per_kw_h * 8760;
    }
    check_cost(ledger, "investment", investment);
    check_cost(ledger, "om", upkeep * present_value_of_one(discounting));
}

void check_battery(Ledger& ledger, Battery const& battery) {
    auto const& rows = std::ranges::find(ledger.result.page.tables, "batteries", &Table::key)->rows;
    double const floor = 1 - std::get<double>(std::ranges::find(rows, Cell{battery.id}, [](auto const& row) {
                                                  return row.back();
                                              })->at(3));
    ElementRef const element = ref_of(battery);
    auto const &p_kw = ledger.series(element, "p_kw"), &soc = ledger.series(element, "soc");
    for (int t = 0; t < ledger.periods; ++t) {
        double const drawn_kwh = ledger.step_h * (p_kw[t] > 0 ? p_kw[t] / battery.discharge_efficiency
                                                              : p_kw[t] * battery.charge_efficiency);
        ledger.need(ledger.within(p_kw[t], -battery.charge_kw, battery.discharge_kw), element, t,
                    "runs past its ratings");
        ledger.need(
            ledger.within(((t == 0 ? battery.soc_initial : soc[t - 1]) - soc[t]) * battery.capacity_kwh -
                              drawn_kwh,
                          0, 0),
            element, t, "does not keep its energy");
        ledger.need(soc[t] >= std::max(battery.soc_min, floor) - audit::slack_share &&
                        soc[t] <= battery.soc_max + audit::slack_share,
                    element, t, "leaves its band of charge");
    }
    ledger.need(soc.back() >= battery.soc_initial - audit::slack_share, element, -1,
                "ends with less than it began with");
}

void check_market(Ledger& ledger, Sampler const& sampler, double years_worth,
                  std::optional<double> loss_price) {
    Grid const& grid = ledger.project.grids.front();
    std::vector<double> net_kw(ledger.periods);
    for (auto const& series : ledger.result.series.all())
        if (auto const& list = series.key.list;
            series.key.quantity == "p_kw" &&
            (list == "loads" || list == "generators" || list == "renewables" || list == "batteries"))
            add_to(net_kw, series.values, list == "loads" ? 1 : -1);
    auto const &bought_kw = ledger.series(grid, "day_ahead_kw"), &supply_kw = ledger.series(grid, "p_kw");
    auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price),
               shortfall = sampler.values(grid.imbalance_buy_price.value_or(grid.buy_price)),
               surplus = sampler.values(grid.imbalance_sell_price.value_or(grid.sell_price));
    double day_ahead = 0, imbalance = 0, losses = 0;
    for (int t = 0; t < ledger.periods; ++t) {
        day_ahead += bought_kw[t] * (bought_kw[t] > 0 ? buy[t] : sell[t]);
        imbalance += (net_kw[t] - bought_kw[t]) * (net_kw[t] > bought_kw[t] ? shortfall[t] : surplus[t]);
        losses += (supply_kw[t] - net_kw[t]) * loss_price.value_or(buy[t]);
    }
    for (auto const& [heading, sum] :
         {std::pair{"day_ahead", day_ahead}, {"imbalance", imbalance}, {"losses", losses}})
        check_cost(ledger, heading, sum / ledger.periods * 8760 * years_worth);
}

} // namespace

Messages audit_generation_plan(Project const& planned, Study const& study, Result const& result,
                               Discounting discounting, double islanding_share) {
    Ledger ledger{planned, study, result};
    Sampler const sampler{planned, result.horizon};
    audit::check_physics(ledger, NetworkModel::ac);
    ledger.need(check_generation(ledger, sampler) >=
                    islanding_share * check_loads(ledger, sampler) - ledger.slack_kw,
                {}, -1, "falls short of the islanding share");
    check_units(ledger, discounting);
    check_total(ledger);
    return std::move(ledger.faults);
}

Messages audit_storage_plan(Project const& planned, Study const& study, Result const& result,
                            Discounting discounting, std::optional<double> loss_price) {
    Ledger ledger{planned, study, result};
    Sampler const sampler{planned, result.horizon};
    audit::check_physics(ledger, NetworkModel::ac);
    check_loads(ledger, sampler);
    double curtailment = 0;
    for (auto const& unit : planned.renewables) {
        auto const& p_kw = ledger.series(unit, "p_kw");
        auto const available_kw = sampler.available_kw(unit);
        for (int t = 0; t < ledger.periods; ++t) {
            ledger.need(ledger.within(p_kw[t], 0, available_kw[t]), ref_of(unit), t,
                        "gives more than it has");
            curtailment += (unit.curtailment_cost - unit.energy_cost) * (available_kw[t] - p_kw[t]);
        }
    }
    if (result.costs.contains("curtailment"))
        check_cost(ledger, "curtailment",
                   curtailment / ledger.periods * 8760 * present_value_of_one(discounting));
    double upkeep = 0;
    for (auto const& battery : planned.batteries) {
        check_battery(ledger, battery);
        upkeep += battery.capacity_kwh * battery.om_per_kwh_h * 8760;
    }
    check_cost(ledger, "om", upkeep * present_value_of_one(discounting));
    check_market(ledger, sampler, present_value_of_one(discounting), loss_price);
    check_total(ledger);
    return std::move(ledger.faults);
}

} // namespace islet
