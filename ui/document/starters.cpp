#include "ui/document/starters.hpp"

#include "studies/restoration/restoration.hpp"
#include "studies/study_kind.hpp"
#include "ui/document/operations.hpp"

#include <cmath>

namespace islet::ui {
namespace {

constexpr double default_kv = 11;

/// The nearest of 1, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten that is not below the value.
double round_up(double value) {
    double const decade = std::pow(10, std::floor(std::log10(value)));
    for (double const step : {1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0})
        if (step * decade >= value * 0.999)
            return step * decade;
    return 10 * decade;
}

double kv_of(Project const& project, std::string const& bus) {
    auto const* found = find_by_id(project.buses, bus);
    return found ? found->kv : default_kv;
}

bool is_dc(Project const& project, std::string const& bus) {
    auto const* found = find_by_id(project.buses, bus);
    return found && found->dc;
}

double total_load_kw(Project const& project) {
    double total = 0;
    for (auto const& load : project.loads)
        total += std::max(0.0, load.p_kw);
    return total;
}

double typical_load_kw(double kv) {
    return kv < 1 ? 20 : 200;
}

Generator starter_generator(Project const& project, Equipment const& place, double size_kw) {
    Generator unit{place};
    // The first source of an island has to carry all of it.
    bool const is_only_source = project.grids.empty() && project.generators.empty();
    unit.p_max_kw = is_only_source ? round_up(std::max(2 * size_kw, 1.25 * total_load_kw(project))) : size_kw;
    unit.p_min_kw = unit.p_max_kw / 10;
    unit.energy_cost = 0.22;
    unit.no_load_cost = unit.p_max_kw / 100;
    unit.start_cost = unit.p_max_kw / 50;
    unit.power_factor = is_dc(project, place.bus) ? 1 : unit.power_factor;
    return unit;
}

Storage starter_storage(double size_kw) {
    Storage unit;
    unit.capacity_kwh = 2 * size_kw;
    unit.charge_kw = unit.discharge_kw = size_kw / 2;
    unit.charge_efficiency = unit.discharge_efficiency = 0.95;
    unit.soc_min = 0.1;
    unit.soc_max = 0.9;
    unit.soc_initial = 0.5;
    unit.discharge_cost = 0.02;
    return unit;
}

Study starter_study(Project const& project, std::string const& kind) {
    Study study;
    study.id = fresh_id(project, "studies", kind, true);
    study.kind = kind;
    study.hours = find_study_kind(kind)->usual_hours;
    if (kind == "restoration") {
        study.start_h = 16;
        study.hours = 4;
        study.step_min = 30;
        suggest_restoration_costs(project, study);
    }
    if (kind == "power_flow")
        study.settings["loading"] = std::string{"peak_load"};
    if (kind == "hybrid_schedule")
        study.step_min = 15;
    return study;
}

} // namespace

Project new_project() {
    Project project;
    project.info.currency = "USD";
    project.studies.push_back(starter_study(project, "schedule"));
    project.studies.push_back(starter_study(project, "power_flow"));
    return project;
}

ElementRef add_bus(Edit& edit, double x, double y, std::optional<double> kv, bool dc) {
    auto const& buses = edit.project().buses;
    auto const nearest = std::ranges::min_element(
        buses, {}, [&](Bus const& bus) { return std::hypot(bus.x.value_or(0) - x, bus.y.value_or(0) - y); });
    Bus bus{{fresh_id(edit.project(), "buses", ""), x, y},
            kv.value_or(buses.empty() ? default_kv : nearest->kv)};
    bus.dc = kv || buses.empty() ? dc : nearest->dc;
    return edit.append("buses", bus);
}

bool needs_converter(Project const& project, std::string const& from, std::string const& to) {
    return is_dc(project, from) != is_dc(project, to) ||
           (is_dc(project, from) && kv_of(project, from) != kv_of(project, to));
}

ElementRef add_equipment(Edit& edit, Part part, std::string const& bus) {
    Project const& project = edit.project();
    double const load_kw = typical_load_kw(kv_of(project, bus));
    double const size_kw = round_up(std::max(load_kw, load_kw < 100 ? 0 : 0.15 * total_load_kw(project)));
    auto const place = [&](char const* stem) { return Equipment{{fresh_id(project, "loads", stem)}, bus}; };
    switch (part) {
    case Part::grid:
        return edit.append("grids",
                           Grid{place("grid"), 1, {}, {}, use_typical_shape(edit, "time_of_use"), {0.04}});
    case Part::generator:
        return edit.append("generators", starter_generator(project, place("gen"), size_kw));
    case Part::pv:
        return edit.append("renewables", Renewable{place("pv"), Resource::pv, size_kw,
                                                   use_typical_shape(edit, "clear_day")});
    case Part::wind:
        return edit.append("renewables", Renewable{place("wind"), Resource::wind, size_kw,
                                                   use_typical_shape(edit, "windy_night")});
    case Part::battery:
        return edit.append("batteries", Battery{place("battery"), starter_storage(size_kw)});
    case Part::flexible_load:
        return edit.append(FlexibleLoad::list.key, FlexibleLoad{place("flexible"), 2 * load_kw, load_kw / 2});
    case Part::dump_load:
        return edit.append(DumpLoad::list.key, DumpLoad{place("dump"), size_kw / 2});
    case Part::site:
        return edit.append("sites", Site{{{fresh_id(project, "sites", "site" + bus, true)}, bus}});
    case Part::compensator:
        return edit.append("compensators", Compensator{place("svc"), -size_kw / 2, size_kw});
    case Part::shunt:
        return edit.append("shunts", Shunt{place("capacitor"), size_kw / 2});
    default:
        return edit.append("loads", Load{place("load"), load_kw, is_dc(project, bus) ? 0 : load_kw * 3 / 10,
                                         use_typical_shape(edit, "residential")});
    }
}

ElementRef add_connection(Edit& edit, Part part, std::string const& from, std::string const& to,
                          Switch state) {
    Project const& project = edit.project();
    if (part == Part::converter || (part == Part::line && needs_converter(project, from, to)))
        return edit.append("converters", Converter{{fresh_id(project, "lines", "converter")},
                                                   from,
                                                   to,
                                                   5 * typical_load_kw(kv_of(project, to))});
    if (part == Part::soft_open_point)
        return edit.append("soft_open_points", SoftOpenPoint{{fresh_id(project, "lines", "sop")},
                                                             from,
                                                             to,
                                                             2.5 * typical_load_kw(kv_of(project, to))});
    double const kv = kv_of(project, to);
    bool const is_transformer = part == Part::transformer || kv != kv_of(project, from);
    Connection ends{{fresh_id(project, "lines", (is_transformer ? "T" : "L") + from + "-" + to, true)},
                    from,
                    to,
                    {},
                    state};
    if (!is_transformer)
        return edit.append("lines", kv < 1 ? Line{ends, 0.02, 0.008} : Line{ends, 0.4, 0.3});
    bool const is_distribution = std::min(kv, kv_of(project, from)) < 1;
    ends.rating_kva = is_distribution ? 630 : 10000;
    return edit.append("transformers", is_distribution ? Transformer{ends, 1, 4} : Transformer{ends, 0.6, 8});
}

ElementRef add_road_node(Edit& edit, double x, double y, std::optional<std::string> const& bus) {
    return edit.append("road_nodes",
                       RoadNode{{fresh_id(edit.project(), "road_nodes", bus ? "S" : "J"), x, y}, bus});
}

ElementRef add_road(Edit& edit, std::string const& from, std::string const& to) {
    return edit.append("roads", Road{{fresh_id(edit.project(), "roads", "road")}, from, to, 15});
}

ElementRef add_truck(Edit& edit, std::string const& start) {
    bool const is_low_voltage =
        std::ranges::all_of(edit.project().buses, [](Bus const& bus) { return bus.kv < 1; });
    Truck truck{{fresh_id(edit.project(), "trucks", "truck")},
                starter_storage(is_low_voltage ? 100 : 500),
                start,
                40};
    truck.soc_initial = truck.soc_max;
    truck.inverter_kva = truck.discharge_kw * 6 / 5;
    return edit.append("trucks", truck);
}

ElementRef group_buses(Edit& edit, std::vector<std::string> const& buses,
                       std::optional<std::string> microgrid) {
    if (!microgrid)
        microgrid = edit.append("microgrids", Microgrid{{fresh_id(edit.project(), "microgrids", "MG")}}).id;
    for (auto const& bus : buses)
        set_field(edit, {"buses", bus}, "microgrid", *microgrid);
    return {"microgrids", *microgrid};
}

ElementRef add_profile(Edit& edit) {
    return edit.append(
        "profiles",
        Profile{{fresh_id(edit.project(), "profiles", "profile")}, 60, std::vector<double>(24, 1)});
}

Record starter_candidate(Project const& project, std::string const& unit) {
    if (find_by_id(project.batteries, unit))
        return {
            {"element", unit}, {"capital_per_kw", 400.0}, {"capital_per_kwh", 350.0}, {"life_years", 15.0}};
    auto const* renewable = find_by_id(project.renewables, unit);
    bool const is_wind = renewable && renewable->kind == Resource::wind;
    return {{"element", unit},
            {"capital_per_kw", renewable ? (is_wind ? 2500.0 : 1300.0) : 700.0},
            {"om_per_kw_year", is_wind ? 50.0 : 20.0}};
}

ElementRef add_study(Edit& edit, std::string const& kind) {
    return edit.append("studies", starter_study(edit.project(), kind));
}

void apply_typical_day(Edit& edit) {
    Project const& project = edit.project();
    for (std::size_t index = 0; index < project.loads.size(); ++index)
        if (project.loads[index].profile == Load{}.profile)
            edit.modify(list_of("loads"), index,
                        [shape = use_typical_shape(edit, "residential")](Element& load) {
                            static_cast<Load&>(load).profile = shape;
                        });
    for (std::size_t index = 0; index < project.grids.size(); ++index)
        if (project.grids[index].buy_price.profile.empty())
            edit.modify(list_of("grids"), index,
                        [shape = use_typical_shape(edit, "time_of_use")](Element& grid) {
                            static_cast<Grid&>(grid).buy_price = shape;
                        });
}

} // namespace islet::ui
