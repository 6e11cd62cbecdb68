#pragma once

#include "devices/battery/step.hpp"
#include "results/result.hpp"

#include <span>

// One outage, run period by period by a rule that cannot see ahead.
namespace islet {

enum class Priority { generators_first, batteries_first };

enum class Cause { fuel, battery, power, not_formed, breakdown, none };

/// Buses that stay joined when the grids fail, and that have critical load.
struct CriticalIsland {
    struct Store {
        Battery battery;
        StorageStep step;
        /// Above its lowest state of charge, at the start of each period of normal operation.
        std::vector<double> stored_kwh;
    };
    /// In each period of the year: the critical load with the network's losses, and the renewables' output.
    std::vector<double> need_kw, renewable_kw;
    /// The part of that output that can form the island.
    std::vector<double> forming_kw;
    /// In the order in which they start.
    std::vector<Generator> generators;
    std::vector<Store> stores;
};

/// The year must have the series of normal operation. Warnings of the network's limits go to its messages.
std::vector<CriticalIsland> critical_islands(Project const& project, Study const& study, Result& year);

struct Survival {
    int periods = 0;
    Cause cause = Cause::none;
};

/// Keep it to one thread.
class OutageSimulation {
public:
    OutageSimulation(std::vector<CriticalIsland> const& islands, Priority priority, double step_h);

    /// How long every island serves its load, up to `most_periods`. `lives` has for each generator, island by
    /// island, the periods that it can run before it breaks down.
    Survival survive(int first_period, int most_periods, std::span<int const> lives);

private:
    struct Machine {
        double fuel_l;
        int life;
        /// In this period: what it could give, and what it gives if it runs.
        double most_kw = 0;
        std::optional<double> p_kw;
    };

    Survival survive_in(CriticalIsland const& island, int first_period, int most_periods,
                        std::span<int const> lives);
    bool serve(CriticalIsland const& island, std::size_t t);
    double start_generators(CriticalIsland const& island, double wanted_kw, bool needs_forming);
    double recharge(CriticalIsland const& island, double surplus_kw);
    Cause blame(CriticalIsland const& island, std::size_t t) const;

    std::vector<CriticalIsland> const& islands_;
    Priority priority_;
    double step_h_;
    std::vector<Machine> machines_;
    std::vector<double> stored_kwh_;
};

} // namespace islet
