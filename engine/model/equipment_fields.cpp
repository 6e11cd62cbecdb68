#include "model/element_fields.hpp"
#include "model/field_table.hpp"
#include "model/rate.hpp"

namespace islet::tables {
namespace {

Table equipment() {
    Table table;
    table.bus(&Equipment::bus, "bus", "Bus", "The bus that it is connected to.");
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
constexpr char const* forecast_error_help = "Standard deviation of the forecast over its mean. Chance "
                                            "schedules and reserve dispatches hold reserve for it.";

constexpr char const* reserve_cost_help = "Paid for reserve held, in the studies that plan reserve.";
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

Fields compensator() {
    using C = Compensator;
    Table table = equipment();
    table.add(&C::q_min_kvar, "q_min_kvar", "Lowest reactive", "kvar", "Negative: the most that it absorbs.",
              {-1e9, 0});
    table
        .add(&C::q_max_kvar, "q_max_kvar", "Highest reactive", "kvar", "The most that it injects.", from_zero)
        .required();
    table.group("Power-flow set points");
    table.add(&C::q_set_kvar, "q_set_kvar", "Reactive power", "kvar",
              "What it injects in a power flow. A schedule decides this itself.");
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
    table.add(&Grid::fixed_charge, "fixed_charge", "Fixed charge", "¤/month",
              "Paid each month, in a lifecycle design.", from_zero);
    table.add(&Grid::net_metering, "net_metering", "Net metering", "",
              "In a lifecycle design, exports offset imports of the same rate over this span. What is left "
              "over earns the sell price.",
              any, {{"none", "None"}, {"monthly", "By month"}, {"yearly", "By year"}});
    table
        .add(&Grid::rates, "rates", "Rates", "",
             "Prices by season, day of the week and hour. They replace the prices above, and a later rate "
             "replaces an earlier one.")
        .columns(Rate::fields());
    table.group("Emissions");
    table.add(&Grid::co2_kg_per_kwh, "co2_kg_per_kwh", "CO₂", "kg/kWh",
              "For each kWh imported. A lifecycle design reports it, and does not charge for it.", {0, 100});
    table.group("Imbalance");
    table
        .add(&Grid::imbalance_buy_price, "imbalance_buy_price", "Shortfall price", "¤/kWh",
             "In a storage plan, paid for energy taken beyond what was bought a day ahead.")
        .absent("the buy price");
    table
        .add(&Grid::imbalance_sell_price, "imbalance_sell_price", "Surplus price", "¤/kWh",
             "In a storage plan, earned for energy bought a day ahead and not taken.")
        .absent("the sell price");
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
    table
        .add(&Load::forecast, "forecast", "Forecast", "",
             "The profile as it was expected a day ahead, in studies that set a plan against what happened.")
        .absent("the profile");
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
              "Fuel for each kWh produced, and upkeep unless that is given apart.");
    table.add(&G::maintenance_cost, "maintenance_cost", "Maintenance", "¤/kWh",
              "Upkeep for each kWh produced, reported apart from fuel.");
    table.add(&G::no_load_cost, "no_load_cost", "No-load cost", "¤/h", "Paid for each hour that it runs.");
    table.add(&G::quadratic_cost, "quadratic_cost", "Quadratic cost", "¤/kW²h",
              "Paid each hour on the square of its output.");
    table.add(&G::start_cost, "start_cost", "Start cost", "¤", "Paid at each start.");
    table.add(&G::reserve_cost, "reserve_cost", "Reserve cost", "¤/kW·h", reserve_cost_help);
    table.add(&G::om_per_kw_h, "om_per_kw_h", "O&M", "¤/kW·h", upkeep_help);
    table.group("Fuel");
    table.add(&G::fuel_l_per_kwh, "fuel_l_per_kwh", "Use for energy", "l/kWh",
              "Fuel burnt for each kWh produced.", from_zero);
    table.add(&G::fuel_l_per_h, "fuel_l_per_h", "Use at no load", "l/h",
              "Fuel burnt for each hour that it runs.", from_zero);
    table.add(&G::fuel_price, "fuel_price", "Fuel price", "¤/l",
              "Paid on the fuel burnt, on top of the energy and no-load costs.", from_zero);
    table.add(&G::tank_l, "tank_l", "Tank", "l", "The fuel at hand when an outage begins.", from_zero)
        .absent("no limit");
    table.group("Emissions");
    constexpr char const* emission_help = "For each kWh produced. It is charged at the project's price.";
    table.add(&G::co2_kg_per_kwh, "co2_kg_per_kwh", "CO₂", "kg/kWh", emission_help, {0, 100});
    table.add(&G::nox_kg_per_kwh, "nox_kg_per_kwh", "NOx", "kg/kWh", emission_help, {0, 100});
    table.add(&G::so2_kg_per_kwh, "so2_kg_per_kwh", "SO₂", "kg/kWh", emission_help, {0, 100});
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
    table
        .add(&G::p_initial_kw, "p_initial_kw", "Initial output", "kW",
             "What it gives just before the study begins, from which its ramp binds the first period.",
             from_zero)
        .absent("any");
    table.group("Reliability");
    table.add(&G::forced_outage_rate, "forced_outage_rate", "Forced outage rate", "",
              "The share of the time in which it is broken, for a reserve dispatch and for outage survival.",
              {0, 0.5});
    table.add(&G::start_failure, "start_failure", "Fails to start", "",
              "The chance that it does not start in an outage.", share);
    table
        .add(&G::mtbf_h, "mtbf_h", "Fails after", "h",
             "Its mean running time between failures, in an outage.", above_zero)
        .absent("never");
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
    table
        .add(&R::forecast, "forecast", "Forecast", "",
             "The share of its rating that was expected a day ahead, in studies that set a plan against what "
             "happened.",
             {0, 2})
        .absent("what is available");
    table.add(&R::power_factor, "power_factor", "Power factor", "",
              "The lowest power factor at which it may run; 1 allows no reactive power.", factor);
    table.add(&R::grid_forming, "grid_forming", "Grid-forming", "", grid_forming_help);
    table.add(&R::forecast_error, "forecast_error", "Forecast error", "", forecast_error_help, {0, 10});
    table.group("Costs");
    table.add(&R::energy_cost, "energy_cost", "Energy cost", "¤/kWh", "Paid for each kWh produced.");
    table.add(&R::curtailment_cost, "curtailment_cost", "Curtailment cost", "¤/kWh",
              "Paid for each kWh available and not produced.");
    table.add(&R::om_per_kw_h, "om_per_kw_h", "O&M", "¤/kW·h", upkeep_help);
    table.group("Fuzzy error, in a hybrid schedule");
    table.add(&R::fuzzy_above, "fuzzy_above", "Mean above", "",
              "The mean error, as a share, when wind speed or sunlight exceeds its forecast.", {0, 10});
    table.add(&R::fuzzy_below, "fuzzy_below", "Mean below", "",
              "The mean error, as a share, when it falls short of its forecast.", {0, 10});
    table.group("Power curve",
                [](Element const& element) { return static_cast<R const&>(element).kind == Resource::wind; });
    table
        .add(&R::wind_speed, "wind_speed", "Wind speed", "m/s",
             "Mean speed at the hub. It takes the place of the profile.", speed_ms)
        .absent("use the profile");
    table
        .add(&R::wind_forecast, "wind_forecast", "Wind forecast", "m/s",
             "The speed that was expected a day ahead, in studies that set a plan against what happened.",
             speed_ms)
        .absent("the wind speed");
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
    table.add(&Battery::reserve_cost, "reserve_cost", "Reserve cost", "¤/kW·h", reserve_cost_help);
    table.group("Response");
    table
        .add(&Battery::ramp_kw_per_min, "ramp_kw_per_min", "Ramp", "kW/min",
             "The fastest change of power between periods.", above_zero)
        .absent("no limit");
    table.group("Wear, in a hybrid schedule");
    table.add(&Battery::wear_cost, "wear_cost", "Wear cost", "¤/kWh",
              "Its price over the energy that it can pass in its life. A hybrid schedule pays it on each kWh "
              "in or out, times a weight.",
              from_zero);
    table.add(&Battery::wear_when_empty, "wear_when_empty", "Weight at empty", "",
              "The weight of a kWh at a state of charge of 0.", {0, 100});
    table.add(&Battery::wear_slope, "wear_slope", "Weight's slope", "",
              "By how much the weight changes from empty to full.", {-100, 0});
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

} // namespace islet::tables
