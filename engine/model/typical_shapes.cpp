#include "model/typical_shapes.hpp"

#include <algorithm>

namespace islet {

Profile TypicalShape::profile() const {
    Profile made;
    made.id = id;
    made.values = values;
    return made;
}

std::vector<TypicalShape> const& typical_shapes() {
    // clang-format off
    static std::vector<TypicalShape> const shapes{
        {"residential", "Residential load",
         {0.46, 0.41, 0.38, 0.37, 0.39, 0.47, 0.63, 0.75, 0.71, 0.63, 0.60, 0.62,
          0.65, 0.62, 0.60, 0.64, 0.74, 0.88, 0.97, 1.00, 0.94, 0.83, 0.69, 0.55}},
        {"commercial", "Commercial load",
         {0.31, 0.30, 0.29, 0.29, 0.31, 0.36, 0.49, 0.70, 0.88, 0.96, 0.99, 1.00,
          0.97, 0.98, 0.99, 0.95, 0.89, 0.79, 0.65, 0.53, 0.45, 0.39, 0.35, 0.33}},
        {"industrial", "Industrial load, two shifts",
         {0.54, 0.53, 0.53, 0.54, 0.57, 0.69, 0.91, 0.98, 1.00, 0.99, 0.99, 0.93,
          0.90, 0.97, 0.99, 0.96, 0.93, 0.91, 0.87, 0.86, 0.84, 0.77, 0.61, 0.56}},
        {"clear_day", "PV on a clear day",
         {0.00, 0.00, 0.00, 0.00, 0.00, 0.01, 0.08, 0.24, 0.45, 0.64, 0.78, 0.85,
          0.85, 0.78, 0.64, 0.45, 0.24, 0.08, 0.01, 0.00, 0.00, 0.00, 0.00, 0.00}},
        {"cloudy_day", "PV on a cloudy day",
         {0.00, 0.00, 0.00, 0.00, 0.00, 0.00, 0.03, 0.09, 0.21, 0.17, 0.36, 0.48,
          0.27, 0.41, 0.22, 0.19, 0.11, 0.03, 0.00, 0.00, 0.00, 0.00, 0.00, 0.00}},
        {"windy_night", "Wind, stronger at night",
         {0.62, 0.66, 0.69, 0.65, 0.61, 0.55, 0.47, 0.39, 0.33, 0.28, 0.25, 0.27,
          0.31, 0.36, 0.38, 0.35, 0.32, 0.30, 0.34, 0.41, 0.48, 0.53, 0.57, 0.60}},
        {"time_of_use", "Time-of-use price",
         {0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.16, 0.16, 0.16, 0.16, 0.16,
          0.16, 0.16, 0.16, 0.16, 0.16, 0.32, 0.32, 0.32, 0.32, 0.16, 0.16, 0.08}},
    };
    // clang-format on
    return shapes;
}

TypicalShape const* find_typical_shape(std::string_view id) {
    auto const found = std::ranges::find(typical_shapes(), id, &TypicalShape::id);
    return found == typical_shapes().end() ? nullptr : &*found;
}

} // namespace islet
