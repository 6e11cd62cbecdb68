#include "model/pv_figure_fields.hpp"

namespace islet {
using namespace tables;
namespace {

std::function<bool(Element const&)> when_kind(Technology kind, bool is_wanted = true) {
    return [kind, is_wanted](Element const& type) {
        return (static_cast<EquipmentType const&>(type).kind == kind) == is_wanted;
    };
}

void add_unit_figures(Table& table) {
    using T = EquipmentType;
    table.group("Unit", when_kind(Technology::battery, false));
    table.optional("not given", &T::rating_kw, "rating_kw", "Rating", "kW",
                   "Of one unit. A plan buys whole units.", above_zero);
    table.count(&T::most_units, "most_units", "Most units", "", "At each site; 0 rules the type out.",
                {0, 1000});
    table.add(&T::power_factor, "power_factor", "Power factor", "", "The lowest at which it may run.",
              factor);
    table.optional("not given", &T::capital_per_kw, "capital_per_kw", "Capital cost", "¤/kW",
                   "Paid once, on its rating.", from_zero);
    table.add(&T::om_per_kw_h, "om_per_kw_h", "O&M", "¤/kW·h",
              "Operation and maintenance, paid each hour on its rating.", from_zero);
    table.add(&T::energy_cost, "energy_cost", "Energy cost", "¤/kWh",
              "Fuel and upkeep for each kWh produced.", from_zero);
    table.group("Unit", when_kind(Technology::generator));
    table.add(&T::emission_kg_per_kwh, "emission_kg_per_kwh", "Emissions", "kg/kWh",
              "Charged at the study's emission price.", {0, 100});
    table.group("Power curve", when_kind(Technology::wind));
    table.add(&T::cut_in_ms, "cut_in_ms", "Cut-in speed", "m/s",
              "Output rises in a straight line from this speed.", speed_ms);
    table.add(&T::rated_ms, "rated_ms", "Rated speed", "m/s", "Output reaches the rating at this speed.",
              speed_ms);
    table.add(&T::cut_out_ms, "cut_out_ms", "Cut-out speed", "m/s", "The turbine stops from this speed.",
              speed_ms);
    table.group("Array", when_kind(Technology::pv));
    add_pv_figures<T>(table, when_kind(Technology::pv));
}

void add_battery_figures(Table& table) {
    using T = EquipmentType;
    constexpr Range rate{0.01, 100};
    table.group("Battery", when_kind(Technology::battery));
    table.optional("not given", &T::capital_per_kwh, "capital_per_kwh", "Capital cost", "¤/kWh",
                   "Paid on its capacity, and again when it wears out.", from_zero);
    table.add(&T::om_per_kwh_year, "om_per_kwh_year", "Yearly O&M", "¤/kWh",
              "Operation and maintenance, paid each year on its capacity.", from_zero);
    table.add(&T::charge_efficiency, "charge_efficiency", "Charge efficiency", "",
              "The share of energy taken that is stored.", factor);
    table.add(&T::discharge_efficiency, "discharge_efficiency", "Discharge efficiency", "",
              "The share of energy drawn that reaches the bus.", factor);
    table.add(&T::charge_rate, "charge_rate", "Charge rate", "1/h",
              "The C-rate: the most that it stores in an hour, over its capacity.", rate);
    table.add(&T::discharge_rate, "discharge_rate", "Discharge rate", "1/h",
              "The C-rate: the most that is drawn from it in an hour, over its capacity.", rate);
    table.add(&T::depth_of_discharge, "depth_of_discharge", "Usable depth", "",
              "The share of its capacity that arbitrage and reserve divide between them.", factor);
    table.optional("no limit", &T::cycle_life, "cycle_life", "Cycle life", "",
                   "How often it can store and give back its capacity.", {1, 1e9});
    table.optional("no limit", &T::life_years, "life_years", "Calendar life", "years",
                   "It is replaced after this long, however little it has cycled.", {0.1, 1000});
}

} // namespace

Fields Site::fields() {
    Table table;
    table.bus(&Equipment::bus, "bus", "Bus", "The bus at which a plan may build.");
    table.group("Weather");
    table.optional("no turbines", &Site::wind_speed, "wind_speed", "Wind speed", "m/s",
                   "At the hub. Without it no turbine is built here.", speed_ms);
    table.optional("the wind speed", &Site::wind_forecast, "wind_forecast", "Wind forecast", "m/s",
                   "The speed that was expected a day ahead. Turbines built here keep it for a storage plan.",
                   speed_ms);
    table.optional("no PV", &Site::irradiance, "irradiance", "Irradiance", "W/m²",
                   "In the plane of the modules. Without it no PV is built here.", {0, 2500});
    table.add(&Site::temperature, "temperature", "Air temperature", "°C", "It sets the modules' temperature.",
              {-90, 70});
    table.group("Limits");
    table.add(&Site::takes_generators, "takes_generators", "Takes generators", "",
              "Whether fuelled units may be built here.");
    table.optional("each type's limit", &Site::most_units, "most_units", "Most units", "",
                   "Of each technology, all its types together.", {0, 1000});
    table.whole();
    table.optional("no limit", &Site::most_kw, "most_kw", "Most power", "kW",
                   "The ratings of all generation built here, together.", from_zero);
    return table.drawn();
}

Fields EquipmentType::fields() {
    Table table;
    table.require(&EquipmentType::kind, "kind", "Kind", "",
                  "Generation plans buy the first three, and storage plans the last.", any,
                  {{"generator", "Generator"}, {"wind", "Wind"}, {"pv", "PV"}, {"battery", "Battery"}});
    table.add(&EquipmentType::source, "source", "Source", "", "Where its figures come from.").cosmetic();
    add_unit_figures(table);
    add_battery_figures(table);
    return table.fields();
}

} // namespace islet
