#pragma once

#include "devices/battery/data.hpp"
#include "model/equipment_fields.hpp"

namespace islet::tables {

/// The rows that batteries and trucks share.
template <class B>
void add_storage(Table& table) {
    auto const of = []<class T>(T Storage::*member) -> T B::* { return member; };
    table.require(of(&Storage::capacity_kwh), "capacity_kwh", "Capacity", "kWh",
                  "Energy stored at a state of charge of 1.", from_zero);
    table.require(of(&Storage::charge_kw), "charge_kw", "Charge power", "kW",
                  "The most that it takes from the bus.", from_zero);
    table.require(of(&Storage::discharge_kw), "discharge_kw", "Discharge power", "kW",
                  "The most that it gives to the bus.", from_zero);
    table.require(of(&Storage::charge_efficiency), "charge_efficiency", "Charge efficiency", "",
                  "The share of energy taken that is stored.", factor);
    table.require(of(&Storage::discharge_efficiency), "discharge_efficiency", "Discharge efficiency", "",
                  "The share of energy drawn that reaches the bus.", factor);
    table.optional("no reactive power", of(&Storage::inverter_kva), "inverter_kva", "Inverter", "kVA",
                   "Limits active and reactive power together.", above_zero);
    table.add(of(&Storage::grid_forming), "grid_forming", "Grid-forming", "", grid_forming_help);
    table.group("State of charge");
    table.add(of(&Storage::soc_min), "soc_min", "Lowest", "",
              "The lowest state of charge, as a share of capacity.", share);
    table.add(of(&Storage::soc_max), "soc_max", "Highest", "",
              "The highest state of charge, as a share of capacity.", share);
    table.require(of(&Storage::soc_initial), "soc_initial", "Initial", "",
                  "State of charge when the study begins.", share);
    table.optional("as initial", of(&Storage::soc_final), "soc_final", "Final", "",
                   "State of charge that a schedule must end at.", share);
    table.group("Costs");
    table.add(of(&Storage::charge_cost), "charge_cost", "Charge cost", "¤/kWh",
              "Wear for each kWh taken from the bus.");
    table.add(of(&Storage::discharge_cost), "discharge_cost", "Discharge cost", "¤/kWh",
              "Wear for each kWh given to the bus.");
    table.add(of(&Storage::om_per_kwh_h), "om_per_kwh_h", "O&M", "¤/kWh·h", upkeep_help);
}

} // namespace islet::tables
