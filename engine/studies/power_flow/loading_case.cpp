#include "studies/power_flow/loading_case.hpp"

#include "devices/flexible_load/step.hpp"
#include "model/field_binding.hpp"
#include "model/sampler.hpp"
#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::string loading_of(Study const& study) {
    return std::get<std::string>(loading_field().get(study));
}

/// All that the profiles of loads and renewables cover, at their finest step; no periods if they have none.
Horizon recorded_time(Project const& project) {
    constexpr double most_periods = 2e5;
    double step_min = 60, minutes = 0;
    auto const consider = [&](Varying const& quantity) {
        if (auto const* profile = find_by_id(project.profiles, quantity.profile)) {
            step_min = std::min(step_min, profile->step_min);
            minutes = std::max(minutes, profile->step_min * static_cast<double>(profile->values.size()));
        }
    };
    for (auto const& load : project.loads)
        consider(load.profile);
    for (auto const& load : project.flexible_loads) {
        consider(load.profile);
        minutes = std::max<double>(minutes, minutes_a_day);
        // A period then lies wholly in the shortest window.
        step_min = std::min(step_min, std::max(1.0, std::floor(window_min(load) / 2.0)));
    }
    for (auto const& unit : project.renewables)
        consider(unit.wind_speed.value_or(unit.profile));
    step_min = std::ceil(std::max(step_min, minutes / most_periods));
    return {project.info.start, 0, static_cast<int>(step_min),
            static_cast<int>(std::ceil(minutes / step_min))};
}

} // namespace

Field const& loading_field() {
    static Field const field = study_setting(
        {.key = "loading",
         .label = "Loading",
         .help =
             "The study's own hours, or one moment: every load at its rating, the highest load of the whole "
             "profiles, or the highest output of wind and PV.",
         .choices = {{"timed", "The hours given"},
                     {"rated", "Rated loads"},
                     {"peak_load", "Peak load"},
                     {"peak_net_load", "Peak load less renewables"},
                     {"peak_generation", "Peak generation"}},
         .group = "Time",
         .type = FieldType::choice,
         .default_value = std::string{"timed"}});
    return field;
}

bool follows_own_time(Study const& study) {
    return loading_of(study) == "timed";
}

Horizon horizon_of_loading(Project const& project, Study const& study) {
    Horizon moment = Horizon::of(project.info, study);
    if (follows_own_time(study))
        return moment;
    moment.periods = 1;
    Horizon const record = recorded_time(project);
    if (loading_of(study) == "rated" || record.periods == 0)
        return moment;
    Sampler const sampler{project, record};
    std::vector<double> load_kw(record.periods), output_kw(load_kw);
    for (auto const& load : project.loads)
        add_to(load_kw, sampler.values(load.profile), load.p_kw);
    for (auto const& load : project.flexible_loads)
        add_to(load_kw, DailyWindows{load, sampler}.due_kw);
    for (auto const& unit : project.renewables)
        add_to(output_kw, sampler.available_kw(unit));
    // Among equal peaks, the one that strains the network most.
    bool const is_of_load = loading_of(study) != "peak_generation";
    std::vector<double> strain_kw = is_of_load ? load_kw : output_kw;
    add_to(strain_kw, is_of_load ? output_kw : load_kw, loading_of(study) == "peak_net_load" ? -1 : -1e-6);
    return {record.start_date, record.step_min * (std::ranges::max_element(strain_kw) - strain_kw.begin()),
            record.step_min, 1};
}

Messages heavier_moment_warning(Project const& project, Study study, Horizon const& moment) {
    if (loading_of(study) != "peak_load")
        return {};
    loading_field().set(study, std::string{"peak_net_load"});
    Horizon const heaviest = horizon_of_loading(project, study);
    auto const net_load_kw = [&](Horizon const& when) {
        Sampler const sampler{project, when};
        double kw = sum_of(project.loads,
                           [&](auto const& load) { return sampler.values(load.profile, load.p_kw)[0]; });
        for (auto const& load : project.flexible_loads)
            kw += DailyWindows{load, sampler}.due_kw[0];
        for (auto const& unit : project.renewables)
            kw -= sampler.available_kw(unit)[0];
        return kw;
    };
    double const now_kw = net_load_kw(moment), then_kw = net_load_kw(heaviest);
    if (then_kw <= now_kw + 0.05 * std::abs(now_kw))
        return {};
    return {{Severity::warning,
             fmt::format("Renewables help at this peak. At {} {} the load less their output is {} kW, "
                         "against {} kW here, so voltages "
                         "may be lower then. Set the loading to peak_net_load to see that.",
                         heaviest.date(0), heaviest.clock(0), rounded(then_kw), rounded(now_kw))}};
}

std::optional<Project> with_rated_loads(Project const& project, Study const& study) {
    if (loading_of(study) != "rated")
        return std::nullopt;
    Project rated = project;
    for (auto& load : rated.loads)
        load.profile = {1};
    for (auto& load : rated.flexible_loads)
        load = {load, 24 * load.p_max_kw, load.p_max_kw, load.power_factor};
    return rated;
}

std::string loading_sentence(Project const& project, Study const& study, Result const& result) {
    std::string const when = result.horizon.date(0) + " " + result.horizon.clock(0);
    if (result.horizon.periods > 1)
        return fmt::format("The hours begin at {}.", when);
    double rated_load_kw = 0, rated_output_kw = 0;
    for (auto const& load : project.loads)
        rated_load_kw += load.p_kw;
    for (auto const& unit : project.renewables)
        rated_output_kw += unit.rating_kw;
    std::vector<std::string> shares;
    if (rated_load_kw > 0)
        shares.push_back(fmt::format("loads are at {} of their ratings",
                                     percent(total_of(result, "loads", "demand_kw")[0] / rated_load_kw)));
    if (!project.flexible_loads.empty())
        shares.push_back(fmt::format("flexible loads draw {} of {} kW",
                                     rounded(total_of(result, FlexibleLoad::list.key, "demand_kw")[0]),
                                     rounded(sum_of(project.flexible_loads, &FlexibleLoad::p_max_kw))));
    if (rated_output_kw > 0)
        shares.push_back(fmt::format("renewables offer {} of {} kW",
                                     rounded(total_of(result, "renewables", "available_kw")[0]),
                                     rounded(rated_output_kw)));
    std::string const loading = loading_of(study);
    std::string const moment =
        recorded_time(project).periods == 0 ? "Nothing follows a profile, so at any time"
        : loading == "peak_load"            ? "This is the peak load, at " + when + ", when"
        : loading == "peak_net_load"   ? "This is the peak of load less renewables, at " + when + ", when"
        : loading == "peak_generation" ? "This is the peak generation, at " + when + ", when"
                                       : "This is at " + when + ", when";
    return shares.empty() ? "" : fmt::format("{} {}.", moment, listed(shares));
}

} // namespace islet
