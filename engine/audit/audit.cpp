#include "audit/audit.hpp"

#include "audit/ledger.hpp"
#include "model/given_series.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace islet {
namespace audit {

Ledger::Ledger(Project const& checked, Study const& study, Result const& shown)
    : project{checked}, result{shown}, outage{checked, study}, is_restoration{study.kind == "restoration"},
      binds_final_soc{!is_restoration}, periods{shown.horizon.periods}, step_h{shown.horizon.step_h()},
      has_dead_buses_{study.network != NetworkModel::copper_plate} {
    for (auto const& each : project.buses) {
        surplus_[each.id].resize(periods);
        buses_[each.id] = &each;
    }
    double largest_kw = 0;
    for_each_device(project, [&](std::derived_from<Equipment> auto const& device) {
        ElementRef const element = ref_of(device);
        auto const exchanged = power(element);
        auto& at_bus = surplus(device.bus);
        auto const* tripped = result.series.find(element, "tripped");
        auto const* v_pu = has_dead_buses_ ? &series({"buses", device.bus}, "v_pu") : nullptr;
        for (int t = 0; t < periods; ++t) {
            if ((v_pu && (*v_pu)[t] == 0) || !outage.works(device.id, t) || (tripped && (*tripped)[t] != 0))
                need(std::abs(exchanged[t]) <= slack_kw, element, t,
                     "is dead or has failed, yet exchanges power");
            at_bus[t] += device.consumes ? -exchanged[t] : exchanged[t];
            largest_kw = std::max(largest_kw, std::abs(exchanged[t].real()));
        }
    });
    connect_movable();
    slack_kw += fine_share * largest_kw;
}

void Ledger::connect_movable() {
    auto const inject = [&](ElementRef const& element, std::string const& bus, int t, Power power) {
        if (bus.empty() || is_dead(bus, t) || !outage.works(element.id, t))
            need(std::abs(power) <= slack_kw, element, t,
                 "is dead, disconnected or has failed, yet exchanges power");
        else
            surplus(bus)[t] += power;
    };
    for (auto const& truck : project.trucks) {
        auto const injected = power(ref_of(truck));
        auto const buses = buses_of(truck);
        for (int t = 0; t < periods; ++t)
            inject(ref_of(truck), buses[t], t, injected[t]);
    }
    for (auto const& converter : project.converters) {
        ElementRef const element = ref_of(converter);
        auto const &drawn_kw = series(element, "p_kw"), &to_kw = series(element, "p_to_kw"),
                   &q_kvar = series(element, "q_kvar");
        bool const ac_at_from = !bus(converter.from).dc;
        for (int t = 0; t < periods; ++t) {
            inject(element, converter.from, t, {-drawn_kw[t], ac_at_from ? q_kvar[t] : 0});
            inject(element, converter.to, t, {to_kw[t], ac_at_from ? 0 : q_kvar[t]});
        }
    }
    for (auto const& point : project.soft_open_points) {
        ElementRef const element = ref_of(point);
        for (int t = 0; t < periods; ++t) {
            inject(element, point.from, t, {-series(element, "p_kw")[t], series(element, "q_from_kvar")[t]});
            inject(element, point.to, t, {series(element, "p_kw")[t], series(element, "q_to_kvar")[t]});
        }
    }
}

std::vector<std::string> Ledger::buses_of(Truck const& truck) const {
    std::vector<std::string> buses(periods);
    Series const* at = result.series.find_whole({"trucks", truck.id, "at"});
    for (int t = 0; at && t < periods; ++t)
        if (auto const* node = find_by_id(project.road_nodes, at->label_at(t)))
            buses[t] = node->bus.value_or("");
    return buses;
}

std::vector<Power> Ledger::power(ElementRef const& element) const {
    auto const& p_kw = series(element, "p_kw");
    auto const& q_kvar = series(element, "q_kvar");
    std::vector<Power> combined(periods);
    for (int t = 0; t < periods; ++t)
        combined[t] = {p_kw.at(t), q_kvar.at(t)};
    return combined;
}

bool Ledger::within_octagon(Power power, double rating_kva) const {
    double const p = std::abs(power.real()), q = std::abs(power.imag());
    return std::max({p, q, (p + q) / std::numbers::sqrt2}) <=
           rating_kva * std::cos(std::numbers::pi / 8) + slack_kw;
}

void Ledger::add_fault(ElementRef const& element, int period, char const* text) {

    if (faults.size() < most_faults)
        faults.push_back({Severity::error,
                          fmt::format("{} {}{}.", element.list.empty() ? "The plan" : describe(element), text,
                                      period < 0 ? "" : " at " + result.horizon.label(period)),
                          element, period});
}

Project as_reported(Project project, Result const& result) {
    for (auto& load : project.loads)
        set_demand(project, load, result.horizon, result.series.at(load, "demand_kw"));
    for (auto& unit : project.renewables)
        set_available(project, unit, result.horizon, result.series.at(unit, "available_kw"));
    return project;
}

void check_cost(Ledger& ledger, double cost) {
    double listed = 0, turnover = 0;
    for (auto const& [heading, amount] : ledger.result.costs) {
        listed += amount;
        turnover += std::abs(amount);
    }
    double const objective = ledger.result.objective.value_or(std::nan(""));
    ledger.need(std::abs(cost - objective) <= slack_share * turnover + slack_cost, {}, -1,
                "does not cost what it reports");
    ledger.need(std::abs(listed - objective) <= rounding * turnover + slack_share, {}, -1,
                "has costs that do not add up");
}

void check_plan(Ledger& ledger, Study const& study, double other_cost) {
    double const cost = check_devices(ledger, study);
    check_physics(ledger, study.network);
    check_network_limits(ledger, study.network);
    if (study.network != NetworkModel::copper_plate)
        check_topology(ledger);
    check_cost(ledger, cost + other_cost);
}

} // namespace audit

Messages audit_plan(Project const& project, Study const& study, Result const& result) {
    audit::Ledger ledger{project, study, result};
    audit::check_plan(ledger, study);
    return std::move(ledger.faults);
}

Assessment assess_dispatch(Project const& project, Study const& study, Result const& dispatch) {
    audit::Ledger ledger{project, study, dispatch};
    ledger.most_faults = std::numeric_limits<std::size_t>::max();
    double const cost = audit::check_devices(ledger, study);
    audit::check_physics(ledger, study.network);
    audit::check_network_limits(ledger, study.network);
    return {cost, std::move(ledger.faults)};
}

Messages audit_power_flow(Project const& project, Study const& study, Result const& result) {
    audit::Ledger ledger{project, study, result};
    audit::check_physics(ledger, NetworkModel::ac);
    return std::move(ledger.faults);
}

} // namespace islet
