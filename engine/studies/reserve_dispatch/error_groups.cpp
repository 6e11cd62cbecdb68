#include "studies/reserve_dispatch/error_groups.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

ErrorGroups::ErrorGroups(Project const& project) {
    constexpr int kinds_of_renewable = 2;
    for (auto const& unit : project.renewables)
        of_renewables.push_back(unit.kind == Resource::pv ? 0 : 1);
    std::map<std::string, int> by_profile;
    for (auto const& load : project.loads)
        of_loads.push_back(kinds_of_renewable +
                           by_profile.try_emplace(load.profile.profile, by_profile.size()).first->second);
    count = kinds_of_renewable + static_cast<int>(by_profile.size());
}

double ErrorGroups::total_sigma_kw(std::vector<double> const& load_sigma_kw,
                                   std::vector<double> const& renewable_sigma_kw, double correlation) const {
    std::vector<double> common_kw(count);
    double variance = 0;
    auto const add = [&](std::vector<int> const& groups, std::vector<double> const& sigma_kw) {
        for (std::size_t i = 0; i < groups.size(); ++i) {
            common_kw[groups[i]] += sigma_kw[i];
            variance += (1 - correlation) * sigma_kw[i] * sigma_kw[i];
        }
    };
    add(of_loads, load_sigma_kw);
    add(of_renewables, renewable_sigma_kw);
    for (double const kw : common_kw)
        variance += correlation * kw * kw;
    return std::sqrt(variance);
}

std::optional<Message> independence_warning(Project const& project, Study const& study, Day const& forecast) {
    if (DispatchSettings::of(study).error_correlation)
        return std::nullopt;
    auto const mean_sigmas = [](auto const& elements, PerElement const& kw) {
        std::vector<double> sigma_kw;
        sigma_kw.reserve(elements.size());
        for (std::size_t i = 0; i < elements.size(); ++i)
            sigma_kw.push_back(elements[i].forecast_error * sum_of(kw[i]) /
                               static_cast<double>(kw[i].size()));
        return sigma_kw;
    };
    auto const loads = mean_sigmas(project.loads, forecast.demand_kw),
               renewables = mean_sigmas(project.renewables, forecast.available_kw);
    ErrorGroups const groups{project};
    double const apart_kw = groups.total_sigma_kw(loads, renewables, 0),
                 together_kw = groups.total_sigma_kw(loads, renewables, 1);
    if (together_kw <= 1.2 * apart_kw)
        return std::nullopt;
    return Message{
        Severity::warning,
        fmt::format(
            "Forecast errors are taken as independent, so they mostly cancel, to about {} kW. If like units "
            "err together they come to {} kW, and this reserve is too small. Set the study's error "
            "correlation.",
            rounded(apart_kw), rounded(together_kw))};
}

} // namespace islet
