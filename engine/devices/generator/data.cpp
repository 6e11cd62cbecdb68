#include "devices/generator/data.hpp"

#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"
#include "model/text.hpp"

namespace islet {

using namespace tables;

Fields Generator::fields() {
    using G = Generator;
    Table table = at_bus();
    table.require(&G::p_max_kw, "p_max_kw", "Maximum output", "kW", "The most that it can produce.",
                  from_zero);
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
    table.optional("no limit", &G::tank_l, "tank_l", "Tank", "l", "The fuel at hand when an outage begins.",
                   from_zero);
    table.group("Emissions");
    constexpr char const* emission_help = "For each kWh produced. It is charged at the project's price.";
    table.add(&G::co2_kg_per_kwh, "co2_kg_per_kwh", "CO₂", "kg/kWh", emission_help, {0, 100});
    table.add(&G::nox_kg_per_kwh, "nox_kg_per_kwh", "NOx", "kg/kWh", emission_help, {0, 100});
    table.add(&G::so2_kg_per_kwh, "so2_kg_per_kwh", "SO₂", "kg/kWh", emission_help, {0, 100});
    table.group("Commitment");
    table.optional("no limit", &G::ramp_kw_per_min, "ramp_kw_per_min", "Ramp", "kW/min",
                   "The fastest change of output between periods.", from_zero);
    table.add(&G::min_up_h, "min_up_h", "Minimum run", "h", "Once started, it runs at least this long.",
              {0, 1e6});
    table.add(&G::min_down_h, "min_down_h", "Minimum rest", "h", "Once stopped, it rests at least this long.",
              {0, 1e6});
    table.add(&G::initially_on, "initially_on", "Initially on", "",
              "Whether it is running when the study begins.");
    table.optional("any", &G::p_initial_kw, "p_initial_kw", "Initial output", "kW",
                   "What it gives just before the study begins, from which its ramp binds the first period.",
                   from_zero);
    table.group("Reliability");
    table.add(&G::forced_outage_rate, "forced_outage_rate", "Forced outage rate", "",
              "The share of the time in which it is broken, for a reserve dispatch and for outage survival.",
              {0, 0.5});
    table.add(&G::start_failure, "start_failure", "Fails to start", "",
              "The chance that it does not start in an outage.", share);
    table.optional("never", &G::mtbf_h, "mtbf_h", "Fails after", "h",
                   "Its mean running time between failures, in an outage.", above_zero);
    table.group("Voltage");
    table.add(&G::power_factor, "power_factor", "Power factor", "",
              "Rated power factor, which sets its reactive range at maximum output.", factor);
    table.optional("by power factor", &G::q_min_kvar, "q_min_kvar", "Lowest reactive", "kvar",
                   "Replaces the lower end of the reactive range.");
    table.optional("by power factor", &G::q_max_kvar, "q_max_kvar", "Highest reactive", "kvar",
                   "Replaces the upper end of the reactive range.");
    table.optional("does not hold", &G::v_set_pu, "v_set_pu", "Holds voltage at", "p.u.",
                   "While it runs, it varies its reactive power to hold its bus at this voltage.", per_unit);
    table.add(&G::grid_forming, "grid_forming", "Grid-forming", "", grid_forming_help);
    add_set_points<G>(table);
    return table.drawn();
}

void check_figures(ElementCheck& check, Generator const& unit) {
    check.forbid_on_dc(unit, unit.power_factor != 1, "power_factor", "1");
    check.forbid_on_dc(unit, unit.q_min_kvar.has_value(), "q_min_kvar", nullptr);
    check.forbid_on_dc(unit, unit.q_max_kvar.has_value(), "q_max_kvar", nullptr);
    check.forbid_on_dc(unit, unit.v_set_pu.has_value(), "v_set_pu", nullptr);
    check.forbid_on_dc(unit, unit.q_set_kvar != Varying{}, "q_set_kvar", "0");
    check.require_order("p_min_kw", unit.p_min_kw, "p_max_kw", unit.p_max_kw);
    if (auto const kw = unit.p_initial_kw; kw && unit.initially_on) {
        check.require_order("p_min_kw", unit.p_min_kw, "p_initial_kw", *kw);
        check.require_order("p_initial_kw", *kw, "p_max_kw", unit.p_max_kw);
    } else if (kw > 0.0) {
        check.report("p_initial_kw", "A unit that is off gives nothing. Set initially_on, or make this 0.");
    }
    if ((unit.fuel_price > 0 || unit.tank_l) && unit.fuel_l_per_kwh + unit.fuel_l_per_h == 0)
        check.report("fuel_l_per_kwh",
                     "A fuel price or a tank needs the fuel that it burns, such as 0.27 l/kWh for diesel.");
    if (unit.q_min_kvar || unit.q_max_kvar)
        check.require_order("q_min_kvar", lowest_kvar(unit), "q_max_kvar", highest_kvar(unit));
    if (unit.v_set_pu)
        check.check_held_voltage("v_set_pu", *unit.v_set_pu, unit);
}

void resize(Generator& unit, Size size) {
    double const ratio = unit.p_max_kw > 0 ? size.kw / unit.p_max_kw : 1;
    unit.p_max_kw = size.kw;
    for (double* figure : {&unit.p_min_kw, &unit.no_load_cost, &unit.start_cost, &unit.fuel_l_per_h})
        *figure = tidy(*figure * ratio);
    unit.p_min_kw = std::min(unit.p_min_kw, size.kw);
    unit.quadratic_cost = ratio > 0 ? tidy(unit.quadratic_cost / ratio) : 0;
    for (auto* figure : {&unit.ramp_kw_per_min, &unit.q_min_kvar, &unit.q_max_kvar, &unit.p_initial_kw})
        scale(*figure, ratio);
    if (size.kw == 0)
        unit.v_set_pu.reset();
}

} // namespace islet
