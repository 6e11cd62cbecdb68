#include "model/element_fields.hpp"

#include "model/field_binding.hpp"

namespace islet::tables {
namespace {

constexpr Range any{};
constexpr Range from_zero{0};
constexpr Range above_zero{0, 1e9, true};
constexpr Range share{0, 1};
constexpr Range factor{0.01, 1};
constexpr Range per_unit{0.5, 1.5};
constexpr Range voltage_kv{0.001, 2000};
constexpr Range speed_ms{0, 100};

/// Collects a table row by row; each modifier applies to the last row.
class Table {
public:
    Table() { add(&Element::id, "id", "Name", "", "Its name, unique in the project.").required(); }

    template <class E, class T>
    Table& add(T E::*member, char const* key, char const* label, char const* unit, char const* help,
               Range range = any, std::vector<Choice> const& choices = {}) {
        fields_.push_back(bound(member, {.key = key,
                                         .label = label,
                                         .unit = unit,
                                         .help = help,
                                         .range = range,
                                         .choices = choices,
                                         .group = group_,
                                         .applies = applies_}));
        return *this;
    }
    Table& refers_to(char const* list) {
        fields_.back().target_list = list;
        fields_.back().type = FieldType::reference;
        return *this;
    }
    template <class E>
    Table& bus(std::string E::*member, char const* key, char const* label, char const* help) {
        return add(member, key, label, "", help).required().refers_to("buses");
    }
    Table& group(char const* heading, std::function<bool(Element const&)> applies = {}) {
        group_ = heading;
        applies_ = std::move(applies);
        return *this;
    }
    Table& required() {
        fields_.back().required = true;
        return *this;
    }
    Table& whole() {
        fields_.back().type = FieldType::whole_number;
        return *this;
    }
    Table& absent(char const* meaning) {
        fields_.back().when_absent = meaning;
        return *this;
    }
    Table& cosmetic() {
        fields_.back().affects_results = false;
        return *this;
    }
    Fields fields() { return std::move(fields_); }
    Fields drawn() {
        group("Position");
        add(&Element::x, "x", "X", "", "Position on the drawing, to the right.")
            .absent("automatic")
            .cosmetic();
        add(&Element::y, "y", "Y", "", "Position on the drawing, downward.").absent("automatic").cosmetic();
        return fields();
    }

private:
    Fields fields_;
    std::string group_;
    std::function<bool(Element const&)> applies_;
};

Table equipment() {
    Table table;
    table.bus(&Equipment::bus, "bus", "Bus", "The bus that it is connected to.");
    return table;
}

Table connection() {
    Table table;
    table.bus(&Connection::from, "from", "From bus", "One end. Its flow is reported at this end.");
    table.bus(&Connection::to, "to", "To bus", "The other end.");
    table.add(&Connection::switch_state, "switch", "Switch", "",
              "Whether it has a switch, and the switch's normal state.", any,
              {{"none", "No switch"}, {"closed", "Closed"}, {"open", "Open"}});
    table
        .add(&Connection::rating_kva, "rating_kva", "Rating", "kVA",
             "The most apparent power that it may carry.", above_zero)
        .absent("no limit");
    return table;
}

template <class E>
void add_set_points(Table& table) {
    table.group("Power-flow set points");
    table.add(&E::p_set_kw, "p_set_kw", "Active power", "kW",
              "What it injects in a power flow. A schedule decides this itself.");
    table.add(&E::q_set_kvar, "q_set_kvar", "Reactive power", "kvar",
              "What it injects in a power flow, unless it holds a voltage.");
}

constexpr char const* grid_forming_help = "Whether it can set the voltage and frequency of an island.";
constexpr char const* forecast_error_help =
    "Standard deviation of the forecast over its mean. Power flows and schedules use the mean.";

constexpr char const* upkeep_help =
    "Operation and maintenance, paid each hour on its size whether it works or not.";

template <class B>
void add_storage(Table& table) {
    auto const of = []<class T>(T Storage::*member) -> T B::* { return member; };
    table
        .add(of(&Storage::capacity_kwh), "capacity_kwh", "Capacity", "kWh",
             "Energy stored at a state of charge of 1.", from_zero)
        .required();
    table
        .add(of(&Storage::charge_kw), "charge_kw", "Charge power", "kW",
             "The most that it takes from the bus.", from_zero)
        .required();
    table
        .add(of(&Storage::discharge_kw), "discharge_kw", "Discharge power", "kW",
             "The most that it gives to the bus.", from_zero)
        .required();
    table
        .add(of(&Storage::charge_efficiency), "charge_efficiency", "Charge efficiency", "",
             "The share of energy taken that is stored.", factor)
        .required();
    table
        .add(of(&Storage::discharge_efficiency), "discharge_efficiency", "Discharge efficiency", "",
             "The share of energy drawn that reaches the bus.", factor)
        .required();
    table
        .add(of(&Storage::inverter_kva), "inverter_kva", "Inverter", "kVA",
             "Limits active and reactive power together.", above_zero)
        .absent("no reactive power");
    table.add(of(&Storage::grid_forming), "grid_forming", "Grid-forming", "", grid_forming_help);
    table.group("State of charge");
    table.add(of(&Storage::soc_min), "soc_min", "Lowest", "",
              "The lowest state of charge, as a share of capacity.", share);
    table.add(of(&Storage::soc_max), "soc_max", "Highest", "",
              "The highest state of charge, as a share of capacity.", share);
    table
        .add(of(&Storage::soc_initial), "soc_initial", "Initial", "",
             "State of charge when the study begins.", share)
        .required();
    table
        .add(of(&Storage::soc_final), "soc_final", "Final", "",
             "State of charge that a schedule must end at.", share)
        .absent("as initial");
    table.group("Costs");
    table.add(of(&Storage::charge_cost), "charge_cost", "Charge cost", "¤/kWh",
              "Wear for each kWh taken from the bus.");
    table.add(of(&Storage::discharge_cost), "discharge_cost", "Discharge cost", "¤/kWh",
              "Wear for each kWh given to the bus.");
    table.add(of(&Storage::om_per_kwh_h), "om_per_kwh_h", "O&M", "¤/kWh·h", upkeep_help);
}

} // namespace

Fields project() {
    Table table;
    table.add(&ProjectInfo::name, "name", "Name", "", "The project's title.").cosmetic();
    table
        .add(&ProjectInfo::description, "description", "Description", "",
             "What it shows, and where its data comes from.")
        .cosmetic();
    table.add(&ProjectInfo::currency, "currency", "Currency", "",
              "The label of all costs, such as USD. Nothing is converted.");
    table
        .add(&ProjectInfo::start, "start", "Start date", "",
             "The project's first hour, as 2025-06-01 or 2025-06-01 06:00.")
        .absent("1 January of a 365-day year");
    Fields fields = table.fields();
    fields.erase(fields.begin()); // A project has no id.
    return fields;
}

Fields bus() {
    Table table;
    table.add(&Bus::kv, "kv", "Voltage", "kV", "Nominal voltage, line to line.", voltage_kv).required();
    table.add(&Bus::v_min_pu, "v_min_pu", "Lowest voltage", "p.u.", "The lower voltage limit.", {0, 2});
    table.add(&Bus::v_max_pu, "v_max_pu", "Highest voltage", "p.u.", "The upper voltage limit.", {0.5, 10});
    return table.drawn();
}

Fields line() {
    Table table = connection();
    table.group("Impedance");
    table
        .add(&Line::r_ohm, "r_ohm", "Resistance", "Ω",
             "Series resistance of one phase, over the whole length.", {0, 1e6})
        .required();
    table
        .add(&Line::x_ohm, "x_ohm", "Reactance", "Ω", "Series reactance of one phase, over the whole length.",
             {-1e6, 1e6})
        .required();
    table.add(&Line::b_us, "b_us", "Charging", "µS",
              "Shunt susceptance of one phase, over the whole length; half acts at each end.");
    return table.drawn();
}

Fields transformer() {
    using T = Transformer;
    Table table = connection();
    table.group("Impedance");
    table
        .add(&T::r_percent, "r_percent", "Resistance", "%", "Short-circuit resistance, on the base power.",
             {0, 1e6})
        .required();
    table
        .add(&T::x_percent, "x_percent", "Reactance", "%", "Short-circuit reactance, on the base power.",
             {-1e6, 1e6})
        .required();
    table
        .add(&T::base_kva, "base_kva", "Base power", "kVA", "The power that the percentages refer to.",
             above_zero)
        .absent("the rating");
    table.add(&T::no_load_kw, "no_load_kw", "No-load loss", "kW", "Iron loss at rated voltage.", from_zero);
    table.add(&T::no_load_kvar, "no_load_kvar", "Magnetising", "kvar",
              "Reactive power drawn at rated voltage and no load.");
    table.group("Windings");
    table
        .add(&T::from_kv, "from_kv", "From winding", "kV", "Rated voltage of the winding at the from bus.",
             voltage_kv)
        .absent("as its bus");
    table
        .add(&T::to_kv, "to_kv", "To winding", "kV", "Rated voltage of the winding at the to bus.",
             voltage_kv)
        .absent("as its bus");
    table
        .add(&T::tap_position, "tap_position", "Tap position", "",
             "Steps from neutral. A positive step adds turns to the tapped winding.", {-100, 100})
        .whole();
    table.add(&T::tap_step_percent, "tap_step_percent", "Tap step", "%",
              "Change of the tapped winding's voltage for each step.", {0, 25});
    table.add(&T::tap_side, "tap_side", "Tapped winding", "", "The winding that has the taps.", any,
              {{"from", "From"}, {"to", "To"}});
    table.add(&T::shift_deg, "shift_deg", "Phase shift", "°",
              "How far the to side lags. On a radial network it changes only the angles.", {-360, 360});
    return table.drawn();
}

Fields shunt() {
    Table table = equipment();
    table
        .add(&Shunt::q_kvar, "q_kvar", "Reactive power", "kvar",
             "Injected at 1 p.u.: positive for a capacitor, negative for a reactor. It varies with the "
             "voltage squared.")
        .required();
    table.add(&Shunt::p_kw, "p_kw", "Active power", "kW",
              "Consumed at 1 p.u. It varies with the voltage squared.");
    return table.drawn();
}

Fields grid() {
    Table table = equipment();
    table.add(&Grid::v_pu, "v_pu", "Voltage", "p.u.", "The voltage at which it holds its bus.", per_unit);
    table
        .add(&Grid::import_limit_kw, "import_limit_kw", "Import limit", "kW", "The most that may be bought.",
             from_zero)
        .absent("no limit");
    table
        .add(&Grid::export_limit_kw, "export_limit_kw", "Export limit", "kW", "The most that may be sold.",
             from_zero)
        .absent("no limit");
    table.group("Tariff");
    table.add(&Grid::buy_price, "buy_price", "Buy price", "¤/kWh", "Paid for energy imported.");
    table.add(&Grid::sell_price, "sell_price", "Sell price", "¤/kWh", "Earned for energy exported.");
    table.add(&Grid::demand_charge, "demand_charge", "Demand charge", "¤/kW",
              "Paid on each month's peak import, in full for every month that a study touches.", from_zero);
    return table.drawn();
}

Fields load() {
    Table table = equipment();
    table
        .add(&Load::p_kw, "p_kw", "Active power", "kW",
             "Demand where the profile is 1; the total of three phases.")
        .required();
    table.add(&Load::q_kvar, "q_kvar", "Reactive power", "kvar",
              "Demand where the profile is 1; positive is lagging.");
    table.add(&Load::profile, "profile", "Profile", "", "Scales both powers over time.");
    table.add(&Load::forecast_error, "forecast_error", "Forecast error", "", forecast_error_help, {0, 10});
    table.group("Value");
    table
        .add(&Load::interruption_cost, "interruption_cost", "Interruption cost", "¤/kWh",
             "The cost of energy not served. Only a load that has one may be shed.")
        .absent("never shed");
    table.add(&Load::tariff, "tariff", "Tariff", "¤/kWh", "Earned for energy served.");
    table.add(&Load::critical, "critical", "Critical", "",
              "Marks it in results. The interruption cost sets its priority.");
    return table.drawn();
}

Fields generator() {
    using G = Generator;
    Table table = equipment();
    table.add(&G::p_max_kw, "p_max_kw", "Maximum output", "kW", "The most that it can produce.", from_zero)
        .required();
    table.add(&G::p_min_kw, "p_min_kw", "Minimum output", "kW", "The least that it produces while running.",
              from_zero);
    table.group("Costs");
    table.add(&G::energy_cost, "energy_cost", "Energy cost", "¤/kWh",
              "Fuel and upkeep for each kWh produced.");
    table.add(&G::no_load_cost, "no_load_cost", "No-load cost", "¤/h", "Paid for each hour that it runs.");
    table.add(&G::quadratic_cost, "quadratic_cost", "Quadratic cost", "¤/kW²h",
              "Paid each hour on the square of its output.");
    table.add(&G::start_cost, "start_cost", "Start cost", "¤", "Paid at each start.");
    table.add(&G::reserve_cost, "reserve_cost", "Reserve cost", "¤/kW·h",
              "Paid for reserve held. Power flows and schedules hold none.");
    table.add(&G::om_per_kw_h, "om_per_kw_h", "O&M", "¤/kW·h", upkeep_help);
    table.group("Commitment");
    table
        .add(&G::ramp_kw_per_min, "ramp_kw_per_min", "Ramp", "kW/min",
             "The fastest change of output between periods.", from_zero)
        .absent("no limit");
    table.add(&G::min_up_h, "min_up_h", "Minimum run", "h", "Once started, it runs at least this long.",
              {0, 1e6});
    table.add(&G::min_down_h, "min_down_h", "Minimum rest", "h", "Once stopped, it rests at least this long.",
              {0, 1e6});
    table.add(&G::initially_on, "initially_on", "Initially on", "",
              "Whether it is running when the study begins.");
    table.group("Voltage");
    table.add(&G::power_factor, "power_factor", "Power factor", "",
              "Rated power factor, which sets its reactive range at maximum output.", factor);
    table
        .add(&G::q_min_kvar, "q_min_kvar", "Lowest reactive", "kvar",
             "Replaces the lower end of the reactive range.")
        .absent("by power factor");
    table
        .add(&G::q_max_kvar, "q_max_kvar", "Highest reactive", "kvar",
             "Replaces the upper end of the reactive range.")
        .absent("by power factor");
    table
        .add(&G::v_set_pu, "v_set_pu", "Holds voltage at", "p.u.",
             "While it runs, it varies its reactive power to hold its bus at this voltage.", per_unit)
        .absent("does not hold");
    table.add(&G::grid_forming, "grid_forming", "Grid-forming", "", grid_forming_help);
    add_set_points<G>(table);
    return table.drawn();
}

Fields renewable() {
    using R = Renewable;
    Table table = equipment();
    table.add(&R::kind, "kind", "Kind", "", "Its source of energy.", any, {{"pv", "PV"}, {"wind", "Wind"}})
        .required();
    table.add(&R::rating_kw, "rating_kw", "Rating", "kW", "Output where the profile is 1.", from_zero)
        .required();
    table.add(&R::profile, "profile", "Profile", "", "The share of its rating that is available.", {0, 2});
    table.add(&R::power_factor, "power_factor", "Power factor", "",
              "The lowest power factor at which it may run; 1 allows no reactive power.", factor);
    table.add(&R::grid_forming, "grid_forming", "Grid-forming", "", grid_forming_help);
    table.add(&R::forecast_error, "forecast_error", "Forecast error", "", forecast_error_help, {0, 10});
    table.group("Costs");
    table.add(&R::energy_cost, "energy_cost", "Energy cost", "¤/kWh", "Paid for each kWh produced.");
    table.add(&R::curtailment_cost, "curtailment_cost", "Curtailment cost", "¤/kWh",
              "Paid for each kWh available and not produced.");
    table.add(&R::om_per_kw_h, "om_per_kw_h", "O&M", "¤/kW·h", upkeep_help);
    table.group("Power curve",
                [](Element const& element) { return static_cast<R const&>(element).kind == Resource::wind; });
    table
        .add(&R::wind_speed, "wind_speed", "Wind speed", "m/s",
             "Mean speed at the hub. It takes the place of the profile.", speed_ms)
        .absent("use the profile");
    table
        .add(&R::weibull_shape, "weibull_shape", "Weibull shape", "",
             "Spread of the speed about its mean; the output is the expectation.", {0.5, 20})
        .absent("steady wind");
    table
        .add(&R::cut_in_ms, "cut_in_ms", "Cut-in speed", "m/s",
             "Output rises in a straight line from this speed.", speed_ms)
        .absent("not given");
    table
        .add(&R::rated_ms, "rated_ms", "Rated speed", "m/s", "Output reaches the rating at this speed.",
             speed_ms)
        .absent("not given");
    table
        .add(&R::cut_out_ms, "cut_out_ms", "Cut-out speed", "m/s", "The turbine stops from this speed.",
             speed_ms)
        .absent("not given");
    return table.drawn();
}

Fields battery() {
    Table table = equipment();
    add_storage<Battery>(table);
    add_set_points<Battery>(table);
    return table.drawn();
}

Fields truck() {
    Table table;
    table
        .add(&Truck::start, "start", "Starts at", "",
             "The station or junction where it stands when a study begins.")
        .required()
        .refers_to("road_nodes");
    add_storage<Truck>(table);
    table.add(&Truck::travel_cost_per_h, "travel_cost_per_h", "Travel cost", "¤/h",
              "Paid for each period on the road.");
    return table.drawn();
}

Fields soft_open_point() {
    using S = SoftOpenPoint;
    Table table;
    table.bus(&S::from, "from", "From bus", "One end. Active power counts from here to the other.");
    table.bus(&S::to, "to", "To bus", "The other end. It closes no loop, and may be at another voltage.");
    table.add(&S::rating_kva, "rating_kva", "Rating", "kVA", "Of the converter at each end.", from_zero)
        .required();
    table.group("Power-flow set points");
    table.add(&S::p_set_kw, "p_set_kw", "Active power", "kW",
              "What it carries in a power flow, unless it feeds an island.");
    table.add(&S::q_from_set_kvar, "q_from_set_kvar", "Reactive, from", "kvar",
              "Injected at the from bus in a power flow.");
    table.add(&S::q_to_set_kvar, "q_to_set_kvar", "Reactive, to", "kvar",
              "Injected at the to bus in a power flow.");
    return table.drawn();
}

Fields road_node() {
    Table table;
    table
        .add(&RoadNode::bus, "bus", "Station of bus", "", "With a bus, it is a station where trucks connect.")
        .absent("a junction")
        .refers_to("buses");
    return table.drawn();
}

Fields road() {
    Table table;
    table.add(&Road::from, "from", "From", "", "The station or junction at one end. Roads are two-way.")
        .required()
        .refers_to("road_nodes");
    table.add(&Road::to, "to", "To", "", "The other end.").required().refers_to("road_nodes");
    table
        .add(&Road::travel_min, "travel_min", "Travel time", "min", "For a truck, from end to end.",
             {0, 1e6, true})
        .required();
    return table.drawn();
}

Fields profile() {
    Table table;
    table.add(&Profile::step_min, "step_min", "Step", "min", "How long each value lasts.", {1, 527040})
        .required()
        .whole();
    table
        .add(&Profile::values, "values", "Values", "",
             "From the project's first hour on; they repeat past their end.")
        .required();
    return table.fields();
}

Fields study() {
    Table table;
    table.add(&Study::kind, "kind", "Kind", "", "The question that it answers.").required();
    table.group("Time");
    table.add(&Study::start_h, "start_h", "Start", "h", "Hours after the project's first hour.", {0, 1e6});
    table.add(&Study::hours, "hours", "Length", "h", "How long it lasts: a whole number of steps.",
              {0, 1e6, true});
    table.add(&Study::step_min, "step_min", "Step", "min", "The length of a period.", {1, 1440}).whole();
    table.group("Method");
    table.add(&Study::network, "network", "Network", "", "How the plan takes the network into account.", any,
              {{"ac", "Exact AC"}, {"linear", "Linear, lossless"}, {"copper_plate", "Copper plate"}});
    table
        .add(&Study::gap, "gap", "Optimality gap", "",
             "It stops once the plan is proven this close to the best, as a share of its cost.", share)
        .absent("0.0001; 0.001 for a year");
    table.add(&Study::time_limit_s, "time_limit_s", "Time limit", "s",
              "After this it returns the best plan found.", {0, 1e7, true});
    table
        .add(&Study::seed, "seed", "Seed", "",
             "Starts the solver's random choices; the same seed gives the same plan.", {0, 2e9})
        .whole();
    return table.fields();
}

} // namespace islet::tables
