#include "devices/step.hpp"

#include <numeric>
#include <utility>

namespace islet {

void hold_set_points(SetPoints& flow, Generator const& unit) {
    flow.set_power(unit, unit.p_set_kw, unit.v_set_pu ? Varying{} : unit.q_set_kvar);
}

void review(SetPoints& flow, Generator const& unit) {
    flow.keep(unit, "p_kw", 0, unit.p_max_kw);
    flow.keep(unit, "q_kvar", std::min(0.0, lowest_kvar(unit)), std::max(0.0, highest_kvar(unit)));
    SeriesSet& series = flow.result.series;
    std::vector<double> on = series.at(unit, "p_kw");
    std::ranges::transform(on, series.at(unit, "q_kvar"), on.begin(),
                           [](double kw, double kvar) { return kw != 0 || kvar != 0 ? 1 : 0; });
    series.set(unit, "on", std::move(on), SeriesKind::flag);
}

void add_costs(CostTally& tally, Generator const& unit) {
    auto const& p_kw = tally.result.series.at(unit, "p_kw");
    double const made_kwh = tally.kwh(unit, "p_kw");
    tally.costs["fuel"] += unit.energy_cost * made_kwh + unit.no_load_cost * tally.kwh(unit, "on") +
                           unit.quadratic_cost * tally.result.horizon.step_h() *
                               std::inner_product(p_kw.begin(), p_kw.end(), p_kw.begin(), 0.0);
    tally.costs["maintenance"] += unit.maintenance_cost * made_kwh;
    tally.costs["emissions"] += emission_cost(tally.project.info, unit) * made_kwh;
    tally.costs["om"] += tally.result.horizon.hours() * unit.om_per_kw_h * unit.p_max_kw;
    double before = unit.initially_on ? 1 : 0;
    for (double const on : tally.result.series.at(unit, "on"))
        tally.costs["start"] += unit.start_cost * std::max(0.0, on - std::exchange(before, on));
}

} // namespace islet
