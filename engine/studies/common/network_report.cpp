#include "studies/common/network_report.hpp"

#include "model/text.hpp"

#include <fmt/format.h>
#include <span>

namespace islet {
namespace {

constexpr std::size_t most_overloads_named = 5;

struct Worst {
    double excess = 0;
    std::size_t index = 0;
    int period = 0;
};

void warn_of_voltage(Messages& messages, Project const& project, PerElement const& v_pu,
                     Horizon const& horizon, bool low) {
    Worst worst;
    std::size_t buses = 0;
    std::vector<bool> affected(horizon.periods);
    for (std::size_t bus = 0; bus < v_pu.size(); ++bus) {
        bool any = false;
        for (int t = 0; t < horizon.periods; ++t) {
            double const v = v_pu[bus][t];
            double const excess = low ? project.buses[bus].v_min_pu - v : v - project.buses[bus].v_max_pu;
            if (v == 0 || excess <= voltage_tolerance_pu)
                continue;
            any = affected[t] = true;
            if (excess > worst.excess)
                worst = {excess, bus, t};
        }
        buses += any ? 1 : 0;
    }
    if (buses == 0)
        return;
    Bus const& bus = project.buses[worst.index];
    std::string text = fmt::format("Bus {} {} to {:.{}f} p.u.{}; its limit is {}.", in_quotes(bus.id),
                                   low ? "falls" : "rises", v_pu[worst.index][worst.period],
                                   worst.excess < negligible_share ? 5 : 3,
                                   horizon.periods > 1 ? " at " + horizon.label(worst.period) : "",
                                   exact(low ? bus.v_min_pu : bus.v_max_pu));
    auto const periods = std::ranges::count(affected, true);
    if (buses > 1 || periods > 1)
        text +=
            fmt::format(" In all, {} too {}{}.", counted(buses, "bus is", "buses are"), low ? "low" : "high",
                        horizon.periods > 1 ? " in " + counted(periods, "period", "periods") : "");
    messages.push_back({Severity::warning, text, ref_of(bus), worst.period});
}

void warn_of_overloads(Messages& messages, Circuit const& circuit, NetworkSolution const& solution,
                       Horizon const& horizon) {
    std::vector<Worst> overloads;
    for (std::size_t index = 0; index < solution.loading.size(); ++index) {
        auto const& loading = solution.loading[index];
        if (auto const peak = std::ranges::max_element(loading); *peak > 1 + solver_tolerance)
            overloads.push_back({*peak, index, static_cast<int>(peak - loading.begin())});
    }
    std::ranges::stable_sort(overloads, std::greater{}, &Worst::excess);
    for (auto const& [loading, index, period] :
         std::span{overloads}.first(std::min(overloads.size(), most_overloads_named))) {
        Branch const& branch = circuit.branches()[index];
        double const v_pu = std::min(solution.v_pu[branch.from][period], solution.v_pu[branch.to][period]);
        add_warning(messages, "{} carries {}{}, {} of its rating.", describe(branch.element),
                    branch.rating_text(v_pu, loading),
                    horizon.periods > 1 ? " at " + horizon.label(period) : "", percent(loading))
            .at(branch.element, period);
    }
    if (overloads.size() > most_overloads_named)
        messages.push_back({Severity::warning, counted(overloads.size() - most_overloads_named,
                                                       "more branch is", "more branches are") +
                                                   " overloaded."});
}

void store_buses(Project const& project, NetworkSolution& solution, Result& result) {
    double lowest = std::numeric_limits<double>::infinity(), highest = 0;
    for (std::size_t bus = 0; bus < project.buses.size(); ++bus) {
        for (double const v : solution.v_pu[bus]) {
            lowest = v > 0 ? std::min(lowest, v) : lowest;
            highest = std::max(highest, v);
        }
        result.series.set(project.buses[bus], "v_pu", std::move(solution.v_pu[bus]));
        result.series.set(project.buses[bus], "angle_deg", std::move(solution.angle_deg[bus]));
    }
    if (highest > 0) {
        result.metrics["v_min_pu"] = lowest;
        result.metrics["v_max_pu"] = highest;
    }
    for (auto const& shunt : project.shunts) {
        auto p_kw = result.series.at({"buses", shunt.bus, "v_pu"});
        auto q_kvar = p_kw;
        for (std::size_t t = 0; t < p_kw.size(); ++t) {
            p_kw[t] *= -shunt.p_kw * p_kw[t];
            q_kvar[t] *= shunt.q_kvar * q_kvar[t];
        }
        result.series.set(shunt, "p_kw", std::move(p_kw));
        result.series.set(shunt, "q_kvar", std::move(q_kvar));
    }
}

} // namespace

void store_network(Project const& project, Circuit const& circuit, NetworkSolution solution,
                   std::function<bool(int, int)> const& is_closed, Result& result) {
    store_buses(project, solution, result);
    int const periods = result.horizon.periods;
    double losses_kw = 0;
    for (int index = 0; index < std::ssize(circuit.branches()); ++index) {
        Branch const& branch = circuit.branches()[index];
        auto const set = [&](char const* quantity, std::vector<double>& values,
                             SeriesKind kind = SeriesKind::number) {
            result.series.set(branch.element, quantity, std::move(values), kind);
        };
        std::vector<double> closed(periods);
        for (int t = 0; t < periods; ++t)
            closed[t] = is_closed(index, t) ? 1 : 0;
        losses_kw += sum_of(solution.loss_kw[index]) / periods;
        set("p_kw", solution.p_kw[index]);
        set("q_kvar", solution.q_kvar[index]);
        set("closed", closed, SeriesKind::flag);
        set("loss_kw", solution.loss_kw[index]);
        if (!branch.is_rated())
            continue;
        result.metrics["max_loading"] =
            std::max(result.metrics["max_loading"], std::ranges::max(solution.loading[index]));
        set("loading", solution.loading[index]);
    }
    result.metrics["losses_kw"] = losses_kw;
    result.metrics["losses_kwh"] = losses_kw * result.horizon.hours();
}

void store_replay(Project const& project, Circuit const& circuit, NetworkSolution exact, Result& result) {
    for (std::size_t bus = 0; bus < exact.v_pu.size(); ++bus)
        result.series.set(project.buses[bus], "v_ac_pu", std::move(exact.v_pu[bus]));
    for (std::size_t index = 0; index < exact.loading.size(); ++index)
        if (Branch const& branch = circuit.branches()[index]; branch.is_rated())
            result.series.set(branch.element, "ac_loading", std::move(exact.loading[index]));
}

Messages limit_warnings(Project const& project, Circuit const& circuit, NetworkSolution const& solution,
                        Horizon const& horizon) {
    Messages messages;
    warn_of_voltage(messages, project, solution.v_pu, horizon, true);
    warn_of_voltage(messages, project, solution.v_pu, horizon, false);
    warn_of_overloads(messages, circuit, solution, horizon);
    return messages;
}

Message divergence_message(Project const& project, Divergence const& divergence, Horizon const& horizon) {
    ElementRef const bus{"buses", project.buses[divergence.bus].id};
    std::string const when = horizon.periods > 1 ? " at " + horizon.label(divergence.period) : "";
    if (divergence.solvable_share == 0)
        return {
            Severity::error,
            fmt::format("The power flow diverges{} near bus {} even with no load. Check the shunts, taps and "
                        "held voltages there; a voltage can be held only through a reactance.",
                        when, in_quotes(bus.id)),
            bus, divergence.period};
    return {Severity::error,
            fmt::format("The power flow diverges{}: the network can carry only about {} of that power, and "
                        "its voltage gives way "
                        "at bus {} ({:.2f} p.u. at that point). Check the loads, impedances and kV on the "
                        "way to it, and their units.",
                        when, percent(divergence.solvable_share), in_quotes(bus.id), divergence.v_pu),
            bus, divergence.period};
}

} // namespace islet
