#include "model/sizes.hpp"

#include "model/text.hpp"

namespace islet {

std::vector<std::pair<Equipment, Size>> sizes_in(Project const& project) {
    std::vector<std::pair<Equipment, Size>> sizes;
    for_each_device(project, [&](Sizable auto const& unit) { sizes.emplace_back(unit, rated_size(unit)); });
    return sizes;
}

std::string size_text(Size size) {
    return rounded(size.kw) + " kW" + (size.kwh > 0 ? ", " + rounded(size.kwh) + " kWh" : "");
}

std::optional<Size> size_of(Project const& project, std::string const& id) {
    for (auto const& [unit, size] : sizes_in(project))
        if (unit.id == id)
            return size;
    return std::nullopt;
}

void resize(Project& project, std::string const& id, Size size) {
    for_each_device(project, [&](Sizable auto& unit) {
        if (unit.id == id)
            resize(unit, size);
    });
}

} // namespace islet
