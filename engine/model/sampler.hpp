#pragma once

#include "model/calendar.hpp"
#include "model/project.hpp"

#include <unordered_map>

namespace islet {

/// A valid project's time-varying inputs, as one mean a period. It caches, so keep it to one thread.
class Sampler {
public:
    Sampler(Project const& project, Horizon horizon);

    Horizon const& horizon() const { return horizon_; }
    std::vector<double> values(Varying const& quantity, double scale = 1) const;
    /// Over any minutes, counted from the horizon's start. Before the project's first hour, a profile repeats
    /// too.
    double mean_over(Varying const& quantity, std::int64_t first_min, int minutes) const;
    std::vector<double> available_kw(Renewable const& renewable) const;
    /// What was expected a day ahead; with no forecast, what is available.
    std::vector<double> forecast_kw(Renewable renewable) const;

private:
    std::unordered_map<std::string_view, Profile const*> profiles_;
    Horizon horizon_;
    mutable std::unordered_map<std::string, std::vector<double>> means_;
};

/// The share of its rating that a turbine with a power curve yields at a mean wind speed.
double wind_share(Renewable const& turbine, double mean_speed_ms);

} // namespace islet
