#include "studies/common/one_feeder.hpp"

#include "devices/terminals.hpp"
#include "model/field_binding.hpp"
#include "model/text.hpp"
#include "model/validation.hpp"
#include "network/topology.hpp"
#include "studies/common/shared_bus.hpp"

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

Field const& feeder_field() {
    static Field const field =
        study_setting({.key = "grid",
                       .label = "Grid",
                       .help = "The grid whose feeder is studied. The rest of the project is left out.",
                       .when_absent = "the whole project",
                       .target_list = "grids",
                       .group = "Feeder",
                       .type = FieldType::reference,
                       .optional = true});
    return field;
}

/// The project as the study sees it, copied only where a feeder is named.
class Studied {
public:
    Studied(Project const& whole, Study const& study) : whole_{whole} {
        if (std::string const grid = named_grid(study); !grid.empty())
            feeder_ = fed_by(whole, grid);
    }

    Project const& project() const { return feeder_ ? *feeder_ : whole_; }
    bool is_partial() const { return project().buses.size() < whole_.buses.size(); }

private:
    Project const& whole_;
    std::optional<Project> feeder_;
};

/// What touches the feeder, and is still no part of it.
Messages edge_notes(Project const& whole, Project const& feeder) {
    auto const ids = ids_of(feeder.buses);
    std::set<std::string> const buses{ids.begin(), ids.end()};
    std::vector<std::string> idle;
    for (auto const& point : whole.soft_open_points)
        if (buses.contains(point.from) != buses.contains(point.to))
            idle.push_back(point.id);
    for (auto const& grid : whole.grids)
        if (buses.contains(grid.bus) && grid.id != feeder.grids.front().id)
            idle.push_back(grid.id);
    Messages notes;
    if (!idle.empty())
        add_warning(notes, "The feeder's other links to the outside are left idle: {}.", listed(idle, 6));
    for (auto const& microgrid : feeder.microgrids)
        if (std::ranges::count(whole.buses, microgrid.id, &Bus::microgrid) >
            std::ranges::count(feeder.buses, microgrid.id, &Bus::microgrid))
            add_warning(notes, "Microgrid {} also has buses off this feeder, which are left out.",
                        in_quotes(microgrid.id))
                .at(ref_of(microgrid));
    return notes;
}

} // namespace

std::string named_grid(Study const& study) {
    Value const name = feeder_field().get(study);
    return std::holds_alternative<std::string>(name) ? std::get<std::string>(name) : "";
}

Problems check_feeder_name(Project const& project, Study const& study, std::string const& grid) {
    auto const refuse = [&](std::string text) { return Problems{error_in(study, "grid", std::move(text))}; };
    auto const ids = ids_of(project.grids);
    if (grid.empty() && ids.size() > 1)
        return refuse(fmt::format("This study is for one feeder. Name its grid: {}.", listed(ids, 12, "or")));
    if (!grid.empty() && !find_by_id(project.grids, grid))
        return refuse(fmt::format("There is no grid {}; the project has {}.", in_quotes(grid),
                                  ids.empty() ? "none" : listed(ids)));
    return {};
}

Problems require_one_island(Project const& project, Study const& study) {
    if (Problems dc = require_ac(project, study); !dc.empty() || study.network == NetworkModel::copper_plate)
        return dc;
    if (Problems shared = grids_sharing_a_bus(project); !shared.empty())
        return shared;
    Topology const topology = normal_topology(project, Circuit{project});
    if (topology.islands.size() < 2)
        return {};
    if (project.grids.size() > 1)
        return check_feeder_name(project, study, "");
    return {error_in(
        study, project.grids.empty() ? "network" : "grid",
        fmt::format("No closed line joins bus {} to bus {}, so they cannot share reserve. Join them, or {}.",
                    in_quotes(project.buses[topology.islands[0].buses[0]].id),
                    in_quotes(project.buses[topology.islands[1].buses[0]].id),
                    project.grids.empty() ? "study each part in a project of its own"
                                          : fmt::format("name grid {} to study its feeder alone",
                                                        in_quotes(project.grids.front().id))))};
}

Project fed_by(Project const& project, std::string const& grid) {
    Grid const& root = grid.empty() ? project.grids.front() : *find_by_id(project.grids, grid);
    Circuit const circuit{project};
    Topology const topology =
        find_islands(circuit, circuit.normally_closed(), {{ref_of(root), circuit.bus(root.bus)}});
    auto const is_fed = [&](std::string const& bus) { return topology.is_live(circuit.bus(bus)); };
    Project feeder = cut_down(project, is_fed);
    feeder.grids = {root};
    std::erase_if(feeder.microgrids, [&](Microgrid const& microgrid) {
        return std::ranges::count(feeder.buses, microgrid.id, &Bus::microgrid) == 0;
    });
    // A truck that stands on another feeder is that feeder's.
    std::erase_if(feeder.trucks, [&](Truck const& truck) {
        auto const& station = find_by_id(project.road_nodes, truck.start)->bus;
        return station && !is_fed(*station);
    });
    return feeder;
}

Messages coverage_note(Project const& whole, Project const& feeder) {
    std::size_t const buses = whole.buses.size() - feeder.buses.size(),
                      sites = whole.sites.size() - feeder.sites.size();
    if (buses == 0)
        return {};
    return {{Severity::note, fmt::format("The plan covers what grid {} feeds, which leaves out {}{}.",
                                         in_quotes(feeder.grids.front().id), counted(buses, "bus", "buses"),
                                         sites > 0 ? " and " + counted(sites, "site", "sites") : "")}};
}

StudyKind OneFeeder::with_field() const {
    StudyKind kind = inner_;
    kind.fields.insert(std::ranges::find(kind.fields, "Time", &Field::group), feeder_field());
    return kind;
}

Problems OneFeeder::validate(Project const& project, Study const& study) const {
    std::string const grid = named_grid(study);
    if (grid.empty())
        return inner_.validate(project, study);
    for (Problems const& problems :
         {check_feeder_name(project, study, grid), require_ac(project, study),
          study.network == NetworkModel::copper_plate ? Problems{} : grids_sharing_a_bus(project)})
        if (!problems.empty())
            return problems;
    return inner_.validate(fed_by(project, grid), study);
}

void OneFeeder::solve(StudyInput const& input, Result& result) const {
    Studied const studied{input.project, input.study};
    inner_.solve({studied.project(), input.study, input.control, input.preview}, result);
    if (named_grid(input.study).empty())
        return;
    for (auto const& notes :
         {coverage_note(input.project, studied.project()), edge_notes(input.project, studied.project())})
        append(result.messages, notes);
}

Messages OneFeeder::audit(Project const& project, Study const& study, Result const& result) const {
    return inner_.audit(Studied{project, study}.project(), study, result);
}

Page OneFeeder::present(Project const& project, Study const& study, Result const& result) const {
    Studied const studied{project, study};
    Page page = inner_.present(studied.project(), study, result);
    if (studied.is_partial())
        page.verdict = fmt::format("Feeder of grid {} only: {}", in_quotes(named_grid(study)), page.verdict);
    return page;
}

Model OneFeeder::model(StudyInput const& input) const {
    return inner_.model({Studied{input.project, input.study}.project(), input.study, input.control});
}

} // namespace islet
