#include "studies/common/charts.hpp"

#include "model/field.hpp"
#include "model/sampler.hpp"
#include "model/text.hpp"
#include "network/topology.hpp"
#include "studies/common/energy_totals.hpp"
#include <array>
#include <span>

namespace islet {
namespace {

/// More units of one kind than this are drawn as their sum.
constexpr std::size_t most_apart = 4;

bool is_visible(std::vector<double> const& values) {
    return std::ranges::any_of(values, [](double value) { return std::abs(value) > least_shown; });
}

/// The units of one technology, as they are stacked.
struct Stack {
    char const* label;
    Tone tone;
    std::vector<Trace> units;
};

/// Of the devices on the buses that `counts` accepts. A truck is on none, which has no name.
std::vector<Stack> stacks_of(Project const& project, Result const& result,
                             std::function<bool(std::string const&)> const& counts) {
    std::vector<Stack> all{
        {"Wind", Tone::wind},         {"PV", Tone::pv},        {"Generators", Tone::generator},
        {"Batteries", Tone::battery}, {"Trucks", Tone::truck}, {"Grids", Tone::grid},
        {"Dump loads", Tone::loss}};
    auto const add = [&](auto const& unit, Tone tone, std::string const& bus) {
        if (auto const& p_kw = result.series.at(unit, "p_kw"); counts(bus) && is_visible(p_kw))
            std::ranges::find(all, tone, &Stack::tone)
                ->units.push_back({unit.id, tone, TraceStyle::area, p_kw, ref_of(unit)});
    };
    for (auto const& unit : project.renewables)
        add(unit, unit.kind == Resource::wind ? Tone::wind : Tone::pv, unit.bus);
    for (auto const& unit : project.generators)
        add(unit, Tone::generator, unit.bus);
    for (auto const& unit : project.batteries)
        add(unit, Tone::battery, unit.bus);
    for (auto const& unit : project.trucks)
        add(unit, Tone::truck, "");
    for (auto const& unit : project.grids)
        add(unit, Tone::grid, unit.bus);
    for (auto const& unit : project.dump_loads)
        add(unit, Tone::loss, unit.bus);
    for (auto& dumped : all.back().units)
        std::ranges::transform(dumped.values, dumped.values.begin(), std::negate{});
    return all;
}

/// A technology's units are drawn apart up to `most`, and otherwise as their sum.
void add_stacks(Chart& chart, std::vector<Stack> const& stacks, std::size_t most) {
    for (auto const& [label, tone, units] : stacks) {
        Trace sum{label, tone, TraceStyle::area};
        for (auto const& unit : units)
            add_to(sum.values, unit.values);
        append(chart.traces, units.size() > most ? std::vector{sum} : units);
    }
}

std::vector<FeederBus> feeder_buses(Project const& project) {
    Circuit const circuit{project};
    // Sections with no source of their own are laid out too, since a restoration may energise them.
    std::vector<Source> roots = voltage_sources(project, circuit);
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        roots.push_back({{}, bus});
    Topology const topology = find_islands(circuit, circuit.normally_closed(), roots);
    std::vector<FeederBus> buses;
    for (auto const& island : topology.islands) {
        int const root = static_cast<int>(buses.size());
        for (int k = 0; k < island.size(); ++k) {
            Bus const& bus = project.buses[island.buses[k]];
            int const parent = k == 0 ? -1 : root + island.parents()[k];
            buses.push_back(
                {bus.id, parent, k == 0 ? 0 : buses[parent].distance + 1, bus.v_min_pu, bus.v_max_pu});
        }
    }
    return buses;
}

Trace soc_trace(ElementRef const& element, Storage const& store, Tone tone, Result const& result) {
    Trace trace{element.id, tone, TraceStyle::line, {100 * store.soc_initial}, element};
    for (double const soc : result.series.at(element, "soc"))
        trace.values.push_back(100 * soc);
    return trace;
}

/// Beside each plan, what it would draw if it ran evenly through its windows.
void add_flexible_chart(Page& page, Project const& project, Result const& result) {
    Stack served{"Served", Tone::converter};
    for (auto const& load : project.flexible_loads)
        served.units.push_back({load.id, series_tone(served.units.size()), TraceStyle::area,
                                result.series.at(load, "p_kw"), ref_of(load)});
    Chart chart{"flexible_loads", "Flexible loads", ChartKind::time, "Power", "kW"};
    add_stacks(chart, {served}, most_apart);
    if (std::vector<double> due_kw = total_of(result, FlexibleLoad::list.key, "due_kw"); is_visible(due_kw)) {
        chart.traces.push_back({"If spread evenly", Tone::load, TraceStyle::dashed, std::move(due_kw)});
        page.charts.push_back(std::move(chart));
    }
}

Tone cost_tone(std::string const& heading) {
    static std::map<std::string, Tone> const tones{
        {"fuel", Tone::generator},    {"start", Tone::generator},       {"grid", Tone::grid},
        {"export", Tone::grid},       {"demand_charge", Tone::grid},    {"storage", Tone::battery},
        {"travel", Tone::truck},      {"renewables", Tone::pv},         {"curtailment", Tone::pv},
        {"interruption", Tone::shed}, {"maintenance", Tone::generator}, {"reserve", Tone::converter},
        {"risk", Tone::shed},         {"wear", Tone::battery},          {"imbalance", Tone::grid},
        {"fixed_charge", Tone::grid}, {"switching", Tone::converter}};
    auto const found = tones.find(heading);
    return found == tones.end() ? Tone::neutral : found->second;
}

} // namespace

void add_dispatch_chart(Page& page, Project const& project, Result const& result, bool with_losses) {
    if (result.horizon.periods < 2)
        return;
    Chart chart{"dispatch", "Dispatch", ChartKind::time, "Power", "kW"};

    add_stacks(chart, stacks_of(project, result, [](std::string const&) { return true; }), most_apart);

    std::vector<double> demand_kw = total_load(result, "demand_kw");
    std::vector<double> missing_kw = demand_kw;
    add_to(missing_kw, total_load(result, "p_kw"), -1);
    if (is_visible(missing_kw))
        chart.traces.push_back({"Not served", Tone::shed, TraceStyle::area, std::move(missing_kw)});
    std::vector<double> losses_kw = total_of(result, "converters", "loss_kw");
    if (with_losses) {
        add_to(losses_kw, total_of(result, "lines", "loss_kw"));
        add_to(losses_kw, total_of(result, "transformers", "loss_kw"));
        add_to(losses_kw, total_of(result, "shunts", "p_kw"), -1);
    }
    with_losses = is_visible(losses_kw);
    add_to(demand_kw, losses_kw, with_losses ? 1 : 0);
    chart.traces.push_back(
        {with_losses ? "Load and losses" : "Load", Tone::load, TraceStyle::step, std::move(demand_kw)});
    page.charts.push_back(std::move(chart));
    add_flexible_chart(page, project, result);
}

Chart part_dispatch_chart(Project const& project, Result const& result, std::set<std::string> const& buses,
                          std::string const& name, Trace inflow) {
    Chart chart{"dispatch_" + name, "Dispatch of " + name, ChartKind::time, "Power", "kW"};
    add_stacks(chart, stacks_of(project, result, [&](std::string const& bus) { return buses.contains(bus); }),
               0);
    if (is_visible(inflow.values))
        chart.traces.push_back(std::move(inflow));
    Trace& load = chart.traces.emplace_back(
        Trace{"Load", Tone::load, TraceStyle::step, std::vector<double>(result.horizon.periods)});
    for_each_device(project, [&](Consumer auto const& each) {
        add_to(load.values, result.series.at(each, "p_kw"), buses.contains(each.bus) ? 1 : 0);
    });
    return chart;
}

void add_soc_chart(Page& page, Project const& project, Result const& result) {
    Chart chart{"soc", "State of charge", ChartKind::time, "State of charge", "%"};
    for (auto const& battery : project.batteries)
        chart.traces.push_back(soc_trace(ref_of(battery), battery, Tone::battery, result));
    if (chart.traces.empty() || result.horizon.periods < 2)
        return;
    Battery const& first = project.batteries.front();
    if (std::ranges::all_of(project.batteries, [&](Battery const& each) {
            return each.soc_min == first.soc_min && each.soc_max == first.soc_max;
        }))
        for (double const limit : {first.soc_min, first.soc_max})
            chart.traces.push_back({"Limits", Tone::limit, TraceStyle::dashed,
                                    std::vector<double>(result.horizon.periods, 100 * limit)});
    page.charts.push_back(std::move(chart));
}

void add_planned_soc_chart(Page& page, Project const& project, Result const& result) {
    add_soc_chart(page, project, result);
    for (auto const& battery : project.batteries) {
        Trace trace{"Plan", Tone::load, TraceStyle::line, {battery.soc_initial}, ref_of(battery)};
        auto const& soc = result.series.at(battery, "plan_soc");
        trace.values.insert(trace.values.end(), soc.begin(), soc.end());
        for (double& value : trace.values)
            value *= 100;
        page.charts.back().traces.push_back(std::move(trace));
    }
}

void add_voltage_charts(Page& page, Project const& project, Result const& result, std::string const& note) {
    if (project.buses.size() < 2 || !result.metrics.contains("v_min_pu"))
        return;
    auto const buses = feeder_buses(project);
    page.charts.push_back({"voltage_profile",
                           "Voltage along the feeder" + note,
                           ChartKind::feeder,
                           "Voltage",
                           "p.u.",
                           {},
                           buses});
    if (result.horizon.periods > 1)
        page.charts.push_back(
            {"voltage_map", "Voltage by bus and time" + note, ChartKind::map, "Voltage", "p.u.", {}, buses});
}

std::string voltage_note(NetworkModel network) {
    if (network == NetworkModel::ac)
        return {};
    return network == NetworkModel::linear ? " (linear model)" : " (plan replayed in AC)";
}

std::string network_clause(Project const& project, NetworkModel network) {
    if (project.lines.empty() && project.transformers.empty())
        return ".";
    if (network == NetworkModel::ac)
        return "; the exact power flow confirms every limit.";
    return network == NetworkModel::linear ? ", on a lossless model of the network."
                                           : ", with the network ignored.";
}

void add_calendar_charts(Page& page, Project const& project, Result const& result) {
    auto const add = [&](char const* id, std::string const& title, char const* label, char const* unit,
                         Tone tone, std::vector<double> values) {
        if (is_visible(values))
            page.charts.push_back({id,
                                   title + " by day and hour",
                                   ChartKind::calendar,
                                   label,
                                   unit,
                                   {{title, tone, TraceStyle::step, std::move(values)}}});
    };
    double capacity_kwh = 0;
    for (auto const& battery : project.batteries)
        capacity_kwh += battery.capacity_kwh;
    std::vector<double> soc;
    for (auto const& battery : project.batteries)
        add_to(soc, result.series.at(battery, "soc"),
               capacity_kwh > 0 ? 100 * battery.capacity_kwh / capacity_kwh : 0);
    add("soc_map", "State of charge", "State of charge", "%", Tone::battery, std::move(soc));
    add("battery_map", "Battery output", "Discharge less charge", "kW", Tone::battery,
        total_of(result, "batteries", "p_kw"));
    add("grid_map", "Grid exchange", "Import less export", "kW", Tone::grid,
        total_of(result, "grids", "p_kw"));
    add("flexible_map", "Flexible load", "Power", "kW", Tone::converter,
        total_of(result, FlexibleLoad::list.key, "p_kw"));
    add("dump_map", "Dumped power", "Power", "kW", Tone::loss, total_of(result, DumpLoad::list.key, "p_kw"));
    add("generator_map", "Generator output", "Power", "kW", Tone::generator,
        total_of(result, "generators", "p_kw"));
    add("renewable_map", "Renewable output", "Power", "kW", Tone::pv, total_of(result, "renewables", "p_kw"));
}

void add_cost_chart(Page& page, Result const& result) {
    Chart chart{"costs", "Cost breakdown", ChartKind::bars, "Cost", result.currency};
    for (auto const& [heading, amount] : result.costs)
        if (std::abs(amount) >= 0.005)
            chart.traces.push_back({cost_label(heading), cost_tone(heading), TraceStyle::area, {amount}});
    std::ranges::stable_sort(chart.traces, std::greater{},
                             [](Trace const& trace) { return trace.values[0]; });
    if (!chart.traces.empty())
        page.charts.push_back(std::move(chart));
}

void add_price_chart(Page& page, Project const& project, Result const& result) {
    if (result.horizon.periods < 2 || !result.series.find(project.buses.front(), "marginal_price"))
        return;
    std::vector<Trace> at_buses;
    for (auto const& bus : project.buses)
        if (auto const* v_pu = result.series.find(bus, "v_pu"); !v_pu || std::ranges::min(*v_pu) > 0)
            at_buses.push_back({"At bus " + bus.id, Tone::load, TraceStyle::step,
                                result.series.at(bus, "marginal_price"), ref_of(bus)});
    if (at_buses.empty())
        return;
    auto const total = [](Trace const& trace) { return sum_of(trace.values); };
    Trace cheapest = *std::ranges::min_element(at_buses, {}, total),
          dearest = *std::ranges::max_element(at_buses, {}, total);
    Chart chart{"prices", "Marginal price", ChartKind::time, "Price", unit_text("¤/kWh", result.currency)};
    if (total(dearest) - total(cheapest) <= solver_tolerance * std::abs(total(dearest))) {
        chart.traces.push_back({"Marginal price", Tone::load, TraceStyle::step, dearest.values});
    } else {
        dearest.label += " (dearest)";
        dearest.tone = Tone::generator;
        cheapest.label += " (cheapest)";
        chart.traces = {dearest, cheapest};
    }
    if (project.grids.size() == 1)
        chart.traces.push_back({"Buy price", Tone::grid, TraceStyle::dashed,
                                Sampler{project, result.horizon}.values(project.grids[0].buy_price),
                                ref_of(project.grids[0])});
    page.charts.push_back(std::move(chart));
}

void add_truck_charts(Page& page, Project const& project, Result const& result) {
    constexpr std::size_t most_charts = 12;
    for (auto const& truck : std::span{project.trucks}.first(std::min(project.trucks.size(), most_charts))) {
        Chart chart{"truck_" + truck.id, "Route and charge of " + truck.id, ChartKind::route,
                    "State of charge", "%"};
        std::map<std::string, double> rows{{"", -1}};
        for (auto const& node : project.road_nodes) {
            if (node.bus || node.id == truck.start) {
                rows[node.id] = static_cast<double>(chart.categories.size());
                chart.categories.push_back(node.bus ? node.id + ", bus " + *node.bus : node.id);
            }
        }
        Trace place{"Place", Tone::truck, TraceStyle::line, {rows.at(truck.start)}, ref_of(truck)};
        for (int t = 0; t < result.horizon.periods; ++t)
            place.values.push_back(
                rows.at(result.series.find_whole({"trucks", truck.id, "at"})->label_at(t)));
        chart.traces = {std::move(place), soc_trace(ref_of(truck), truck, Tone::battery, result)};
        page.charts.push_back(std::move(chart));
    }
}

void add_soft_open_point_charts(Page& page, Project const& project, Result const& result) {
    for (auto const& point : result.horizon.periods > 1 ? std::span{project.soft_open_points}
                                                        : std::span<SoftOpenPoint const>{}) {
        auto const trace = [&](std::string label, char const* quantity, Tone tone, TraceStyle style) {
            return Trace{std::move(label), tone, style, result.series.at(point, quantity), ref_of(point)};
        };
        page.charts.push_back(
            {"soft_open_point_" + point.id,
             "Soft open point " + point.id,
             ChartKind::time,
             "Power",
             "kW, kvar",
             {trace("P from " + point.from + " to " + point.to, "p_kw", Tone::converter, TraceStyle::area),
              trace("Q into " + point.from, "q_from_kvar", Tone::generator, TraceStyle::step),
              trace("Q into " + point.to, "q_to_kvar", Tone::load, TraceStyle::step)}});
    }
}

void add_converter_charts(Page& page, Project const& project, Result const& result) {
    if (project.converters.empty() || result.horizon.periods < 2)
        return;
    Chart flows{"converters", "Converter flow, from first bus to second", ChartKind::time, "Power", "kW"};
    Chart losses{"conversion_losses", "Conversion losses", ChartKind::time, "Loss", "kW"};
    // Converters in parallel are drawn as one.
    for (auto const& converter : project.converters) {
        std::string const label = converter.from + " → " + converter.to;
        auto const place = static_cast<std::size_t>(std::ranges::find(flows.traces, label, &Trace::label) -
                                                    flows.traces.begin());
        if (place == flows.traces.size()) {
            flows.traces.push_back({label, series_tone(place), TraceStyle::step, {}, ref_of(converter)});
            losses.traces.push_back({label, series_tone(place), TraceStyle::area, {}, ref_of(converter)});
        }
        add_to(flows.traces[place].values, result.series.at(converter, "p_kw"));
        add_to(losses.traces[place].values, result.series.at(converter, "loss_kw"));
    }
    page.charts.push_back(std::move(flows));
    page.charts.push_back(std::move(losses));
}

Tone series_tone(std::size_t number) {
    constexpr std::array tones{Tone::grid, Tone::generator, Tone::battery, Tone::truck,
                               Tone::pv,   Tone::shed,      Tone::wind,    Tone::converter};
    return tones.at(number % tones.size());
}

std::string cost_label(std::string const& heading) {
    static std::map<std::string, std::string> const labels{{"grid", "Grid purchases"},
                                                           {"export", "Export revenue"},
                                                           {"start", "Starts"},
                                                           {"om", "O&M"},
                                                           {"wear", "Wear by state of charge"},
                                                           {"imbalance", "Real-time premium"},
                                                           {"soc_miss", "Final charge missed"},
                                                           {"day_ahead", "Day-ahead energy"},
                                                           {"dump", "Dumped energy"},
                                                           {"travel", "Truck travel"},
                                                           {"switching", "Switch operations"},
                                                           {"storage", "Storage wear"},
                                                           {"renewables", "Renewable energy"},
                                                           {"interruption", "Interruptions"},
                                                           {"tariff", "Tariff revenue"}};
    auto const found = labels.find(heading);
    std::string label = found == labels.end() ? capitalised(heading) : found->second;
    std::ranges::replace(label, '_', ' ');
    return label;
}

} // namespace islet
