#pragma once

#include "devices/generator/data.hpp"
#include "model/elements.hpp"

// A plan jumps from one period to the next, and a unit cannot. These are the paths that it aims at instead.
namespace islet {

/// By step, what the plan leaves the grid to import beyond it and to export beyond it, as one unit's share.
struct TieRoom {
    std::vector<double> up_kw, down_kw;
};

/// Ramps through each jump, centred on it as far as the grid has room for the lag; otherwise a rise comes
/// early and a fall late.
std::vector<double> ramped(std::vector<double> const& plan_kw, double ramp_kw, TieRoom const& room);

struct GeneratorPath {
    std::vector<double> target_kw;
    /// It starts early and stops late where its ramp needs that and its minimum rest allows.
    std::vector<double> on;
    /// The most from which it can still stop on time.
    std::vector<double> ceiling_kw;
};

std::vector<double> stopping_ceiling_kw(Generator const& unit, std::vector<double> const& on, int step_min);

GeneratorPath generator_path(Generator const& unit, std::vector<double> const& plan_kw,
                             std::vector<double> const& plan_on, int step_min, TieRoom const& room);

/// The most power from which a battery can ramp to rest on what would last one step at `budget_kw`.
double braking_limit_kw(double budget_kw, double ramp_kw);

/// In one step; so large that it never binds where the unit has no limit.
template <class Unit>
double ramp_kw_of(Unit const& unit, int step_min) {
    return unit.ramp_kw_per_min.value_or(1e12) * step_min;
}

} // namespace islet
