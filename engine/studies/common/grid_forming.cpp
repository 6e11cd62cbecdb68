#include "studies/common/grid_forming.hpp"

#include "model/field_binding.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// What can form an island that has no grid and no grid-forming battery.
struct FormingUnits {
    ElementRef root;
    std::vector<std::string> generators, renewables;
};

std::vector<FormingUnits> islands_to_form(Project const& project, Topology const& topology) {
    Circuit const circuit{project};
    std::map<int, FormingUnits> by_island;
    std::vector<bool> always_formed(topology.islands.size());
    for (auto const& source : voltage_sources(project, circuit)) {
        int const island = topology.island_of[source.bus];
        FormingUnits& forming_units = by_island[island];
        forming_units.root = {"buses", project.buses[topology.islands[island].buses[0]].id};
        if (source.element.list == "generators")
            forming_units.generators.push_back(source.element.id);
        else if (source.element.list == "renewables")
            forming_units.renewables.push_back(source.element.id);
        else
            always_formed[island] = true;
    }
    for (auto const& point : project.soft_open_points) {
        int const from = topology.island_of[circuit.bus(point.from)],
                  to = topology.island_of[circuit.bus(point.to)];
        if (from != Topology::dead && to != Topology::dead &&
            (topology.islands[from].source.is_grid() || topology.islands[to].source.is_grid()))
            always_formed[from] = always_formed[to] = true;
    }
    for (std::size_t island = 0; island < topology.islands.size(); ++island)
        if (topology.islands[island].source.element.list == "converters")
            always_formed[island] = true;
    std::vector<FormingUnits> needy;
    for (auto& [island, forming_units] : by_island)
        if (!always_formed[island])
            needy.push_back(std::move(forming_units));
    return needy;
}

/// Calls `visit(key)` for each series that is positive while its unit can form the island.
template <class Visit>
void for_each_forming_unit(FormingUnits const& forming_units, Visit visit) {
    for (auto const& id : forming_units.generators)
        visit(SeriesKey{"generators", id, "on"});
    for (auto const& id : forming_units.renewables)
        visit(SeriesKey{"renewables", id, "available_kw"});
}

void keep_formed(Operation& operation, FormingUnits const& forming_units) {
    std::vector<Expr> running(operation.periods);
    for_each_forming_unit(forming_units, [&](SeriesKey const& key) {
        auto const& values = operation.output(key);
        for (int t = 0; t < operation.periods; ++t)
            running[t] += values[t].is_constant() ? Expr{values[t].constant > 0 ? 1.0 : 0.0} : values[t];
    });
    Scope const scope = operation.scope(forming_units.root);
    Shortfall unformed{
        forming_units.root,
        fmt::format("The island of bus {} is short of grid-forming units", in_quotes(forming_units.root.id)),
        "unit", "Add a grid-forming generator or battery."};
    for (int t = 0; t < operation.periods; ++t) {
        unformed.amounts[t] = operation.slack(scope, "unformed", t, 1e4);
        scope.require("formed", t, running[t] + unformed.amounts[t] >= 1);
    }
    operation.shortfalls.push_back(std::move(unformed));
}

void warn_if_unformed(FormingUnits const& forming_units, Result& result) {
    std::vector<double> running(result.horizon.periods);
    for_each_forming_unit(forming_units,
                          [&](SeriesKey const& key) { add_to(running, result.series.at(key)); });
    if (auto const count = std::ranges::count(running, 0.0); count > 0) {
        int const first = static_cast<int>(std::ranges::find(running, 0.0) - running.begin());
        add_warning(result.messages,
                    "No grid-forming unit runs in the island of bus {} in {}, the first at {}, so it "
                    "could not stay energised. "
                    "Turn on the study's \"{}\" ({}).",
                    in_quotes(forming_units.root.id), counted(count, "period", "periods"),
                    result.horizon.label(first), grid_forming_field().label, grid_forming_field().key)
            .at(forming_units.root, first);
    }
}

} // namespace

Field const& grid_forming_field() {
    static Field const field =
        flag_setting("require_grid_forming", "Keep islands formed",
                     "Keeps a grid-forming unit running in every island at all times. Otherwise a "
                     "period without one gives a warning.",
                     "Method", false);
    return field;
}

void keep_islands_formed(Operation& operation, Study const& study) {
    if (std::get<bool>(grid_forming_field().get(study)))
        for (auto const& forming_units :
             islands_to_form(operation.project, normal_topology(operation.project, operation.circuit)))
            keep_formed(operation, forming_units);
}

std::set<std::string> generators_kept_forming(Project const& project, Study const& study) {
    std::set<std::string> ids;
    if (std::get<bool>(grid_forming_field().get(study)))
        for (auto const& units : islands_to_form(project, normal_topology(project, Circuit{project})))
            ids.insert(units.generators.begin(), units.generators.end());
    return ids;
}

void warn_of_unformed_islands(Project const& project, Topology const& topology, Result& result) {
    for (auto const& forming_units : islands_to_form(project, topology))
        warn_if_unformed(forming_units, result);
}

} // namespace islet
