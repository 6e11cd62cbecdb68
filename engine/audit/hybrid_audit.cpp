#include "audit/hybrid_audit.hpp"

#include "audit/ledger.hpp"
#include "model/sampler.hpp"

namespace islet {

Messages audit_hybrid(Project const& project, Study const& study, Result const& result,
                      ImbalanceTerms const& terms) {
    audit::Ledger ledger{project, study, result};
    double cost = 0;
    for (auto const& battery : project.batteries) {
        double soc = battery.soc_initial;
        for (int t = 0; t < ledger.periods && battery.capacity_kwh > 0; ++t) {
            double const kwh = ledger.step_h * std::abs(ledger.series(battery, "p_kw")[t]);
            cost += battery.wear_cost * kwh *
                    (battery.wear_when_empty + battery.wear_slope * (soc - kwh / battery.capacity_kwh / 2));
            soc = ledger.series(battery, "soc")[t];
        }
    }
    Sampler const sampler{project, result.horizon};
    for (auto const& grid : project.grids) {
        auto const* plan_kw = result.series.find(grid, "plan_kw");
        auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
        for (int t = 0; plan_kw && t < ledger.periods; ++t) {
            double const kw = ledger.series(grid, "p_kw")[t], planned_kw = (*plan_kw)[t];
            for (auto const& [more_kw, price] :
                 {std::pair{std::max(0.0, kw) - std::max(0.0, planned_kw), std::abs(buy[t])},
                  {std::min(0.0, kw) - std::min(0.0, planned_kw),
                   std::abs(std::max(sell[t], -std::abs(buy[t])))}})
                cost += ledger.step_h * more_kw * price *
                        ((more_kw > 0 ? terms.extra_purchase : terms.purchase_given_up) - 1);
        }
    }
    audit::check_plan(ledger, study, cost);
    return std::move(ledger.faults);
}

} // namespace islet
