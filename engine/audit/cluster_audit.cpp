#include "audit/cluster_audit.hpp"

#include "audit/ledger.hpp"

namespace islet {
namespace {

using audit::Ledger;

/// Before the network's equations are checked, a bus's surplus is what its equipment injects.
void check_exchanges(Ledger& ledger) {
    std::vector<double> lent_kw(ledger.periods), paid(ledger.periods);
    for (auto const& microgrid : ledger.project.microgrids) {
        ElementRef const element = ref_of(microgrid);
        bool const is_settled = ledger.result.series.find(element, "import_kw") != nullptr;
        for (int t = 0; t < ledger.periods; ++t) {
            double import_kw = 0;
            for (auto const& bus : ledger.project.buses)
                import_kw -= bus.microgrid == microgrid.id ? ledger.surplus(bus.id)[t].real() : 0;
            ledger.need(ledger.within(import_kw, -microgrid.export_limit_kw.value_or(HUGE_VAL),
                                      microgrid.import_limit_kw.value_or(HUGE_VAL)),
                        element, t, "is past its limit");
            if (!is_settled)
                continue;
            double const shared_kw = ledger.series(element, "from_neighbours_kw")[t];
            ledger.need(ledger.within(ledger.series(element, "import_kw")[t] - import_kw, 0, 0) &&
                            ledger.within(shared_kw, std::min(0.0, import_kw), std::max(0.0, import_kw)),
                        element, t, "shares power that does not cross its edge");
            lent_kw[t] += shared_kw;
            paid[t] += ledger.series(element, "payment")[t];
        }
    }
    for (int t = 0; t < ledger.periods; ++t)
        ledger.need(ledger.within(lent_kw[t], 0, 0) && std::abs(paid[t]) < audit::slack_payment, {}, t,
                    "has transfers or payments that do not add up to nothing");
}

void check_reserve(Ledger& ledger, ReserveTerms const& terms) {
    auto const counts = [&](Equipment const& unit) {
        return ledger.is_dead(unit.bus, 0) ? 0 : (ledger.bus(unit.bus).microgrid ? terms.pledged_share : 1);
    };
    for (int t = 0; t < ledger.periods; ++t) {
        double margin_kw = 0;
        for (auto const& load : ledger.project.loads)
            if (!ledger.bus(load.bus).microgrid)
                margin_kw -= terms.needed_share * std::max(0.0, ledger.series(load, "demand_kw")[t]);
        for (auto const& unit : ledger.project.generators)
            margin_kw += counts(unit) *
                         (unit.p_max_kw * ledger.series(unit, "on")[t] - ledger.series(unit, "p_kw")[t]);
        for (auto const& unit : ledger.project.batteries)
            margin_kw += counts(unit) * audit::lasting_kw(ledger, ref_of(unit), unit, t);
        ledger.need(margin_kw >= -ledger.slack_kw, {}, t, "leaves the network too little reserve");
    }
}

} // namespace

Messages audit_cluster(Project const& project, Study const& study, Result const& result,
                       ReserveTerms const& terms) {
    Ledger ledger{project, study, result};
    check_exchanges(ledger);
    check_reserve(ledger, terms);
    audit::check_plan(ledger, study);
    return std::move(ledger.faults);
}

} // namespace islet
