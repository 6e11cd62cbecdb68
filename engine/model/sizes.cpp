#include "model/sizes.hpp"

#include "model/text.hpp"

namespace islet {
namespace {

void scale(std::optional<double>& figure, double ratio) {
    if (figure)
        figure = tidy(*figure * ratio);
}

void resize_unit(Generator& unit, double kw) {
    double const ratio = unit.p_max_kw > 0 ? kw / unit.p_max_kw : 1;
    unit.p_max_kw = kw;
    for (double* figure : {&unit.p_min_kw, &unit.no_load_cost, &unit.start_cost, &unit.fuel_l_per_h})
        *figure = tidy(*figure * ratio);
    unit.p_min_kw = std::min(unit.p_min_kw, kw);
    unit.quadratic_cost = ratio > 0 ? tidy(unit.quadratic_cost / ratio) : 0;
    for (auto* figure : {&unit.ramp_kw_per_min, &unit.q_min_kvar, &unit.q_max_kvar, &unit.p_initial_kw})
        scale(*figure, ratio);
    if (kw == 0)
        unit.v_set_pu.reset();
}

void resize_unit(Battery& unit, Size size) {
    double const before_kw = std::max(unit.charge_kw, unit.discharge_kw);
    for (auto* figure : {&unit.ramp_kw_per_min, &unit.inverter_kva})
        scale(*figure, before_kw > 0 ? size.kw / before_kw : 1);
    if (size.kw == 0)
        unit.inverter_kva.reset();
    unit.charge_kw = unit.discharge_kw = size.kw;
    unit.capacity_kwh = size.kwh;
}

} // namespace

std::vector<std::pair<Equipment, Size>> sizes_in(Project const& project) {
    std::vector<std::pair<Equipment, Size>> sizes;
    sizes.reserve(project.generators.size() + project.renewables.size() + project.batteries.size());
    for (auto const& unit : project.generators)
        sizes.emplace_back(unit, Size{unit.p_max_kw});
    for (auto const& unit : project.renewables)
        sizes.emplace_back(unit, Size{unit.rating_kw});
    for (auto const& unit : project.batteries)
        sizes.emplace_back(unit, Size{std::max(unit.charge_kw, unit.discharge_kw), unit.capacity_kwh});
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
    for (auto& unit : project.generators)
        if (unit.id == id)
            resize_unit(unit, size.kw);
    for (auto& unit : project.renewables)
        if (unit.id == id)
            unit.rating_kw = size.kw;
    for (auto& unit : project.batteries)
        if (unit.id == id)
            resize_unit(unit, size);
}

} // namespace islet
