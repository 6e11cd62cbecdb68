#include "studies/reserve_dispatch/score.hpp"

namespace islet {
namespace {

using Member = RealTime::Member;

double running_cost(Generator const& unit, std::vector<double> const& p_kw, std::vector<double> const& on,
                    double step_h) {
    double cost = 0;
    for (std::size_t step = 0; step < p_kw.size(); ++step) {
        cost += step_h *
                (unit.no_load_cost * on[step] +
                 (unit.energy_cost + unit.maintenance_cost + unit.quadratic_cost * p_kw[step]) * p_kw[step]);
        cost += on[step] != 0 && !(step > 0 ? on[step - 1] != 0 : unit.initially_on) ? unit.start_cost : 0;
    }
    return cost;
}

double storage_cost(Battery const& battery, std::vector<double> const& p_kw, double final_kwh,
                    RealTime const& layer) {
    return layer.horizon.step_h() * (battery.discharge_cost * sum_of(positive_part(p_kw)) +
                                     battery.charge_cost * sum_of(positive_part(p_kw, -1))) +
           layer.prices.soc_miss_per_kwh *
               std::abs(final_kwh - battery.soc_final.value_or(battery.soc_initial) * battery.capacity_kwh);
}

double exchange_cost(Grid const& grid, std::vector<double> const& p_kw, Sampler const& sampler) {
    auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
    std::map<std::pair<int, int>, double> peaks_kw;
    double cost = 0;
    for (int step = 0; step < std::ssize(p_kw); ++step) {
        cost += sampler.horizon().step_h() * p_kw[step] * (p_kw[step] > 0 ? buy[step] : sell[step]);
        if (grid.demand_charge > 0) {
            Moment const when = sampler.horizon().moment(step);
            double& peak_kw = peaks_kw[{when.year, when.month}];
            peak_kw = std::max(peak_kw, p_kw[step]);
        }
    }
    for (auto const& [month, peak_kw] : peaks_kw)
        cost += grid.demand_charge * peak_kw;
    return cost;
}

/// What it really cost to run, less what the plan allowed for.
double adjustment_of(RealTime const& layer, Member const& member, Day const& day, Dispatch const& dispatch) {
    auto const& p_kw = dispatch.p_kw[&member - layer.members.data()];
    double const step_h = layer.horizon.step_h(), more_kwh = step_h * (sum_of(p_kw) - sum_of(member.plan_kw));
    switch (member.resource.kind) {
    case ResourceKind::generator: {
        Generator const& unit = layer.project.generators[member.index];
        return emission_cost(layer.project.info, unit) * more_kwh +
               running_cost(unit, p_kw, RealTime::running(member, day), step_h) -
               running_cost(unit, member.plan_kw, layer.planned({"generators", unit.id, "on"}), step_h);
    }
    case ResourceKind::battery: {
        Battery const& battery = layer.project.batteries[member.index];
        return storage_cost(battery, p_kw, dispatch.energy_kwh[member.index].back(), layer) -
               storage_cost(battery, member.plan_kw, member.plan_kwh.back(), layer);
    }
    case ResourceKind::renewable:
        return layer.project.renewables[member.index].energy_cost * more_kwh;
    case ResourceKind::load:
        return layer.project.loads[member.index].tariff * more_kwh;
    default:

        return exchange_cost(layer.project.grids.front(), p_kw, {layer.project, layer.horizon}) -
               exchange_cost(layer.project.grids.front(), member.plan_kw, {layer.project, layer.horizon});
    }
}

} // namespace

Score score_of(RealTime const& layer, Day const& day, Dispatch const& dispatch) {
    double const step_h = layer.horizon.step_h();
    Score score;
    double demand_kwh = 0, shed_kwh = 0, unused_kwh = 0;
    for (std::size_t i = 0; i < layer.members.size(); ++i) {
        Member const& member = layer.members[i];
        auto const& p_kw = dispatch.p_kw[i];
        double const price = member.resource.price;
        score.adjustment += adjustment_of(layer, member, day, dispatch);
        if (member.resource.kind == ResourceKind::load) {
            double const missing_kwh =
                std::max(0.0, step_h * (sum_of(day.demand_kw[member.index]) + sum_of(p_kw)));
            demand_kwh += step_h * sum_of(positive_part(day.demand_kw[member.index]));
            shed_kwh += missing_kwh;
            score.firm_shed_kwh += member.resource.is_firm ? missing_kwh : 0;
            score.risk += price * missing_kwh;
        } else if (member.resource.kind == ResourceKind::renewable) {
            double const spare_kwh =
                std::max(0.0, step_h * (sum_of(day.available_kw[member.index]) - sum_of(p_kw)));
            unused_kwh += spare_kwh;
            score.risk += price * spare_kwh;
        } else {
            double squares = 0, size = 0;
            for (int step = 0; step < layer.horizon.periods; ++step) {
                squares +=
                    RealTime::is_out(member, day, step) ? 0 : std::pow(p_kw[step] - member.plan_kw[step], 2);
                size += p_kw[step] * p_kw[step];
            }
            score.deviation += layer.prices.deviation_per_kw2_h * step_h * squares;
            double const held_kwh =
                step_h * (sum_of(dispatch.reserve_kw[0][i]) + sum_of(dispatch.reserve_kw[1][i]));
            score.held_kwh += held_kwh;
            score.reserve += price * held_kwh;
            if (member.resource.kind == ResourceKind::grid && size > least_shown)
                score.fopp = std::sqrt(squares / size);
        }
    }
    for (auto const& [heading, cost] : layer.plan.costs)
        score.risk -= heading == "interruption" || heading == "curtailment" ? cost : 0;
    auto const share_of_demand = [&](double kwh) {
        return demand_kwh > 0 && kwh > roundoff * demand_kwh ? kwh / demand_kwh : 0;
    };
    score.lnsp = share_of_demand(shed_kwh);
    score.pnup = share_of_demand(unused_kwh);
    score.total_cost = *layer.plan.objective + score.real_time_cost();
    return score;
}

} // namespace islet
