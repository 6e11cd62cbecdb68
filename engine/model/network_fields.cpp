#include "model/equipment_fields.hpp"

namespace islet {
using namespace tables;
namespace {

bool has_conductor(Element const& line) {
    return static_cast<Line const&>(line).conductor.has_value();
}

Table connection() {
    Table table;
    table.bus(&Connection::from, "from", "From bus", "One end. Its flow is reported at this end.");
    table.bus(&Connection::to, "to", "To bus", "The other end.");
    table.add(&Connection::switch_state, "switch", "Switch", "",
              "Whether it has a switch, and the switch's normal state.", any,
              {{"none", "No switch"}, {"closed", "Closed"}, {"open", "Open"}});
    table.optional("no limit", &Connection::rating_kva, "rating_kva", "Rating", "kVA",
                   "The most apparent power that it may carry.", above_zero);
    return table;
}

Fields with_bends(Table& table) {
    table.group("Position");
    table.optional("automatic", &Connection::bends, "bends", "Bends", "",
                   "x and y of each corner on the drawing, measured from the `from` bus.");
    table.cosmetic();
    return table.drawn();
}

} // namespace

Fields Bus::fields() {
    Table table;
    table.require(&Bus::kv, "kv", "Voltage", "kV", "Nominal voltage, line to line; for DC, pole to pole.",
                  voltage_kv);
    table.add(&Bus::dc, "dc", "Direct current", "",
              "Lines between DC buses are DC lines. A converter joins a DC bus to the rest.");
    table.add(&Bus::v_min_pu, "v_min_pu", "Lowest voltage", "p.u.", "The lower voltage limit.", {0, 2});
    table.add(&Bus::v_max_pu, "v_max_pu", "Highest voltage", "p.u.", "The upper voltage limit.", {0.5, 10});
    table
        .optional("none", &Bus::microgrid, "microgrid", "Microgrid", "",
                  "The microgrid that it and its equipment belong to.")
        .refers_to("microgrids");
    return table.drawn();
}

Fields Line::fields() {
    Table table = connection();
    table.derived(has_conductor);
    table
        .optional(
            "no limit", &Line::rating_a, "rating_a", "Current rating", "A",
            "The most current that it may carry, so less power at a low voltage. With both ratings, both "
            "hold.",
            {0, 1e6, true})
        .derived(has_conductor);
    table.group("Conductor");
    table
        .optional(
            "impedance as given", &Line::conductor, "conductor", "Conductor", "",
            "With the length, it sets the impedance and the rating. A name from the catalogue is copied "
            "into the project.")
        .refers_to("conductors");
    table.optional("not given", &Line::length_km, "length_km", "Length", "km", "Needed with a conductor.",
                   {0, 1e4, true});
    table.group("Impedance");
    table
        .require(
            &Line::r_ohm, "r_ohm", "Resistance", "Ω",
            "Series resistance of one phase or DC pole, over the whole length. A conductor takes its place.",
            {0, 1e6})
        .derived(has_conductor);
    table
        .require(
            &Line::x_ohm, "x_ohm", "Reactance", "Ω",
            "Series reactance of one phase, over the whole length; no effect on DC. A conductor takes its "
            "place.",
            {-1e6, 1e6})
        .derived(has_conductor);
    table
        .add(&Line::b_us, "b_us", "Charging", "µS",
             "Shunt susceptance of one phase, over the whole length; half acts at each end.")
        .derived(has_conductor);
    return with_bends(table);
}

Fields Conductor::fields() {
    using C = Conductor;
    Table table;
    table.require(&C::r_ohm_per_km, "r_ohm_per_km", "Resistance", "Ω/km", "Of one phase.", {0, 100});
    table.require(&C::x_ohm_per_km, "x_ohm_per_km", "Reactance", "Ω/km",
                  "Of one phase, at the network's frequency.", {0, 100});
    table.add(&C::b_us_per_km, "b_us_per_km", "Charging", "µS/km", "Shunt susceptance of one phase.",
              {0, 1e4});
    table.optional("no limit", &C::max_a, "max_a", "Current rating", "A",
                   "The most current that a line of it may carry.", {0, 1e5, true});
    table.add(&C::source, "source", "Source", "", "Where the figures come from.").cosmetic();
    return table.fields();
}

Fields Transformer::fields() {
    using T = Transformer;
    Table table = connection();
    table.group("Impedance");
    table.require(&T::r_percent, "r_percent", "Resistance", "%",
                  "Short-circuit resistance, on the base power.", {0, 1e6});
    table.require(&T::x_percent, "x_percent", "Reactance", "%", "Short-circuit reactance, on the base power.",
                  {-1e6, 1e6});
    table.optional("the rating", &T::base_kva, "base_kva", "Base power", "kVA",
                   "The power that the percentages refer to.", above_zero);
    table.add(&T::no_load_kw, "no_load_kw", "No-load loss", "kW", "Iron loss at rated voltage.", from_zero);
    table.add(&T::no_load_kvar, "no_load_kvar", "Magnetising", "kvar",
              "Reactive power drawn at rated voltage and no load.");
    table.group("Windings");
    table.optional("as its bus", &T::from_kv, "from_kv", "From winding", "kV",
                   "Rated voltage of the winding at the from bus.", voltage_kv);
    table.optional("as its bus", &T::to_kv, "to_kv", "To winding", "kV",
                   "Rated voltage of the winding at the to bus.", voltage_kv);
    table.count(&T::tap_position, "tap_position", "Tap position", "",
                "Steps from neutral. A positive step adds turns to the tapped winding.", {-100, 100});
    table.add(&T::tap_step_percent, "tap_step_percent", "Tap step", "%",
              "Change of the tapped winding's voltage for each step.", {0, 25});
    table.add(&T::tap_side, "tap_side", "Tapped winding", "", "The winding that has the taps.", any,
              {{"from", "From"}, {"to", "To"}});
    table.add(&T::shift_deg, "shift_deg", "Phase shift", "°",
              "How far the to side lags. On a radial network it changes only the angles.", {-360, 360});
    return with_bends(table);
}

Fields Shunt::fields() {
    Table table = at_bus();
    table.require(&Shunt::q_kvar, "q_kvar", "Reactive power", "kvar",
                  "Injected at 1 p.u.: positive for a capacitor, negative for a reactor. It varies with the "
                  "voltage squared.");
    table.add(&Shunt::p_kw, "p_kw", "Active power", "kW",
              "Consumed at 1 p.u. It varies with the voltage squared.");
    return table.drawn();
}

Fields Microgrid::fields() {
    Table table;
    table.optional("no limit", &Microgrid::import_limit_kw, "import_limit_kw", "Import limit", "kW",
                   "In a cluster schedule, the most that its buses may take together.", from_zero);
    table.optional("no limit", &Microgrid::export_limit_kw, "export_limit_kw", "Export limit", "kW",
                   "In a cluster schedule, the most that they may give.", from_zero);
    return table.fields();
}

Fields RoadNode::fields() {
    Table table;
    table
        .optional("a junction", &RoadNode::bus, "bus", "Station of bus", "",
                  "With a bus, it is a station where trucks connect.")
        .refers_to("buses");
    return table.drawn();
}

Fields Road::fields() {
    Table table;
    table.require(&Road::from, "from", "From", "", "The station or junction at one end. Roads are two-way.")
        .refers_to("road_nodes");
    table.require(&Road::to, "to", "To", "", "The other end.").refers_to("road_nodes");
    table.require(&Road::travel_min, "travel_min", "Travel time", "min", "For a truck, from end to end.",
                  {0, 1e6, true});
    return table.drawn();
}

} // namespace islet
