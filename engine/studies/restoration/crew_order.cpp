#include "studies/restoration/restoration.hpp"

#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/truck_trips.hpp"
#include "studies/restoration/restoration_metrics.hpp"

#include <fmt/format.h>

#include <utility>

namespace islet {
namespace {

constexpr double noticeable_kw = 0.05;

/// Within one moment, steps go in this order: nothing is closed until all that must be open is, and load is
/// picked up only once its source stands.
enum class Phase {
    isolate,
    drop_load,
    stop,
    hand_over,
    depart,
    open,
    repair,
    close,
    connect,
    form,
    set_point,
    pick_up
};

class OrderWriter {
public:
    OrderWriter(Project const& project, Outage const& outage, Result const& result)
        : project_{project}, outage_{outage}, result_{result} {}

    Table table() {
        add_faults();
        for (auto const& [period, element, closes] : switch_operations(project_, outage_, result_))
            add(period, closes ? Phase::close : Phase::open, closes ? "Close" : "Open", element.id,
                "Switch " + ends_of(element));
        add_trucks();
        add_generators();
        add_islands();
        add_set_points();
        for (int t = 0; t < result_.horizon.periods; ++t)
            add_loads(t);
        std::ranges::stable_sort(steps_, {}, [](Step const& step) {
            return std::pair{step.period, step.phase};
        });
        Table order = script_table("order", "Switching and dispatch order",
                                   {{"Step", "", 0, "step"},
                                    {"Time", "", 0, "time"},
                                    {"Action", "", 0, "action"},
                                    {"Element", "", 0, "element"},
                                    {"P", "kW", 1, "p_kw"},
                                    {"Q", "kvar", 1, "q_kvar"},
                                    {"Detail", "", 0, "detail"}});
        for (auto const& step : steps_)
            order.rows.push_back({static_cast<double>(order.rows.size() + 1),
                                  result_.horizon.label(step.period), step.action, step.element, step.p_kw,
                                  step.q_kvar, step.detail});
        return order;
    }

private:
    struct Step {
        int period;
        Phase phase;
        std::string action, element, detail;
        Cell p_kw, q_kvar;
    };

    void add(int period, Phase phase, std::string action, std::string element, std::string detail,
             Cell p_kw = {}, Cell q_kvar = {}) {
        steps_.push_back({period, phase, std::move(action), std::move(element), std::move(detail),
                          std::move(p_kw), std::move(q_kvar)});
    }

    std::vector<double> const& series(char const* list, std::string const& id, char const* quantity) const {
        return result_.series.at({list, id, quantity});
    }

    std::string source_of(std::string const& bus, int period) const {
        auto const* source = result_.series.find_whole({"buses", bus, "source"});
        return source ? source->label_at(period) : "";
    }

    bool is_dead(std::string const& bus, int period) const {
        return result_.series.find({"buses", bus, "source"}) && source_of(bus, period).empty();
    }

    std::string ends_of(ElementRef const& element) const {
        auto const& link = static_cast<Connection const&>(*find_element(project_, element));
        return fmt::format("between buses {} and {}", link.from, link.to);
    }

    void add_faults() {
        for (auto const& [id, repaired] : outage_.repairs()) {
            if (repaired == outage_.first_period())
                continue;
            std::string const list = find_drawn(project_, id).value_or(ElementRef{}).list;
            add(outage_.first_period(), Phase::isolate, list == "roads" ? "Avoid" : "Isolate", id,
                "Failed " + list_of(list).singular);
            if (repaired < result_.horizon.periods)
                add(repaired, Phase::repair, "Return to service", id, "Repaired " + list_of(list).singular);
        }
    }

    void add_trucks() {
        RoadMap const roads{project_, outage_, result_.horizon.step_min};
        auto const connect = [&](int period, Truck const& truck, RoadNode const& node) {
            if (node.bus && outage_.works(truck.id, period))
                add(period, Phase::connect, "Connect", truck.id,
                    fmt::format("At {}, to bus {}", node.id, *node.bus));
        };
        for (auto const& truck : project_.trucks) {
            auto const trips = trips_of(truck, roads, result_);
            if (trips.empty() || trips.front().period > 0)
                connect(0, truck, project_.road_nodes[roads.node(truck.start)]);
            for (auto const& [period, route] : trips) {
                auto by =
                    mapped<std::string>(route.roads, [&](int const road) { return project_.roads[road].id; });
                RoadNode const& goal = project_.road_nodes[route.nodes.back()];
                add(period, Phase::depart, "Drive", truck.id,
                    fmt::format("From {} to {} by {}, {:g} min", project_.road_nodes[route.nodes.front()].id,
                                goal.id, listed(by), route.minutes));
                connect(period + route.periods, truck, goal);
            }
        }
    }

    void add_generators() {
        for (auto const& unit : project_.generators) {
            auto const& on = series("generators", unit.id, "on");
            for (int t = 0; t < result_.horizon.periods; ++t)
                if ((on[t] == 1) != (t > 0 ? on[t - 1] == 1 : unit.initially_on) && outage_.works(unit.id, t))
                    add(t, on[t] == 1 ? Phase::connect : Phase::stop, on[t] == 1 ? "Start" : "Stop", unit.id,
                        "At bus " + unit.bus);
        }
    }

    /// Two sources must not meet out of step, so the old one lets go before anything is closed.
    void add_hand_over(int period, std::string const& source, std::vector<std::string> buses) {
        std::erase_if(buses, [&](std::string const& bus) {
            return is_dead(bus, period) || source_of(bus, period) == source;
        });
        if (!buses.empty())
            add(period, Phase::hand_over, "Hand over", source,
                fmt::format("Synchronise, or let go of {} {}", buses.size() == 1 ? "bus" : "buses",
                            listed(buses, 10)));
    }

    /// The plan holds only at the voltage that it chose for the island, so the order gives it.
    void add_voltage(int period, std::string const& source, std::vector<std::string> const& buses) {
        auto const element = find_drawn(project_, source);
        auto const* unit = element ? find_element(project_, *element) : nullptr;
        auto const holds = [&](std::string const& bus) {
            return std::ranges::find(buses, bus) != buses.end();
        };
        std::string bus;
        if (!unit)
            return;
        if (element->list == "trucks")
            bus = find_by_id(project_.road_nodes,
                             result_.series.find_whole({"trucks", source, "at"})->label_at(period))
                      ->bus.value_or("");
        else if (element->list == "soft_open_points") {
            auto const& point = static_cast<Connection const&>(*unit);
            bus = holds(point.from) ? point.from : point.to;
        } else
            bus = static_cast<Equipment const&>(*unit).bus;
        if (!holds(bus))
            return;
        std::string setting = fmt::format("{:.3f} p.u. at bus {}", series("buses", bus, "v_pu")[period], bus);
        if (std::exchange(held_voltages_[source], setting) != setting)
            add(period, Phase::form, "Hold voltage", source, std::move(setting));
    }

    void add_islands() {
        std::map<std::string, std::vector<std::string>> before;
        for (int t = 0; t < result_.horizon.periods; ++t) {
            std::map<std::string, std::vector<std::string>> islands;
            for (auto const& bus : project_.buses)
                if (std::string const source = source_of(bus.id, t);
                    !source.empty() && !find_by_id(project_.grids, source))
                    islands[source].push_back(bus.id);
            for (auto const& [source, buses] : before)
                add_hand_over(t, source, buses);
            for (auto const& [source, buses] : islands)
                if (before[source] != buses)
                    add(t, Phase::form, "Form island", source,
                        (buses.size() == 1 ? "Bus " : "Buses ") + listed(buses, 10));
            for (auto const& [source, buses] : islands)
                add_voltage(t, source, buses);
            before = std::move(islands);
        }
    }

    void add_changes(std::string const& id, std::vector<double> const& p_kw,
                     std::vector<double> const& q_kvar, std::string const& detail) {
        Complex last;
        for (int t = 0; t < result_.horizon.periods; ++t) {
            if (std::abs(Complex{p_kw[t], q_kvar[t]} - last) > noticeable_kw && outage_.works(id, t))
                add(t, Complex{p_kw[t], q_kvar[t]} == 0.0 ? Phase::stop : Phase::set_point, "Set", id, detail,
                    p_kw[t], q_kvar[t]);
            last = {p_kw[t], q_kvar[t]};
        }
    }

    void add_set_points() {
        auto const add_all = [&](char const* list, auto const& units) {
            for (auto const& unit : units)
                add_changes(unit.id, series(list, unit.id, "p_kw"), series(list, unit.id, "q_kvar"), "");
        };
        add_all("generators", project_.generators);
        add_all("renewables", project_.renewables);
        add_all("batteries", project_.batteries);
        add_all("trucks", project_.trucks);
        for (auto const& point : project_.soft_open_points) {
            std::vector<double> into_from;
            add_to(into_from, series("soft_open_points", point.id, "p_kw"), -1);
            add_changes(point.id, into_from, series("soft_open_points", point.id, "q_from_kvar"),
                        "Into bus " + point.from);
            add_changes(point.id, series("soft_open_points", point.id, "p_kw"),
                        series("soft_open_points", point.id, "q_to_kvar"), "Into bus " + point.to);
        }
    }

    /// A load on a dead bus needs no hand on it, so its breaker stays as it was.
    void add_loads(int t) {
        std::vector<std::string> dropped, picked_up;
        for (auto const& load : project_.loads) {
            double const demand_kw = series("loads", load.id, "demand_kw")[t],
                         served_kw = series("loads", load.id, "p_kw")[t];
            if (demand_kw <= noticeable_kw || is_dead(load.bus, t))
                continue;
            std::optional<double> const limit_kw =
                served_kw < demand_kw - noticeable_kw
                    ? std::optional{served_kw > noticeable_kw ? served_kw : 0}
                    : std::nullopt;
            auto& last_kw = limits_kw_[load.id];
            if (limit_kw.has_value() == last_kw.has_value() &&
                std::abs(limit_kw.value_or(0) - last_kw.value_or(0)) <= noticeable_kw)
                continue;
            last_kw = limit_kw;
            if (limit_kw.value_or(0) > 0)
                add(t, Phase::drop_load, "Limit load", load.id,
                    fmt::format("Of {} kW at bus {}", rounded(demand_kw), load.bus), served_kw);
            else
                (limit_kw ? dropped : picked_up).push_back(load.id);
        }
        if (!dropped.empty())
            add(t, Phase::drop_load, "Shed", counted(dropped.size(), "load", "loads"),
                listed(dropped, dropped.size()));
        if (!picked_up.empty())
            add(t, Phase::pick_up, "Serve in full", counted(picked_up.size(), "load", "loads"),
                listed(picked_up, picked_up.size()));
    }

    Project const& project_;
    Outage const& outage_;
    Result const& result_;
    std::vector<Step> steps_;
    std::map<std::string, std::optional<double>> limits_kw_;
    std::map<std::string, std::string> held_voltages_;
};

} // namespace

Table crew_order(Project const& project, Outage const& outage, Result const& result) {
    return OrderWriter{project, outage, result}.table();
}

} // namespace islet
