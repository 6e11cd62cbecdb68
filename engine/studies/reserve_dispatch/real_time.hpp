#pragma once

#include "devices/terminals.hpp"
#include "studies/reserve_dispatch/days.hpp"
#include "studies/reserve_dispatch/step.hpp"
#include "studies/reserve_dispatch/unit_path.hpp"

#include <stdexcept>

// The dispatch layer under one day-ahead plan. Running a day changes nothing here, so threads may share it.
// After Lei et al.
namespace islet {

/// What each resource did in each step.
struct Dispatch {
    PerElement p_kw, q_kvar;
    std::array<PerElement, 2> reserve_kw;
    /// By battery, at each step's end.
    PerElement energy_kwh;
    std::vector<StepOutcome> outcomes;
    /// The steps in which a limit of the network could not be kept.
    std::vector<int> breaches;
    std::optional<NetworkSolution> flows;
};

/// What real time moves. Every other device keeps to the plan.
inline DeviceKinds steered_kinds() {
    return kinds<Grid, Load, Generator, Renewable, Battery>();
}

/// A step whose power flow has no solution.
struct Collapse : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class RealTime {
public:
    /// A resource, with what stays the same from day to day. Its series are injections, by step.
    struct Member {
        ElementRef element;
        /// In its list of the project.
        std::size_t index = 0;
        StepResource resource;
        std::vector<double> plan_kw, plan_kvar;
        /// Of a unit: the plan, with its jumps spread over the time that ramping takes.
        std::vector<double> target_kw;
        /// Of a generator, from its path.
        std::vector<double> on, ceiling_kw;
        /// Of a battery: the planned energy as each step begins and at the end, and the energy that it aims
        /// at.
        std::vector<double> plan_kwh, target_kwh;
        /// Of a load or a renewable: the share that the plan serves or uses.
        std::vector<double> share;
    };

    /// All of the arguments must outlive it.
    RealTime(Project const& project, Study const& study, Day const& forecast, Result const& plan,
             ReserveRule rule, RunControl const& control = {});

    /// A step sees nothing of the day but itself and the steps before.
    Dispatch run(Day const& day, bool keeps_flows, RunControl const& control) const;

    Project const& project;
    Study const& study;
    Day const& forecast;
    Result const& plan;
    ReserveRule const rule;
    DispatchSettings const settings;
    DispatchPrices const prices;
    Horizon const horizon;
    int const steps_a_period;
    Circuit const circuit;
    std::shared_ptr<Topology const> const topology;
    /// Generators, batteries, renewables, loads, and last the grid.
    std::vector<Member> members;

    /// A series of the plan, by step.
    std::vector<double> planned(SeriesKey const& key) const {
        return repeated(plan.series.at(key), steps_a_period);
    }
    static bool is_out(Member const& member, Day const& day, int step);
    /// Of a generator: 1 where it is committed and not out.
    static std::vector<double> running(Member const& member, Day const& day);

private:
    Member& add_member(Device auto const& element, std::size_t index, StepResource resource);
    void add_generators(TieRoom const& room);
    void add_batteries(TieRoom const& room);
    void add_renewables_and_loads();
    void add_fixed_demand();
    void open_resource(Member const& member, Day const& day, int step, Dispatch const& so_far,
                       StepResource& resource) const;

    std::vector<StepRules> rules_;
    /// Of the devices that keep to the plan, and of loads with no active power, which keep to their profile.
    BusDemand fixed_;
    std::vector<double> fixed_kw_;
};

/// Where the units' simple paths would shed load even on the forecast, gives them paths that do not: they
/// ramp earlier, and start if they must. It needs nothing but the forecast, so it is still part of the day
/// ahead.
void follow_forecast(RealTime& layer, RunControl const& control);

} // namespace islet
