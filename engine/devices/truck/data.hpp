#pragma once

#include "devices/battery/data.hpp"

namespace islet {

struct Truck : Element, Storage {
    static constexpr ListName list{"trucks", "truck", "Trucks", Placement::attached};
    static constexpr int model_columns = 0;
    static Fields fields();
    std::string start;
    double travel_cost_per_h = 0;
    bool operator==(Truck const&) const = default;
};

std::vector<Terminal> terminals_of(Truck const& truck, Project const& project);
void formulate(Operation& operation, std::vector<Truck> const& trucks);
void hold_set_points(SetPoints& flow, Truck const& truck);

} // namespace islet
