#include "studies/lifecycle_design/design_settings.hpp"

#include "model/rows.hpp"

#include <cmath>

namespace islet {
namespace {

using tables::from_zero;

Fields const& candidate_columns() {
    static Fields const columns = [] {
        using C = Candidate;
        tables::Table table;
        table
            .require(&C::element, "element", "Element", "",
                     "A generator, renewable or battery on the drawing.")
            .refers_to("");
        table.add(&C::capital_per_kw, "capital_per_kw", "Capital", "¤/kW", "Installed cost of its rating.",
                  from_zero);
        table.add(&C::om_per_kw_year, "om_per_kw_year", "O&M", "¤/kW·yr", "Paid each year on its rating.",
                  from_zero);
        table.optional("the project's", &C::life_years, "life_years", "Life", "years",
                       "It is bought again after this long.", {0.5, 200});
        table.add(&C::min_kw, "min_kw", "At least", "kW", "The smallest rating that may be chosen.",
                  {0, 1e7});
        table.optional("no limit", &C::max_kw, "max_kw", "At most", "kW",
                       "The largest rating that may be chosen.", {0, 1e7});
        table.add(&C::incentive, "incentive", "Incentive", "",
                  "The share of the first purchase that is refunded at once.", tables::share);
        table.add(&C::replacement_share, "replacement_share", "Replacement", "",
                  "What a replacement costs, as a share of today's capital cost.", {0, 10});
        table.group("Batteries");
        table.add(&C::capital_per_kwh, "capital_per_kwh", "Capital", "¤/kWh",
                  "Installed cost of a battery's capacity.", from_zero);
        table.add(&C::om_per_kwh_year, "om_per_kwh_year", "O&M", "¤/kWh·yr",
                  "Paid each year on a battery's capacity.", from_zero);
        table.add(&C::min_kwh, "min_kwh", "At least", "kWh", "The smallest capacity that may be chosen.",
                  {0, 1e8});
        table.optional("no limit", &C::max_kwh, "max_kwh", "At most", "kWh",
                       "The largest capacity that may be chosen.", {0, 1e8});
        return as_columns(table.unnamed());
    }();
    return columns;
}

Fields design_table() {
    using S = DesignSettings;
    constexpr Range yearly_change{-0.5, 0.5};
    tables::Table table;
    table.group("Candidates");
    table
        .add(&S::candidates, "candidates", "Candidates", "",
             "The units whose size is to be chosen, and what they cost. All others stay as drawn.")
        .columns(candidate_columns());
    table.group("Finance");
    table.count(&S::years, "years", "Project life", "years", "Over which costs are counted.", {1, 100});
    table.add(&S::discount_rate, "discount_rate", "Discount rate", "", "A year, after inflation: 0.06 is 6%.",
              {0, 0.9});
    table.add(&S::grid_escalation, "grid_escalation", "Tariff rise", "",
              "By how much the grid's prices and charges rise each year, beyond inflation.", yearly_change);
    table.add(&S::fuel_escalation, "fuel_escalation", "Fuel rise", "",
              "By how much generators' fuel costs rise each year, beyond inflation.", yearly_change);
    table.group("Requirements");
    table.optional("any", &S::renewable_share, "renewable_share", "Renewable share", "",
                   "Generators and imports together may supply no more than the rest of the energy served.",
                   tables::share);
    table.optional(
        "any", &S::max_unserved_share, "max_unserved_share", "Unserved at most", "",
        "The share of the year's demand that may be shed, from loads that have an interruption cost.",
        tables::share);
    table.optional("none", &S::outage_hours, "outage_hours", "Outage to carry", "h",
                   "The critical loads must be served this long without the grids.", {0, 744, true});
    table.add(&S::outage_start_h, "outage_start_h", "Outage begins", "h", "Hours after the study's start.",
              {0, 8784});
    table.group("Extra runs");
    table.add(&S::rank_mixes, "rank_mixes", "Rank the mixes", "",
              "Also finds the best design of each mix of technologies, and ranks them.");
    table.cosmetic();
    return table.unnamed();
}

} // namespace

Fields const& DesignSettings::table() {
    static Fields const fields = design_table();
    return fields;
}

std::vector<Candidate> DesignSettings::candidate_rows() const {
    return rows_of<Candidate>(candidate_columns(), candidates);
}

YearSpec spec_of(Project const& project, Study const& study) {
    DesignSettings const settings = DesignSettings::of(study);
    YearSpec spec{
        project,
        study,
        settings.candidate_rows(),
        {settings.years, settings.discount_rate, settings.grid_escalation, settings.fuel_escalation},
        settings.renewable_share > 0 ? settings.renewable_share : std::nullopt,
        settings.max_unserved_share};
    auto const periods = [&](double hours) {
        return static_cast<int>(std::lround(hours * 60 / study.step_min));
    };
    if (settings.outage_hours)
        spec.outage = {periods(settings.outage_start_h), periods(*settings.outage_hours)};
    return spec;
}

} // namespace islet
