#include "audit/design_audit.hpp"

#include "audit/ledger.hpp"
#include "model/sampler.hpp"

#include <cmath>
#include <limits>

namespace islet {
namespace {

void begin_as_it_ends(Project& project, Result const& result) {
    for (auto& battery : project.batteries)
        battery.soc_final = battery.soc_initial = result.series.at(battery, "soc").back();
}

double device_cost(Project const& project, Study const& study, Result const& result) {
    audit::Ledger ledger{project, study, result};
    return audit::check_devices(ledger, study);
}

double utility_bill(Project const& project, Grid const& grid, Result const& result) {
    Sampler const sampler{project, result.horizon};
    auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
    auto const& p_kw = result.series.at(grid, "p_kw");
    std::map<int, double> peaks_kw;
    // Without net metering, each period is settled on its own.
    std::map<std::tuple<int, float, float>, std::array<double, 3>> settlements;
    for (int t = 0; t < result.horizon.periods; ++t) {
        int const month = result.horizon.moment(t).month;
        peaks_kw[month] = std::max(peaks_kw[month], p_kw[t]);
        int const span = grid.net_metering == NetMetering::none
                             ? t
                             : (grid.net_metering == NetMetering::monthly ? month : 0);
        auto& [kwh, as_import, as_export] = settlements[{span, buy[t], sell[t]}];
        kwh += p_kw[t] * result.horizon.step_h();
        as_import = buy[t];
        as_export = sell[t];
    }
    double bill = 12 * grid.fixed_charge;
    for (auto const& [month, kw] : peaks_kw)
        bill += grid.demand_charge * kw;
    for (auto const& [key, settled] : settlements)
        bill += settled[0] * (settled[0] > 0 ? settled[1] : settled[2]);
    return bill;
}

/// The sum of `count` terms from 1, each `ratio` times the last.
double geometric(double ratio, double count) {
    return std::abs(ratio - 1) < audit::rounding ? count : (1 - std::pow(ratio, count)) / (1 - ratio);
}

double present_cost_of(DesignClaim::Purchase const& purchase, DesignClaim const& claim) {
    double const replacements = std::ceil(claim.years / purchase.life_years - audit::rounding) - 1;
    double const per_life = std::pow(1 + claim.discount_rate, -purchase.life_years);
    double const life_left = replacements + 1 - claim.years / purchase.life_years;
    return purchase.capital * (1 - purchase.incentive +
                               purchase.replacement_share * per_life * geometric(per_life, replacements) -
                               (replacements > 0 ? purchase.replacement_share : 1 - purchase.incentive) *
                                   life_left * std::pow(1 + claim.discount_rate, -claim.years));
}

void check_requirements(audit::Ledger& ledger, DesignClaim const& claim) {
    Project const& project = ledger.project;
    Sampler const sampler{project, ledger.result.horizon};
    double demanded = 0, served = 0, conventional = 0;
    for (auto const& load : project.loads) {
        demanded += sum_of(positive_part(sampler.values(load.profile, load.p_kw)));
        served += sum_of(positive_part(ledger.series(load, "p_kw")));
    }
    for (auto const& load : project.flexible_loads) {
        demanded += sum_of(ledger.series(load, "demand_kw"));
        served += sum_of(ledger.series(load, "p_kw"));
    }
    for (auto const& grid : project.grids)
        conventional += sum_of(positive_part(ledger.series(grid, "p_kw")));
    for (auto const& unit : project.generators)
        conventional += sum_of(ledger.series(unit, "p_kw"));
    ledger.need(claim.renewable_share == 0 ||
                    conventional <=
                        (1 - claim.renewable_share + audit::slack_share) * served + ledger.slack_kw,
                {}, -1, "misses the renewable share");
    ledger.need(demanded - served <=
                    (claim.most_unserved_share + audit::slack_share) * demanded + ledger.slack_kw,
                {}, -1, "leaves more unserved than the cap");
}

void check_operation(audit::Ledger& ledger, Study const& study) {
    audit::check_devices(ledger, study);
    audit::check_physics(ledger, study.network);
    audit::check_network_limits(ledger, study.network);
    if (study.network != NetworkModel::copper_plate)
        audit::check_topology(ledger);
}

} // namespace

Messages audit_year(Project project, Study const& study, Result const& result) {
    begin_as_it_ends(project, result);
    audit::Ledger ledger{project, study, result};
    check_operation(ledger, study);
    return std::move(ledger.faults);
}

Messages audit_design(Project project, Study const& study, Result const& result, DesignClaim const& claim) {
    begin_as_it_ends(project, result);
    audit::Ledger ledger{project, study, result};
    check_operation(ledger, study);
    check_requirements(ledger, claim);

    // The costs that escalate differently are told apart by taking their prices away.
    Project unpriced = project;
    double bills = 0;
    for (auto& grid : unpriced.grids) {
        bills += utility_bill(project, grid, result);
        grid.buy_price = grid.sell_price = {};
        grid.demand_charge = 0;
    }
    double const with_fuel = device_cost(unpriced, study, result);
    for (auto& unit : unpriced.generators)
        unit.energy_cost = unit.no_load_cost = unit.quadratic_cost = 0;
    double const others = device_cost(unpriced, study, result);

    auto const annuity = [&](double escalation) {
        return geometric((1 + escalation) / (1 + claim.discount_rate), claim.years) /
               (1 + claim.discount_rate);
    };
    double cost = bills * annuity(claim.grid_escalation) +
                  (with_fuel - others) * annuity(claim.fuel_escalation) + others * annuity(0);
    for (auto const& purchase : claim.purchases)
        cost += present_cost_of(purchase, claim) + purchase.yearly_om * annuity(0);
    audit::check_cost(ledger, cost);
    return std::move(ledger.faults);
}

Messages audit_survival(Project const& project, Result const& result) {
    Sampler const sampler{project, result.horizon};
    int const periods = result.horizon.periods;
    double const step_h = result.horizon.step_h(), endless = std::numeric_limits<double>::infinity();
    std::vector<double> lack_kw(periods), stored_kwh(periods);
    double rated_kw = 0, engines_kw = 0, fuel_kwh = 0;
    for (auto const& load : project.loads)
        add_to(lack_kw, sampler.values(load.profile, load.p_kw), load.critical ? 1 : 0);
    for (auto const& unit : project.renewables)
        add_to(lack_kw, sampler.available_kw(unit), -1);
    for (auto const& unit : project.generators) {
        engines_kw += unit.p_max_kw;
        fuel_kwh += unit.tank_l && unit.fuel_l_per_kwh > 0 ? *unit.tank_l / unit.fuel_l_per_kwh : endless;
    }
    for (auto const& unit : project.batteries) {
        rated_kw += unit.discharge_kw;
        for (int t = 0; t < periods; ++t)
            stored_kwh[(t + 1) % periods] +=
                (result.series.at(unit, "soc")[t] - unit.soc_min) * unit.capacity_kwh;
    }
    auto const& survived_h = result.series.at({"system", "outage", "survived_h"});
    for (int first = 0; first < periods; ++first) {
        double used_kwh = 0;
        for (int t = 0; t < std::lround(survived_h[first] / step_h); ++t) {
            double const kw = lack_kw[(first + t) % periods];
            used_kwh += kw * step_h;
            if (kw > rated_kw + engines_kw + 0.005 ||
                used_kwh > stored_kwh[first] + std::min(fuel_kwh, engines_kw * step_h * (t + 1)) + 0.005)
                return {{Severity::error, "The outage from " + result.horizon.label(first) +
                                              " outlasts what could supply it."}};
        }
    }
    double const mean = sum_of(result.series.at({"system", "outage", "survival_probability"})) / periods;
    if (!(std::abs(mean - result.metrics.at("survival_probability")) < audit::rounding))
        return {{Severity::error, "The chance of survival is not the mean of its starts."}};
    return {};
}

Messages audit_outage(Project const& project, Study const& study, Result const& result) {
    audit::Ledger ledger{project, study, result};
    ledger.binds_final_soc = false;
    check_operation(ledger, study);
    for (auto const& unit : project.generators) {
        ElementRef const element = ref_of(unit);
        double const burnt_l = ledger.step_h * (unit.fuel_l_per_kwh * sum_of(ledger.series(element, "p_kw")) +
                                                unit.fuel_l_per_h * sum_of(ledger.series(element, "on")));
        ledger.need(!unit.tank_l || ledger.within(burnt_l, 0, *unit.tank_l), element, -1,
                    "burns more than its tank holds");
    }
    return std::move(ledger.faults);
}

} // namespace islet
