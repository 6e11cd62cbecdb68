#include "studies/common/part_dispatch.hpp"

namespace islet {

Chart part_dispatch_chart(Project const& project, Result const& result, std::set<std::string> const& buses,
                          std::string const& name, Trace inflow) {
    Chart chart{"dispatch_" + name, "Dispatch of " + name, ChartKind::time, "Power", "kW"};
    auto const total_kw = [&](char const* list, auto const& units, auto const& counts) {
        std::vector<double> kw(result.horizon.periods);
        for (auto const& unit : units)
            if (buses.contains(unit.bus) && counts(unit))
                add_to(kw, result.series.at({list, unit.id, "p_kw"}));
        return kw;
    };
    auto const all = [](auto const&) { return true; };
    auto const add = [&](Trace trace) {
        if (std::ranges::any_of(trace.values, [](double kw) { return std::abs(kw) > negligible_kw; }))
            chart.traces.push_back(std::move(trace));
    };
    add({"Wind", Tone::wind, TraceStyle::area,
         total_kw("renewables", project.renewables,
                  [](Renewable const& unit) { return unit.kind == Resource::wind; })});
    add({"PV", Tone::pv, TraceStyle::area,
         total_kw("renewables", project.renewables,
                  [](Renewable const& unit) { return unit.kind == Resource::pv; })});
    add({"Generators", Tone::generator, TraceStyle::area, total_kw("generators", project.generators, all)});
    add({"Batteries", Tone::battery, TraceStyle::area, total_kw("batteries", project.batteries, all)});
    add({"Grid", Tone::grid, TraceStyle::area, total_kw("grids", project.grids, all)});
    add(std::move(inflow));
    chart.traces.push_back({"Load", Tone::load, TraceStyle::step, total_kw("loads", project.loads, all)});
    return chart;
}

} // namespace islet
