#include "uncertainty/daily_scenarios.hpp"

#include <algorithm>
#include <cmath>

namespace islet {

std::vector<DailyScenario> daily_scenarios(Columns const& series, std::vector<double> const& rank, int count,
                                           MixtureOptions options, RunControl const& control) {
    std::size_t const days = rank.size(), periods = series.front().size() / days;
    // A day is described by at most 24 means of each series.
    std::size_t const parts = std::min<std::size_t>(periods, 24);
    Columns features(series.size() * parts, std::vector<double>(days));
    for (std::size_t index = 0; index < series.size(); ++index)
        for (std::size_t t = 0; t < days * periods; ++t)
            features[index * parts + t % periods * parts / periods][t / periods] += series[index][t];
    // A year of days can bear only a few dimensions.
    options.most_dimensions = std::clamp(static_cast<int>(days / 40), 1, 6);
    bool const takes_all = count >= std::ssize(rank);
    if (takes_all)
        options.weight_threshold = 0;
    Mixture mixture = fit_mixture(features, options, control);

    double days_kept = sum_of(mixture.components, [&](auto const& component) {
        return static_cast<double>(component.members.size());
    });
    std::vector<DailyScenario> scenarios;
    for (int index = 0; index < std::ssize(mixture.components); ++index) {
        auto& members = mixture.components[index].members;
        std::ranges::sort(members, {}, [&](int day) { return std::pair{rank[day], day}; });
        auto const size = static_cast<double>(members.size());
        double const strata =
            std::min(size, takes_all ? size : std::max(1.0, std::round(count * size / days_kept)));
        for (int stratum = 0; stratum < strata; ++stratum)
            scenarios.push_back({members[static_cast<std::size_t>((stratum + 0.5) * size / strata)], index,
                                 size / days_kept / strata});
    }
    return scenarios;
}

} // namespace islet
