#include "io/equipment_types.hpp"

#include "model/text.hpp"

namespace islet {
namespace {

std::map<std::string, Technology> const& technologies() {
    static std::map<std::string, Technology> const by_section{{"generators", Technology::generator},
                                                              {"turbines", Technology::wind},
                                                              {"pv", Technology::pv},
                                                              {"batteries", Technology::battery}};
    return by_section;
}

double figure(CatalogueEntry const& entry, std::string_view key, double fallback = 0) {
    auto const found = entry.figures.find(key);
    auto const* number = found == entry.figures.end() ? nullptr : std::get_if<double>(&found->second);
    return number ? *number : fallback;
}

/// An entry describes one battery, and a type any size of the same build.
void take_battery(EquipmentType& type, CatalogueEntry const& entry) {
    double const kwh = figure(entry, "capacity_kwh"), kw = figure(entry, "discharge_kw");
    if (kwh <= 0 || kw <= 0 || figure(entry, "charge_kw") <= 0)
        throw InputError{"{} needs capacity_kwh, charge_kw and discharge_kw above zero, which "
                         "give its rates. Add them to the entry.",
                         in_quotes(entry.name)};
    type.charge_rate = tidy(figure(entry, "charge_kw") / kwh);
    type.discharge_rate = tidy(kw / kwh);
    if (type.capital_per_kw)
        type.capital_per_kwh = type.capital_per_kwh.value_or(0) + *type.capital_per_kw * kw / kwh;
    type.capital_per_kw.reset();
    type.om_per_kwh_year += figure(entry, "om_per_kw_year") * kw / kwh + 8760 * figure(entry, "om_per_kwh_h");
    if (entry.figures.contains("soc_min") || entry.figures.contains("soc_max"))
        type.depth_of_discharge = tidy(figure(entry, "soc_max", 1) - figure(entry, "soc_min"));
}

} // namespace

bool is_for_plans(CatalogueSection const& section) {
    return technologies().contains(section.key);
}

void add_equipment_type(Project& project, CatalogueEntry const& entry) {
    if (entry.figures.contains("power_curve"))
        throw InputError{"{} has a power curve, and a plan takes only cut-in, rated and cut-out "
                         "speeds. Add an entry with those.",
                         in_quotes(entry.name)};
    EquipmentType type{{entry.name}, {}, technologies().at(entry.section->key), entry.source};
    entry.apply_to(list_of("equipment_types").fields, type);
    if (type.kind == Technology::battery)
        take_battery(type, entry);
    else
        type.om_per_kw_h += figure(entry, "om_per_kw_year") / 8760;
    if (double const kw = figure(entry, "p_max_kw"); kw > 0) {
        type.rating_kw = kw;
        type.energy_cost += figure(entry, "maintenance_cost") + figure(entry, "no_load_cost") / kw +
                            figure(entry, "quadratic_cost") * kw;
    }
    auto const same = std::ranges::find(project.equipment_types, type.id, &EquipmentType::id);
    (same == project.equipment_types.end() ? project.equipment_types.emplace_back() : *same) = type;
}

void add_equipment_type(Project& project, Catalogue const& catalogue, std::string_view name) {
    std::vector<std::string> names;
    for (auto const& entry : catalogue) {
        if (!is_for_plans(*entry.section))
            continue;
        if (entry.name == name) {
            add_equipment_type(project, entry);
            return;
        }
        names.push_back(entry.name);
    }
    throw InputError{
        "The catalogue has no generator, turbine, PV or battery called {}. 'islet catalogue' lists them.{}",
        in_quotes(name), suggestion(name, names)};
}

} // namespace islet
