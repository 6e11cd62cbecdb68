#include "studies/planning/feeder.hpp"

#include "model/additions.hpp"
#include "model/text.hpp"
#include "model/validation.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/common/shared_bus.hpp"

#include <fmt/format.h>

namespace islet {

Problems check_feeder(Project const& project, Study const& study, std::string const& grid) {
    if (project.grids.empty())
        return {error_in(
            study, "grid",
            "This study plans a feeder that trades with the grid, and the project has none. Add one.")};
    if (Problems unnamed = check_feeder_name(project, study, grid); !unnamed.empty())
        return unnamed;
    if (Problems dc = require_ac(project, study); !dc.empty())
        return dc;
    return grids_sharing_a_bus(project);
}

DeviceUse planning_devices() {
    return DeviceUse::of_ac_network()
        .taking<Truck, DumpLoad>()
        .working_only<Grid, Load, Generator, Renewable>();
}

Project feeder_project(Project const& project, std::string const& grid) {
    return with_only(fed_by(project, grid), planning_devices().taken);
}

Project planned_feeder(Project const& project, Study const& study, Result const& result) {
    return with_additions(feeder_project(project, named_grid(study)), result.additions);
}

Messages feeder_notes(Project const& whole, Project const& feeder) {
    Messages notes = coverage_note(whole, feeder);
    Grid const& grid = feeder.grids.front();
    append(notes, warn_of_idle_devices(whole, planning_devices()));
    if (grid.demand_charge > 0)
        add_warning(notes, "The grid's demand charge is not part of this study's costs.").at(ref_of(grid));
    return notes;
}

Feeder::Feeder(Project const& feeder)
    : project_{feeder}, circuit_{feeder},
      topology_{std::make_shared<Topology const>(find_islands(
          circuit_, circuit_.normally_closed(), {{ref_of(grid()), circuit_.bus(grid().bus), grid().v_pu}}))},
      network_{feeder, circuit_, island()} {}

ElementRef Feeder::element_of(Breach const& breach) const {
    using enum Breach::Kind;
    if (breach.kind == low_voltage || breach.kind == high_voltage)
        return {"buses", network_.bus_at(breach.place).id};
    return breach.kind == overload ? network_.branch_at(breach.place).element
                                   : ElementRef{"grids", grid().id};
}

std::string Feeder::words(Breach const& breach) const {
    std::string name = describe(element_of(breach));
    name = lower_case(name.substr(0, 1)) + name.substr(1);
    Bus const& bus = network_.bus_at(breach.place);
    switch (breach.kind) {
    case Breach::Kind::low_voltage:
        return fmt::format("{} falls to {:.4f} p.u. against a limit of {}", name, breach.value,
                           exact(bus.v_min_pu));
    case Breach::Kind::high_voltage:
        return fmt::format("{} rises to {:.4f} p.u. against a limit of {}", name, breach.value,
                           exact(bus.v_max_pu));
    case Breach::Kind::overload:
        return fmt::format("{} carries {} against a rating of {}", name,
                           network_.branch_at(breach.place).rating_text(breach.value, 1 + breach.excess),
                           network_.branch_at(breach.place).rating_text(breach.value));
    case Breach::Kind::import_limit:
        return fmt::format("{} supplies {} kW against a limit of {}", name, rounded(breach.value),
                           rounded(grid().import_limit_kw.value_or(0)));
    case Breach::Kind::export_limit:
        return fmt::format("{} takes {} kW against a limit of {}", name, rounded(breach.value),
                           rounded(grid().export_limit_kw.value_or(0)));
    default:
        return "the voltage collapses";
    }
}

bool Feeder::confirm(Project const& planned, Result& result) const {
    int const periods = result.horizon.periods;
    ElementRef const root{"grids", grid().id};
    auto& supply_kw = result.series.set(root, "p_kw", std::vector<double>(periods));
    auto& supply_kvar = result.series.set(root, "q_kvar", supply_kw);
    BusDemand const demand = demand_of(planned, circuit_, result.series);
    auto [solution, supplies, divergence] =
        solve_network(planned, circuit_, TopologySchedule(periods, topology_), demand);
    if (divergence) {
        result = {.study = result.study,
                  .kind = result.kind,
                  .status = Status::no_plan,
                  .currency = result.currency,
                  .fingerprint = result.fingerprint,
                  .horizon = result.horizon,
                  .messages = {divergence_message(planned, *divergence, result.horizon)}};
        return false;
    }
    supply_kw = supplies.at(root).supply_kw;
    supply_kvar = supplies.at(root).supply_kvar;
    Messages warnings = limit_warnings(planned, circuit_, solution, result.horizon);
    warn_outside(warnings, root, supply_kw,
                 {-grid().export_limit_kw.value_or(infinity), grid().import_limit_kw.value_or(infinity)},
                 "supplies", " kW", result.horizon);
    result.messages.insert(result.messages.begin(), warnings.begin(), warnings.end());
    store_network(
        planned, circuit_, std::move(solution),
        [&](int branch, int) -> bool { return topology_->closed[branch]; }, result);
    add_energy_metrics(planned, result);
    return true;
}

} // namespace islet
