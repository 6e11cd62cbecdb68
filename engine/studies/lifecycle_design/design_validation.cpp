#include "model/text.hpp"
#include "studies/lifecycle_design/design_settings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace islet {
namespace {

/// Whether it has figures that are scaled from a rating, but no rating.
bool lacks_a_pattern(Project const& project, std::string const& id) {
    if (auto const* unit = find_by_id(project.generators, id))
        return unit->p_max_kw == 0 &&
               (unit->no_load_cost != 0 || unit->start_cost != 0 || unit->quadratic_cost != 0 ||
                unit->fuel_l_per_h != 0 || unit->ramp_kw_per_min || unit->q_min_kvar || unit->q_max_kvar);
    auto const* unit = find_by_id(project.batteries, id);
    return unit && unit->charge_kw + unit->discharge_kw == 0 && (unit->inverter_kva || unit->ramp_kw_per_min);
}

std::optional<std::string> candidate_fault(Project const& project, Candidate const& candidate) {
    std::string const name = in_quotes(candidate.element);
    if (!size_of(project, candidate.element)) {
        std::vector<std::string> ids;
        for (auto const& [unit, size] : sizes_in(project))
            ids.push_back(unit.id);
        return fmt::format("There is no generator, renewable or battery {}. Draw it first, at any size.{}",
                           name, suggestion(candidate.element, ids));
    }
    bool const stores = find_by_id(project.batteries, candidate.element) != nullptr;
    if (!stores &&
        (candidate.capital_per_kwh + candidate.om_per_kwh_year + candidate.min_kwh > 0 || candidate.max_kwh))
        return fmt::format("{} stores no energy. Remove its figures in kWh.", name);
    if (candidate.min_kw > candidate.max_kw.value_or(candidate.min_kw) ||
        candidate.min_kwh > candidate.max_kwh.value_or(candidate.min_kwh))
        return fmt::format("The smallest size of {} is above its largest. Lower the one or raise the other.",
                           name);
    if (stores ? candidate.capital_per_kwh + candidate.om_per_kwh_year == 0 && !candidate.max_kwh
               : candidate.capital_per_kw + candidate.om_per_kw_year == 0 && !candidate.max_kw)
        return fmt::format("{0} is free and has no limit. Give it a capital_per_{1} or a max_{1}.", name,
                           stores ? "kwh" : "kw");
    if (lacks_a_pattern(project, candidate.element))
        return fmt::format("The costs and limits of {} are scaled from its rating, which is 0. Give it the "
                           "rating that they belong to.",
                           name);
    return std::nullopt;
}

} // namespace

Problems validate_design(Project const& project, Study const& study) {
    Problems problems = validate_year(project, study);
    auto const report = [&](char const* field, std::string text) {
        problems.push_back(error_in(study, field, std::move(text)));
    };
    DesignSettings const settings = DesignSettings::of(study);
    std::set<std::string> seen;
    for (auto const& candidate : settings.candidate_rows()) {
        if (!seen.insert(candidate.element).second)
            report("candidates",
                   fmt::format("{} is listed twice. Remove one.", in_quotes(candidate.element)));
        else if (auto fault = candidate_fault(project, candidate))
            report("candidates", std::move(*fault));
    }
    bool may_shed = false;
    for_each_device(project,
                    [&](Consumer auto const& load) { may_shed = may_shed || load.interruption_cost; });
    if (settings.max_unserved_share > 0 && !may_shed)
        report("max_unserved_share", "No load may be shed. Give one an interruption cost; 0 will do.");
    if (!settings.outage_hours)
        return problems;
    for (auto const& [key, hours] :
         {std::pair{"outage_hours", *settings.outage_hours}, {"outage_start_h", settings.outage_start_h}})
        if (std::abs(std::remainder(60 * hours, study.step_min)) > solver_tolerance ||
            (hours > 0 && hours < 0.01))
            report(key, fmt::format("{} hours is not a whole number of {}-minute steps. Round it.",
                                    exact(hours), exact(study.step_min)));
    if (settings.outage_start_h >= study.hours)
        report("outage_start_h", "That is after the year's end. Let the outage begin within the year.");
    if (std::ranges::none_of(project.loads, &Load::critical))
        report("outage_hours",
               "No load is critical, so there is nothing to carry. Mark the loads that must be served.");
    auto const forms = [](auto const& units) {
        return std::ranges::any_of(units, [](auto const& unit) { return unit.grid_forming; });
    };
    if (!forms(project.generators) && !forms(project.batteries) && !forms(project.renewables))
        report("outage_hours",
               "No unit can form the grid in an outage. Add a grid-forming generator or battery.");
    if (project.grids.empty())
        report("outage_hours", "The project has no grid that could fail. Leave the outage out.");
    return problems;
}

} // namespace islet
