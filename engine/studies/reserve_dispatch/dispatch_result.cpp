#include "studies/reserve_dispatch/score.hpp"

#include "devices/battery/step.hpp"
#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/network_report.hpp"
#include "studies/reserve_dispatch/boundaries.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

using Member = RealTime::Member;

std::vector<double> scaled(std::vector<double> values, double factor) {
    for (double& value : values)
        value = std::abs(value) < roundoff ? 0 : factor * value;
    return values;
}

std::vector<double> shares_of(Storage const& store, std::vector<double> const& kwh) {
    return store.capacity_kwh > 0 ? scaled(kwh, 1 / store.capacity_kwh)
                                  : std::vector(kwh.size(), store.soc_initial);
}

void store_member(RealTime const& layer, Member const& member, Day const& day, Dispatch const& dispatch,
                  SeriesSet& series) {
    std::size_t const i = &member - layer.members.data();
    ResourceKind const kind = member.resource.kind;
    auto const set = [&](char const* quantity, std::vector<double> values,
                         SeriesKind as = SeriesKind::number) {
        series.set(member.element, quantity, std::move(values), as);
    };
    double const sign = kind == ResourceKind::load ? -1 : 1;
    set("p_kw", scaled(dispatch.p_kw[i], sign));
    set("q_kvar", scaled(dispatch.q_kvar[i], sign));
    set("plan_kw", scaled(member.plan_kw, sign));
    if (kind == ResourceKind::load) {
        set("demand_kw", day.demand_kw[member.index]);
        set("forecast_kw", layer.forecast.demand_kw[member.index]);
        return;
    }
    if (kind == ResourceKind::grid) {
        std::vector<double> overrun_kw = dispatch.p_kw[i];
        for (double& kw : overrun_kw)
            kw -= std::clamp(kw, member.resource.low_kw - 2 * negligible_kw,
                             member.resource.high_kw + 2 * negligible_kw);
        set("overrun_kw", std::move(overrun_kw));
        return;
    }
    std::vector<double> tripped(layer.horizon.periods);
    for (int step = 0; step < layer.horizon.periods; ++step)
        tripped[step] = RealTime::is_out(member, day, step) ? 1 : 0;
    set("tripped", std::move(tripped), SeriesKind::flag);
    if (kind == ResourceKind::renewable) {
        set("available_kw", day.available_kw[member.index]);
        set("forecast_kw", layer.forecast.available_kw[member.index]);
        return;
    }
    set("reserve_kw", scaled(dispatch.reserve_kw[0][i], 1));
    set("reserve_down_kw", scaled(dispatch.reserve_kw[1][i], 1));
    if (kind == ResourceKind::generator) {
        set("on", RealTime::running(member, day), SeriesKind::flag);
        return;
    }
    Battery const& battery = layer.project.batteries[member.index];
    set("soc", shares_of(battery, dispatch.energy_kwh[member.index]));
    set("plan_soc", shares_of(battery, {member.plan_kwh.begin() + 1, member.plan_kwh.end()}));
}

void store_fixed_parts(RealTime const& layer, SeriesSet& series) {
    DeviceKinds fixed;
    for_each_device(layer.project, [&, steered = steered_kinds()](auto const& device) {
        if (!steered.contains(device.list.key))
            fixed.insert(device.list.key);
    });
    for (auto const& [key, values, kind, labels] : layer.plan.series.all())
        if (fixed.contains(key.list) || (key.list == "system" && key.quantity != "threshold_kw"))
            series.set(key, layer.planned(key), kind, labels);
    for (auto const& truck : layer.project.trucks)
        series.at(truck, "soc") = states_of_charge(truck, series.at(truck, "p_kw"), layer.horizon.step_h());
    for (auto const& load : layer.project.loads) {
        if (load.p_kw != 0)
            continue;
        bool const is_live = layer.study.network == NetworkModel::copper_plate ||
                             layer.topology->is_live(layer.circuit.bus(load.bus));
        for (char const* quantity : {"p_kw", "plan_kw", "demand_kw", "forecast_kw"})
            series.set(load, quantity, std::vector<double>(layer.horizon.periods));
        series.set(load, "q_kvar",
                   Sampler{layer.project, layer.horizon}.values(load.profile, is_live ? load.q_kvar : 0));
    }
}

void store_reserve(RealTime const& layer, Dispatch const& dispatch, Result& result) {
    for (std::size_t side = 0; side < directions.size(); ++side) {
        auto const [sign, element, word] = directions.at(side);
        std::vector<double> held_kw, called_kw;
        for (auto const& outcome : dispatch.outcomes) {
            held_kw.push_back(outcome.held_kw.at(side));
            called_kw.push_back(std::max(0.0, sign * outcome.called_kw));
        }
        result.series.set({"system", element, "held_kw"}, scaled(held_kw, 1));
        result.series.set({"system", element, "called_kw"}, scaled(called_kw, 1));
        for (std::string const figure : {"required", "held", "called"})
            result.metrics[fmt::format("{}_{}_kwh", element, figure)] =
                layer.horizon.step_h() * sum_of(result.series.at({"system", element, figure + "_kw"}));
    }
}

void report_outages(RealTime const& layer, Result& result) {
    for (auto const& member : layer.members) {
        auto const* tripped = result.series.find(member.element, "tripped");
        auto const count = tripped ? std::ranges::count(*tripped, 1.0) : 0;
        if (count == 0)
            continue;
        int const first = static_cast<int>(std::ranges::find(*tripped, 1.0) - tripped->begin());
        add_note(result.messages, "{} trips at {}, from a planned {} kW, and is out for {}.",
                 describe(member.element), layer.horizon.label(first), rounded(member.plan_kw[first]),
                 duration_text(count * layer.horizon.step_min))
            .at(member.element, first);
    }
}

void warn_of_broken_rules(RealTime const& layer, Dispatch const& dispatch, Score const& score,
                          Result& result) {
    auto const warn = [&](std::string text, ElementRef const& element, std::ptrdiff_t step) {
        result.messages.push_back({Severity::warning, std::move(text), element, static_cast<int>(step)});
    };
    if (score.firm_shed_kwh > least_shown)
        warn(fmt::format("{} kWh of load that may not be shed could not be served, with the grid and every "
                         "running unit at their limits. It is charged at {} a kWh.",
                         rounded(score.firm_shed_kwh), result.money(layer.prices.firm_load_per_kwh)),
             {}, -1);
    ElementRef const& grid = layer.members.back().element;
    auto const& overrun_kw = result.series.at(grid, "overrun_kw");
    if (auto const worst = std::ranges::max_element(overrun_kw, {}, [](double kw) { return std::abs(kw); });
        *worst != 0)
        warn(fmt::format("{} goes {} kW past its {} limit at {}, since nothing else could move fast enough.",
                         describe(grid), rounded(std::abs(*worst)), *worst > 0 ? "import" : "export",
                         layer.horizon.label(static_cast<int>(worst - overrun_kw.begin()))),
             grid, worst - overrun_kw.begin());
    if (dispatch.breaches.empty())
        return;
    warn(fmt::format("In {}, the first at {}, no unit or load that may be shed could keep the network within "
                     "its limits.",
                     counted(dispatch.breaches.size(), "step", "steps"),
                     layer.horizon.label(dispatch.breaches[0])),
         {}, dispatch.breaches[0]);
    for (auto const& message : limit_warnings(layer.project, layer.circuit, *dispatch.flows, layer.horizon))
        result.messages.push_back(message);
}

} // namespace

void store_day(RealTime const& layer, Day const& day, Dispatch dispatch, Score const& score,
               RunControl const& control, Result& result) {
    result.horizon = layer.horizon;
    for (auto const& member : layer.members)
        store_member(layer, member, day, dispatch, result.series);
    store_fixed_parts(layer, result.series);
    store_reserve(layer, dispatch, result);
    add_energy_metrics(layer.project, result);

    result.objective = score.total_cost;
    result.costs = layer.plan.costs;
    result.costs.insert({{"deviation", score.deviation},
                         {"adjustment", score.adjustment},
                         {"reserve", score.reserve},
                         {"risk", score.risk}});
    for (auto& [heading, cost] : result.costs)
        cost = std::abs(cost) < 10 * roundoff ? 0 : cost;
    result.metrics.insert({{"day_ahead_cost", *layer.plan.objective},
                           {"real_time_cost", score.real_time_cost()},
                           {"fopp", score.fopp},
                           {"lnsp", score.lnsp},
                           {"pnup", score.pnup}});
    if (layer.plan.bound)
        result.metrics["day_ahead_bound"] = *layer.plan.bound;

    report_outages(layer, result);
    warn_of_broken_rules(layer, dispatch, score, result);
    store_flows({layer.project, layer.study, control}, layer.circuit,
                TopologySchedule(layer.horizon.periods, layer.topology), std::move(dispatch.flows), result);
}

Table layer_cost_table(std::vector<std::pair<RealTime const*, Score>> const& rules) {
    static std::vector<std::pair<char const*, std::set<std::string>>> const items{
        {"Fuel and starts", {"fuel", "start"}},
        {"Maintenance", {"maintenance", "storage", "om", "renewables"}},
        {"Power exchange", {"grid", "export", "demand_charge"}},
        {"Voltage deviation", {"voltage_deviation"}},
        {"Final charge missed", {"soc_miss"}},
        {"Other", {"interruption", "curtailment", "tariff", "travel", "emissions"}}};
    Table table = script_table("layer_costs", "Costs of both layers",
                               {{"Layer", "", 0, "layer"}, {"Item", "", 0, "item"}});
    for (auto const& [layer, score] : rules)
        table.columns.push_back({rule_label(layer->rule, layer->settings), layer->plan.currency, 2,
                                 layer->rule == ReserveRule::fixed ? "fixed" : "boundaries"});
    auto const add_row = [&](char const* layer_name, char const* item, auto const& cost_of) {
        auto& row = table.rows.emplace_back(std::vector<Cell>{layer_name, item});
        for (auto const& [layer, score] : rules)
            row.emplace_back(cost_of(layer->plan, score));
    };
    for (auto const& item : items) {
        add_row("Day ahead", item.first, [&](Result const& plan, Score const&) {
            double sum = 0;
            for (auto const& [heading, cost] : plan.costs)
                sum += item.second.contains(heading) ? cost : 0;
            return sum;
        });
    }
    if (std::ranges::all_of(std::span{table.rows.back()}.subspan(2),
                            [](Cell const& cell) { return std::abs(std::get<double>(cell)) < 0.005; }))
        table.rows.pop_back();
    add_row("Day ahead", "Total", [](Result const& plan, Score const&) { return *plan.objective; });
    for (auto const& item : {std::pair{"Deviation from the plan", &Score::deviation},
                             {"Adjustment", &Score::adjustment},
                             {"Reserve held", &Score::reserve},
                             {"Risk", &Score::risk}})
        add_row("Real time", item.first,
                [&](Result const&, Score const& score) { return score.*item.second; });
    add_row("Real time", "Total", [](Result const&, Score const& score) { return score.real_time_cost(); });
    add_row("Both", "Total", [](Result const&, Score const& score) { return score.total_cost; });
    return table;
}

} // namespace islet
