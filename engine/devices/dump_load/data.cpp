#include "devices/dump_load/data.hpp"

#include "model/equipment_fields.hpp"

namespace islet {

using namespace tables;

Fields DumpLoad::fields() {
    Table table = at_bus();
    table.require(&DumpLoad::rating_kw, "rating_kw", "Rating", "kW", "The most that it absorbs.", from_zero);
    table.add(&DumpLoad::energy_cost, "energy_cost", "Energy cost", "¤/kWh",
              "Paid for each kWh absorbed. Make it negative where the heat is worth something.");
    table.group("Power-flow set points");
    table.add(&DumpLoad::p_set_kw, "p_set_kw", "Active power", "kW",
              "What it absorbs in a power flow. A schedule decides this itself.", from_zero);
    return table.drawn();
}

} // namespace islet
