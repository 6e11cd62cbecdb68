#pragma once

#include <array>
#include <span>
#include <vector>

// One dispatch step, as far as active power goes. Every power is an injection, so a load's is negative.
namespace islet {

enum class ResourceKind { generator, battery, renewable, load, grid };

/// Something that a step can move.
struct StepResource {
    ResourceKind kind = ResourceKind::grid;
    /// Its bus's place in the island; -1 where dead.
    int place = 0;
    /// A unit's price of reserve, or the cost of a kWh curtailed or not served.
    double price = 0;
    /// A load that has no interruption cost.
    bool is_firm = false;

    /// What it can do in this step, and what the plan would have of it.
    double low_kw = 0, high_kw = 0, target_kw = 0;
    /// By how much a load or renewable is above its forecast.
    double error_kw = 0;
    /// A unit that fails in this step, after the others have counted on it.
    bool trips = false;

    double p_kw = 0;
    /// Upward and downward, what is called included.
    std::array<double, 2> reserve_kw{};

    /// Reactive power is wished for, and then cut to what the active power allows.
    double wished_kvar = 0, q_kvar = 0;
    double low_kvar = 0, high_kvar = 0, kvar_per_kw = 0, inverter_kva = 0;

    bool is_unit() const { return kind == ResourceKind::generator || kind == ResourceKind::battery; }
    std::pair<double, double> reactive_range() const;
};

/// In one direction.
struct ReserveBand {
    double lower_kw = 0, upper_kw = 0, threshold_kw = 0;
};

struct StepRules {
    std::array<ReserveBand, 2> bands;
    int approximation_steps = 1;
    double deviation_cost = 0;
};

struct StepOutcome {
    std::array<double, 2> held_kw{};
    /// Negative where it is downward.
    double called_kw = 0;
};

/// The least of lower + h·(upper − lower)/N that leaves no more of the gap than the threshold; else the
/// upper.
double approximate_reserve(ReserveBand const& band, double gap_kw, int steps);

/// Sets each resource so that they inject `needed_kw` together. The last resource is the grid, which takes
/// whatever nothing else can, past its limits if need be.
StepOutcome balance(std::span<StepResource> resources, double needed_kw, StepRules const& rules);

} // namespace islet
