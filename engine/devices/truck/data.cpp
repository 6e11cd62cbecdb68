#include "devices/truck/data.hpp"

#include "devices/battery/storage_fields.hpp"

namespace islet {

using namespace tables;

Fields Truck::fields() {
    Table table;
    table
        .require(&Truck::start, "start", "Starts at", "",
                 "The station or junction where it stands when a study begins.")
        .refers_to("road_nodes");
    add_storage<Truck>(table);
    table.add(&Truck::travel_cost_per_h, "travel_cost_per_h", "Travel cost", "¤/h",
              "Paid for each period on the road.");
    return table.drawn();
}

} // namespace islet
