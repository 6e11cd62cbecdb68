#include "tests/support/synthetic_feeders.hpp"

#include "model/typical_shapes.hpp"
#include "tests/support/projects.hpp"

#include <array>
#include <cmath>

namespace islet::test {
namespace {

constexpr int buses_a_circuit = 300;
constexpr double feeder_kv = 12.47, unit_kw = 245, kvar_per_kw = 0.4, x_over_r = 0.9, peak_drop_pu = 0.05;

std::string numbered(char const* stem, std::size_t number) {
    return stem + std::to_string(number);
}

/// How many of something a project has, from how many a whole circuit has.
std::size_t in_proportion(std::size_t buses, int per_circuit) {
    return std::max(1L, std::lround(static_cast<double>(buses) * per_circuit / buses_a_circuit));
}

/// Any but the substation's.
std::string any_bus(Project const& project, Dice& dice) {
    return project.buses[1 + dice.below(static_cast<int>(project.buses.size()) - 1)].id;
}

/// Line and load `n` − 1 belong to bus `n`. Returns each bus's parent.
std::vector<int> grow_circuits(Project& project, int buses, Dice& dice) {
    std::array const shapes{"residential", "commercial", "industrial"};
    std::vector<int> parents{0};
    project.buses.push_back({{"n0"}, feeder_kv});
    for (int number = 1; number < buses; ++number) {
        int const earlier = (number - 1) % buses_a_circuit;
        parents.push_back(earlier == 0 ? 0 : number - 1 - (dice.chance(0.7) ? 0 : dice.below(earlier)));
        std::string const id = numbered("n", number);
        project.buses.push_back({{id}, feeder_kv});
        Line& line =
            project.lines.emplace_back(Line{{{numbered("l", number)}, numbered("n", parents.back()), id}});
        line.switch_state = earlier == 0 || dice.chance(0.15) ? Switch::closed : Switch::none;
        line.r_ohm = dice.between(0.05, 0.2);
        double const kw = dice.between(5, 28);
        project.loads.push_back({.p_kw = kw,
                                 .q_kvar = kvar_per_kw * kw,
                                 .profile = {0, shapes.at(dice.below(3))},
                                 .critical = dice.chance(0.05),
                                 .forecast_error = 0.05});
        Load& load = project.loads.back();
        load.id = numbered("d", number);
        load.bus = id;
        load.interruption_cost = load.critical ? 20 : 2;
    }
    return parents;
}

/// Rates each line above its peak, and shortens all alike if the voltage would otherwise drop too far.
void size_lines(Project& project, std::vector<int> const& parents) {
    std::vector<double> beyond_kw(parents.size()), drop_pu(parents.size());
    for (std::size_t bus = parents.size() - 1; bus > 0; --bus)
        beyond_kw[parents[bus]] += beyond_kw[bus] += project.loads[bus - 1].p_kw;
    for (std::size_t bus = 1; bus < parents.size(); ++bus)
        drop_pu[bus] = drop_pu[parents[bus]] + project.lines[bus - 1].r_ohm * beyond_kw[bus] *
                                                   (1 + x_over_r * kvar_per_kw) /
                                                   (1000 * feeder_kv * feeder_kv);
    double const scale = std::min(1.0, peak_drop_pu / std::ranges::max(drop_pu));
    for (std::size_t bus = 1; bus < parents.size(); ++bus) {
        Line& line = project.lines[bus - 1];
        line.r_ohm *= scale;
        line.x_ohm = x_over_r * line.r_ohm;
        line.rating_kva = std::max(1500.0, std::round(1.5 * beyond_kw[bus]));
    }
}

Storage lithium_store(double capacity_kwh, double kw, double soc) {
    return {.capacity_kwh = capacity_kwh,
            .charge_kw = kw,
            .discharge_kw = kw,
            .charge_efficiency = 0.95,
            .discharge_efficiency = 0.95,
            .soc_min = 0.1,
            .soc_max = 0.9,
            .soc_initial = soc,
            .discharge_cost = 0.02};
}

void add_ties_and_units(Project& project, Dice& dice) {
    std::size_t const buses = project.buses.size();
    while (project.lines.size() < buses - 1 + in_proportion(buses, 6))
        if (std::string const from = any_bus(project, dice), to = any_bus(project, dice); from != to)
            project.lines.push_back(
                {{{numbered("tie", project.lines.size() + 1 - buses)}, from, to, 1500, Switch::open},
                 0.3,
                 0.27});
    for (std::size_t number = 0; number < in_proportion(buses, 4); ++number) {
        Generator& unit = project.generators.emplace_back(
            Generator{{{numbered("g", number)}, any_bus(project, dice)}, 0.2 * unit_kw, unit_kw, 3});
        unit.energy_cost = dice.between(0.12, 0.15);
        unit.start_cost = 10;
        unit.reserve_cost = 0.01;
        unit.min_up_h = 2;
        unit.power_factor = 0.9;
        unit.forced_outage_rate = 0.01;
    }
    for (std::size_t number = 0; number < in_proportion(buses, 20); ++number)
        project.renewables
            .emplace_back(Renewable{{{numbered("pv", number)}, any_bus(project, dice)},
                                    Resource::pv,
                                    unit_kw,
                                    {0, "clear_day"},
                                    0.95})
            .forecast_error = 0.15;
    for (std::size_t number = 0; number < in_proportion(buses, 5); ++number)
        project.batteries.push_back(
            {{{numbered("b", number)}, any_bus(project, dice)}, lithium_store(3 * unit_kw, unit_kw, 0.5)});
}

/// Each truck keeps to a ring road of its own district.
void add_storm(Project& project, Study& study, Dice& dice) {
    constexpr std::size_t stations = 5;
    int const buses = static_cast<int>(project.buses.size());
    for (int first = 1; first < buses; first += buses_a_circuit) {
        std::size_t const ring = project.road_nodes.size();
        int const size = std::min(buses_a_circuit, buses - first);
        for (std::size_t stop = 0; stop < stations; ++stop) {
            project.road_nodes.push_back(
                {{numbered("S", ring + stop)},
                 numbered("n", first + stop * size / stations + dice.below(size / 5))});
            project.roads.push_back({{numbered("r", ring + stop)},
                                     numbered("S", ring + stop),
                                     numbered("S", ring + (stop + 1) % stations),
                                     std::round(dice.between(20, 40))});
        }
        for (std::size_t number = 0; number < in_proportion(size, 2); ++number)
            project.trucks
                .emplace_back(Truck{{numbered("t", project.trucks.size())},
                                    lithium_store(1000, 400, 0.9),
                                    numbered("S", ring),
                                    30})
                .inverter_kva = 500;
    }
    Records faults;
    std::size_t const count = in_proportion(buses, 3);
    for (std::size_t number = 0; number < count; ++number)
        faults.push_back({{"element", numbered("l", 3 + number * buses / count + dice.below(10))}});
    study.settings["faults"] = faults;
    study.start_h = 16;
    study.hours = 6;
}

/// Moves batteries, each with a PV plant, behind converters of their own.
void add_dc_areas(Project& project, std::size_t count) {
    for (std::size_t number = 0; number < count; ++number) {
        Battery& battery = project.batteries[number];
        std::string const bus = numbered("dc", number);
        project.buses.emplace_back(Bus{{bus}, 0.75}).dc = true;
        project.converters.push_back(
            {{numbered("c", number)}, battery.bus, bus, 2 * unit_kw, 0.9084, 0.3259, -0.4784, 0.2255});
        project.loads.push_back({{{numbered("chargers", number)}, bus}, 60, 0, {0, "commercial"}, 2});
        battery.bus = project.renewables[number].bus = bus;
        battery.wear_cost = 0.02;
        project.renewables[number].power_factor = 1;
    }
    for (auto& unit : project.renewables)
        unit.fuzzy_above = unit.fuzzy_below = 0.1;
}

/// Each generator's bus becomes a microgrid, with a battery and a PV plant.
void add_microgrids(Project& project) {
    for (std::size_t number = 0; number < project.generators.size(); ++number) {
        Bus& bus = *std::ranges::find(project.buses, project.generators[number].bus, &Bus::id);
        if (!bus.microgrid)
            bus.microgrid = project.microgrids.emplace_back(Microgrid{{numbered("mg", number)}}).id;
        project.batteries[number].bus = project.renewables[number].bus = bus.id;
    }
}

/// The recorded year, the prices and the catalogue of a planning example.
void take_year_of(Project& project, Project const& source) {
    project.profiles.insert(project.profiles.end(), source.profiles.begin(), source.profiles.end());
    project.equipment_types = source.equipment_types;
    Grid& grid = project.grids.front();
    Grid const& market = source.grids.front();
    grid.buy_price = market.buy_price;
    grid.sell_price = market.sell_price;
    grid.imbalance_buy_price = market.imbalance_buy_price;
    grid.imbalance_sell_price = market.imbalance_sell_price;
    for (auto& load : project.loads) {
        load.profile = source.loads.front().profile;
        load.forecast = source.loads.front().forecast;
    }
    project.batteries.clear();
}

void add_sites(Project& project, std::vector<Site> const& examples, Dice& dice) {
    std::size_t const count = in_proportion(project.buses.size(), 3),
                      stretch = (project.buses.size() - 1) / count;
    for (std::size_t number = 0; number < count; ++number) {
        Site& site = project.sites.emplace_back(examples[number % examples.size()]);
        site.id = numbered("site", number);
        site.bus = numbered("n", 1 + number * stretch + dice.below(static_cast<int>(stretch)));
        site.x = site.y = std::nullopt;
    }
}

Records candidates_of(Project const& project) {
    Records candidates;
    for (std::size_t number = 0; number < in_proportion(project.buses.size(), 1); ++number) {
        candidates.push_back({{"element", project.renewables[number].id}, {"capital_per_kw", 900.0}});
        candidates.push_back({{"element", project.batteries[number].id},
                              {"capital_per_kw", 200.0},
                              {"capital_per_kwh", 250.0}});
    }
    return candidates;
}

} // namespace

Project synthetic_feeder(int buses, unsigned seed) {
    Dice dice{seed};
    Project project;
    project.info.name = "A synthetic feeder";
    project.info.currency = "USD";
    for (char const* shape : {"residential", "commercial", "industrial", "clear_day", "time_of_use"})
        project.profiles.push_back(find_typical_shape(shape)->profile());
    size_lines(project, grow_circuits(project, buses, dice));
    project.grids.push_back({{{"grid"}, "n0"}, 1.02, {}, {}, {0, "time_of_use"}, {0.03}});
    add_ties_and_units(project, dice);
    return project;
}

std::vector<std::string> const& network_study_kinds() {
    static std::vector<std::string> const kinds{"power_flow",       "schedule",         "restoration",
                                                "chance_schedule",  "reserve_dispatch", "hybrid_schedule",
                                                "cluster_schedule", "generation_plan",  "storage_plan",
                                                "lifecycle_design", "outage_survival"};
    return kinds;
}

Project synthetic_study(std::string const& kind, int buses, unsigned seed) {
    std::size_t const dc_buses = kind == "hybrid_schedule" ? in_proportion(buses, 2) : 0;
    Project project = synthetic_feeder(buses - static_cast<int>(dc_buses), seed);
    Dice dice{seed + 1};
    Study study{{"main"}, kind, 0, find_study_kind(kind)->usual_hours};
    if (kind == "restoration") {
        add_storm(project, study, dice);
    } else if (kind == "hybrid_schedule") {
        add_dc_areas(project, dc_buses);
    } else if (kind == "cluster_schedule") {
        add_microgrids(project);
    } else if (kind == "generation_plan") {
        Project const source = example("plan-1-generation");
        take_year_of(project, source);
        add_sites(project, source.sites, dice);
    } else if (kind == "storage_plan") {
        take_year_of(project, example("plan-2-storage"));
    } else if (kind == "lifecycle_design") {
        study.settings["candidates"] = candidates_of(project);
    } else if (kind == "outage_survival") {
        for (auto& load : project.loads)
            load.critical = load.critical || dice.chance(0.2);
    }
    project.studies.push_back(std::move(study));
    return project;
}

} // namespace islet::test
