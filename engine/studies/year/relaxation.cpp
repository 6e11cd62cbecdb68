#include "studies/year/relaxation.hpp"

#include "model/given_series.hpp"

#include <utility>

namespace islet {
namespace {

void relax_commitment(Generator& unit, double step_min, bool must_form) {
    if (unit.ramp_kw_per_min)
        unit.ramp_kw_per_min = std::max(*unit.ramp_kw_per_min, unit.p_min_kw / step_min);
    unit.q_min_kvar = std::min(0.0, lowest_kvar(unit));
    unit.q_max_kvar = std::max(0.0, highest_kvar(unit));
    unit.v_set_pu.reset();
    unit.start_cost = unit.min_up_h = unit.min_down_h = 0;
    unit.initially_on = false;
    unit.p_initial_kw.reset();
    if (unit.p_max_kw == 0 || must_form)
        return;
    unit.fuel_l_per_kwh += std::exchange(unit.fuel_l_per_h, 0) / unit.p_max_kw;
    if (unit.quadratic_cost != 0 || unit.no_load_cost < 0) {
        // Its cost is then not linear in its output, so it keeps a share that is on.
        unit.p_min_kw = std::max(unit.p_min_kw, negligible_share * unit.p_max_kw);
        return;
    }
    // Running at full output for part of each period, it spreads its no-load cost evenly.
    unit.energy_cost += std::exchange(unit.no_load_cost, 0) / unit.p_max_kw;
    unit.p_min_kw = 0;
}

} // namespace

ExportSides guess_export_sides(YearTerms const& terms) {
    Sampler const sampler{terms.levelled, terms.horizon};
    std::vector<double> share(terms.horizon.periods);
    for (Renewable unit : terms.levelled.renewables) {
        unit.rating_kw = 1;
        add_to(share, sampler.available_kw(unit));
    }
    ExportSides sides;
    for (auto const& grid : terms.levelled.grids) {
        auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
        for (int t = 0; t < terms.horizon.periods; ++t)
            if (sell[t] > buy[t])
                sides.try_emplace(grid.id, terms.horizon.periods).first->second[t] =
                    share[t] > 0.1 && grid.export_limit_kw != 0;
    }
    return sides;
}

Project relaxed_project(YearTerms const& terms, Sizes const& widest, ExportSides const& sides) {
    Project project = with_sizes(terms.levelled, widest);
    for (auto& unit : project.generators) {
        relax_commitment(unit, terms.horizon.step_min, terms.forming_generators.contains(unit.id));
        if (widest.contains(unit.id))
            unit.om_per_kw_h = 0;
    }
    for (auto& unit : project.renewables) {
        if (widest.contains(unit.id)) {
            unit.energy_cost -= std::exchange(unit.curtailment_cost, 0);
            unit.om_per_kw_h = 0;
        }
    }
    for (auto& unit : project.batteries)
        if (widest.contains(unit.id))
            unit.om_per_kwh_h = 0;
    Sampler const sampler{terms.levelled, terms.horizon};
    for (auto& grid : project.grids) {
        auto const exports = sides.find(grid.id);
        if (exports == sides.end())
            continue;
        auto buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
        for (int t = 0; t < terms.horizon.periods; ++t)
            if (sell[t] > buy[t])
                buy[t] = sell[t] = exports->second[t] ? sell[t] : buy[t];
        grid.buy_price = add_series(project, terms.horizon, buy);
        grid.sell_price = add_series(project, terms.horizon, sell);
    }
    return project;
}

double yearly_cost_of(YearTerms const& terms, Candidate const& candidate, Size size) {
    Project const& project = terms.levelled;
    CashFlow flow{terms.spec.finance};
    double cost = candidate.own(size, flow).present_cost() / terms.annuity;
    if (auto const* unit = find_by_id(project.generators, candidate.element))
        cost += terms.horizon.hours() * unit->om_per_kw_h * size.kw;
    if (auto const* unit = find_by_id(project.batteries, candidate.element))
        cost += terms.horizon.hours() * unit->om_per_kwh_h * size.kwh;
    if (auto const* unit = find_by_id(project.renewables, candidate.element)) {
        Renewable sized = *unit;
        sized.rating_kw = size.kw;
        cost += terms.horizon.hours() * unit->om_per_kw_h * size.kw +
                unit->curtailment_cost * terms.horizon.step_h() *
                    sum_of(Sampler{project, terms.horizon}.available_kw(sized));
    }
    return cost;
}

} // namespace islet
