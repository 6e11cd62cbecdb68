#include "studies/cluster_schedule/cluster.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/tables.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::size_t most_microgrid_charts = 8;

std::string verdict(Cluster const& cluster, Result const& result) {
    double const objective = result.objective.value_or(0), missing_kwh = result.metrics.at("not_served_kwh");
    std::string const whole = fmt::format(
        "{} {}{}.", objective < 0 ? "earns" : "costs", result.money(std::abs(objective)),
        missing_kwh > 0.005 ? fmt::format(" and leaves {} kWh of load unserved", rounded(missing_kwh)) : "");
    if (cluster.size() == 0)
        return fmt::format("With no microgrid the network loses {} kWh and {}",
                           rounded(result.metrics.at("losses_kwh")), whole);
    return fmt::format("{}, the exchange of {} fluctuates by {} kW, and the whole feeder {}",
                       choice_of(cluster.settings.strategy).label,
                       counted(cluster.project.microgrids.size(), "microgrid", "microgrids"),
                       fixed(result.metrics.at("fluctuation_kw"), 1), whole);
}

std::string leaving_words(Cluster const& cluster, Result const& result) {
    double const tried = result.metrics.at("coalitions_tried"),
                 gaining = result.metrics.at("coalitions_gaining");
    if (gaining > 0)
        return fmt::format("{:g} of {:g} would leave", gaining, tried);
    if (tried == 0)
        return "leaving was not tried";
    return tried < std::exp2(cluster.size()) - 2 ? fmt::format("none of {:g} tried would leave", tried)
                                                 : "none would leave";
}

void add_headlines(Page& page, Cluster const& cluster, Result const& result) {
    auto const& metrics = result.metrics;
    page.headlines = {{"Total cost", result.money(result.objective.value_or(0)),
                       fixed(metrics.at("emission_cost"), 0) + " for emissions"},
                      {"Objective", fixed(metrics.at("weighted_objective"), 2), "of the upper level"},
                      {"Losses", rounded(metrics.at("losses_kwh")) + " kWh", "paid for"}};
    if (metrics.contains("coalitions_tried"))
        page.headlines.push_back(
            {"Shared", rounded(metrics.at("shared_kwh")) + " kWh", leaving_words(cluster, result)});
    page.headlines.push_back({"LOLP", fmt::format("{:.3g}%", 100 * metrics.at("lolp")),
                              "EDNS " + rounded(metrics.at("edns_kw")) + " kW"});
    if (auto const lowest = lowest_voltage(cluster.project, result))
        page.headlines.push_back({"Lowest voltage", fixed(lowest->v_pu, 4) + " p.u.", lowest->place});
}

void add_microgrid_charts(Page& page, Project const& project, Result const& result) {
    Chart sharing{"sharing", "Power lent (above) and borrowed (below)", ChartKind::time, "To neighbours",
                  "kW"};
    std::vector<Chart> charts;
    for (auto const& microgrid : project.microgrids) {
        Trace& lent = sharing.traces.emplace_back(
            Trace{microgrid.id, series_tone(sharing.traces.size()), TraceStyle::area, {}, ref_of(microgrid)});
        add_to(lent.values, result.series.at(microgrid, "from_neighbours_kw"), -1);
        std::set<std::string> buses;
        for (auto const& bus : project.buses)
            if (bus.microgrid == microgrid.id)
                buses.insert(bus.id);
        if (charts.size() < most_microgrid_charts)
            charts.push_back(part_dispatch_chart(
                project, result, buses, microgrid.id,
                {"Exchange", Tone::converter, TraceStyle::area, result.series.at(microgrid, "import_kw")}));
    }
    if (!charts.empty() && result.metrics.at("shared_kwh") > 0.005)
        page.charts.push_back(std::move(sharing));
    page.charts.insert(page.charts.end(), charts.begin(), charts.end());
}

} // namespace

Page present_cluster_schedule(Project const& whole, Study const& study, Result const& result) {
    Cluster const cluster{whole, study};
    Project const& project = cluster.project;
    Page page{.verdict = verdict(cluster, result), .tables = result.page.tables};
    if (auto const gaining = result.metrics.find("coalitions_gaining");
        gaining != result.metrics.end() && gaining->second > 0)
        page.verdict +=
            fmt::format(" {} would gain by leaving.",
                        counted(static_cast<std::size_t>(gaining->second), "coalition", "coalitions"));
    add_headlines(page, cluster, result);

    auto const add_stored = [&](bool against_time) {
        std::ranges::copy_if(result.page.charts, std::back_inserter(page.charts), [&](Chart const& chart) {
            return (chart.kind == ChartKind::time) == against_time;
        });
    };
    add_stored(true);
    if (result.horizon.periods > 1)
        add_microgrid_charts(page, project, result);
    add_stored(false);
    add_dispatch_chart(page, project, result, true);
    add_soc_chart(page, project, result);
    add_voltage_charts(page, project, result);
    add_cost_chart(page, result);
    add_truck_charts(page, project, result);

    add_cost_table(page, result);
    add_equipment_table(page, project, result);
    add_network_tables(page, project, result);
    return page;
}

} // namespace islet
