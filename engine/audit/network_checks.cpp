#include "audit/ledger.hpp"

#include "model/areas.hpp"

#include <cmath>

namespace islet::audit {
namespace {

constexpr double slack_pu = 2e-6;

/// A branch as the textbook has it: an ideal transformer, then a π section in ohms and siemens.
struct TwoPort {
    ElementRef element;
    Connection const* connection;
    double turns_ratio;
    Power ohm;
    Power end_siemens;
    std::optional<double> rating_a{};
};

std::vector<TwoPort> two_ports(Ledger const& ledger) {
    std::vector<TwoPort> all;
    all.reserve(ledger.project.lines.size() + ledger.project.transformers.size());
    for (auto const& line : ledger.project.lines) {
        if (ledger.bus(line.from).dc)
            all.push_back({ref_of(line), &line, 1, 2 * line.r_ohm, 0, line.rating_a});
        else
            all.push_back(
                {ref_of(line), &line, 1, {line.r_ohm, line.x_ohm}, {0, line.b_us * 0.5e-6}, line.rating_a});
    }
    for (auto const& unit : ledger.project.transformers) {
        double from_kv = unit.from_kv.value_or(ledger.bus(unit.from).kv);
        double to_kv = unit.to_kv.value_or(ledger.bus(unit.to).kv);
        (unit.tap_side == Side::from ? from_kv : to_kv) *=
            1 + unit.tap_position * unit.tap_step_percent / 100;
        double const base_ohm = 1000 * to_kv * to_kv / unit.base_kva.value_or(unit.rating_kva.value_or(1));
        all.push_back({ref_of(unit), &unit, from_kv / to_kv,
                       Power{unit.r_percent, unit.x_percent} * base_ohm / 100.0,
                       Power{unit.no_load_kw, -unit.no_load_kvar} / (2000 * to_kv * to_kv)});
    }
    return all;
}

struct FarEnd {
    double v_pu;
    Power delivered;
};

/// What the reported flow and voltage at the `from` end make of the other end.
FarEnd far_end(TwoPort const& port, Power entering, double from_kv, double nominal_to_kv, bool lossless) {
    double const near_kv = from_kv / port.turns_ratio;
    Power const drawn_per_kv2 = 1000.0 * std::conj(port.end_siemens);
    Power const series = entering - drawn_per_kv2 * near_kv * near_kv;
    Power const current = std::conj(series) / near_kv;
    Power const far_kv = near_kv - port.ohm * current / 1000.0;
    double const far_kv2 =
        lossless ? near_kv * near_kv - 2 * (port.ohm * std::conj(series)).real() / 1000 : std::norm(far_kv);
    return {std::sqrt(far_kv2) / nominal_to_kv,
            (lossless ? series : far_kv * std::conj(current)) - drawn_per_kv2 * far_kv2};
}

/// Calls `visit(period, entering, far end)` wherever the branch is closed and live.
template <class Visit>
void for_each_flow(Ledger& ledger, TwoPort const& port, NetworkModel model, Visit visit) {
    auto const flow = ledger.power(port.element);
    auto const& closed = ledger.series(port.element, "closed");
    auto const& v_from = ledger.series({"buses", port.connection->from}, "v_pu");
    auto const& v_to = ledger.series({"buses", port.connection->to}, "v_pu");
    double const from_kv = ledger.bus(port.connection->from).kv, to_kv = ledger.bus(port.connection->to).kv;
    for (int t = 0; t < ledger.periods; ++t) {
        if (closed[t] != 0 && v_from[t] > 0)
            visit(t, flow[t],
                  far_end(port, flow[t], v_from[t] * from_kv, to_kv, model == NetworkModel::linear));
        else
            ledger.need(flow[t] == 0.0 && (closed[t] == 0 || v_to[t] == 0), port.element, t,
                        "is open or dead, yet carries power");
    }
}

void check_branch(Ledger& ledger, TwoPort const& port, NetworkModel model) {
    auto const& v_to = ledger.series({"buses", port.connection->to}, "v_pu");
    auto& at_from = ledger.surplus(port.connection->from);
    auto& at_to = ledger.surplus(port.connection->to);
    for_each_flow(ledger, port, model, [&](int t, Power entering, FarEnd const& end) {
        ledger.need(std::abs(end.v_pu - v_to[t]) <= slack_pu, port.element, t,
                    "has a voltage drop that does not follow from its flow");
        at_from[t] -= entering;
        at_to[t] += end.delivered;
    });
}

void check_copper_plate(Ledger& ledger) {
    auto const plates = plates_of(ledger.project);
    std::vector surplus_kw(std::ranges::max(plates) + 1, std::vector<double>(ledger.periods));
    for (std::size_t bus = 0; bus < plates.size(); ++bus) {
        auto const& at_bus = ledger.surplus(ledger.project.buses[bus].id);
        for (int t = 0; t < ledger.periods; ++t)
            surplus_kw[plates[bus]][t] += at_bus[t].real();
    }
    for (auto const& plate_kw : surplus_kw)
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(ledger.within(plate_kw[t], 0, 0), {}, t, "does not balance");
}

void check_conversion(Ledger& ledger, Converter const& converter) {
    ElementRef const element = ref_of(converter);
    auto const &drawn_kw = ledger.series(element, "p_kw"), &to_kw = ledger.series(element, "p_to_kw"),
               &lost_kw = ledger.series(element, "loss_kw");
    for (int t = 0; t < ledger.periods; ++t) {
        double const input_kw = std::max({0.0, drawn_kw[t], -to_kw[t]}),
                     load = std::min(1.0, input_kw / converter.rating_kw);
        double const efficiency = converter.efficiency + converter.efficiency_linear * load +
                                  converter.efficiency_square * std::pow(load, 2) +
                                  converter.efficiency_cube * std::pow(load, 3);
        ledger.need(ledger.within(drawn_kw[t] - to_kw[t] - (1 - efficiency) * input_kw, 0, 0) &&
                        ledger.within(drawn_kw[t] - to_kw[t] - lost_kw[t], 0, 0),
                    element, t, "does not lose what one flow at its efficiency would");
    }
}

} // namespace

void check_physics(Ledger& ledger, NetworkModel model) {
    for (auto const& converter : ledger.project.converters)
        check_conversion(ledger, converter);
    if (model == NetworkModel::copper_plate) {
        check_copper_plate(ledger);
        return;
    }
    for (auto const& port : two_ports(ledger))
        check_branch(ledger, port, model);
    for (auto const& shunt : ledger.project.shunts) {
        auto const& v_pu = ledger.series({"buses", shunt.bus}, "v_pu");
        auto& at_bus = ledger.surplus(shunt.bus);
        for (int t = 0; t < ledger.periods; ++t)
            at_bus[t] += Power{-shunt.p_kw, shunt.q_kvar} * v_pu[t] * v_pu[t];
    }
    for (auto const& bus : ledger.project.buses) {
        ElementRef const element = ref_of(bus);
        auto const& at_bus = ledger.surplus(bus.id);
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(std::norm(at_bus[t]) <= ledger.slack_kw * ledger.slack_kw, element, t,
                        "does not balance");
    }
    for (auto const& grid : ledger.project.grids) {
        ElementRef const element = ref_of(grid);
        auto const& v_pu = ledger.series({"buses", grid.bus}, "v_pu");
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(!ledger.outage.works(grid.id, t) || std::abs(v_pu[t] - grid.v_pu) <= slack_pu,
                        element, t, "does not hold its voltage");
    }
}

void check_network_limits(Ledger& ledger, NetworkModel model) {
    if (model == NetworkModel::copper_plate)
        return;
    for (auto const& bus : ledger.project.buses) {
        ElementRef const element = ref_of(bus);
        auto const& v_pu = ledger.series(element, "v_pu");
        for (int t = 0; t < ledger.periods; ++t)
            ledger.need(v_pu[t] == 0 ||
                            (v_pu[t] >= bus.v_min_pu - slack_pu && v_pu[t] <= bus.v_max_pu + slack_pu),
                        element, t, "is outside its voltage limits");
    }
    for (auto const& port : two_ports(ledger)) {
        if (auto const rating_kva = port.connection->rating_kva)
            for_each_flow(ledger, port, model, [&](int t, Power entering, FarEnd const& end) {
                ledger.need(ledger.within_octagon(entering, *rating_kva) &&
                                ledger.within_octagon(end.delivered, *rating_kva),
                            port.element, t, "is overloaded");
            });
        if (!port.rating_a)
            continue;
        Bus const& from = ledger.bus(port.connection->from);
        double const kva_a_pu = (from.dc ? 1 : std::sqrt(3.0)) * from.kv * *port.rating_a;
        auto const& v_from = ledger.series(from, "v_pu");
        for_each_flow(ledger, port, model, [&](int t, Power entering, FarEnd const& end) {
            ledger.need(ledger.within_octagon(entering, kva_a_pu * v_from[t]) &&
                            ledger.within_octagon(end.delivered, kva_a_pu * end.v_pu),
                        port.element, t, "carries too much current");
        });
    }
}

} // namespace islet::audit
