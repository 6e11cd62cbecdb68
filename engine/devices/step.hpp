#pragma once

#include "model/sampler.hpp"
#include "optimise/expression.hpp"
#include "results/result.hpp"

#include <complex>
#include <functional>

// Devices in time, where nothing is optimised: their set points, and what a simulated plan costs.
namespace islet {

/// A power flow, as its devices see it. They first hold their set points. Once the network is solved, they
/// review what that asks of them.
struct SetPoints {
    Project const& project;
    Result& result;
    std::function<bool(std::string const& bus)> is_live = [](std::string const&) { return true; };
    Sampler const sampler{project, result.horizon};

    std::vector<double>& set(auto const& device, char const* quantity, Varying const& value,
                             double scale = 1) {
        return result.series.set(device, quantity, sampler.values(value, scale));
    }

    /// Nothing on a dead bus.
    void set_power(auto const& device, Varying const& kw, Varying const& kvar, double p_scale = 1,
                   double q_scale = 1) {
        set(device, "p_kw", kw, is_live(device.bus) ? p_scale : 0);
        set(device, "q_kvar", kvar, is_live(device.bus) ? q_scale : 0);
    }

    /// Warns if its `p_kw` or its `q_kvar` leaves this range.
    void keep(auto const& device, std::string const& quantity, double low, double high) {
        warn(device, result.series.at(key_of(device, quantity)), {low, high},
             device.consumes ? "draws" : "supplies", quantity == "p_kw" ? " kW" : " kvar");
    }

    void warn(auto const& device, std::vector<double> const& values, std::pair<double, double> range,
              char const* verb, char const* unit) {
        warn_outside(result.messages, ref_of(device), values, range, verb, unit, result.horizon);
    }
};

/// What the devices of an operated result cost, by heading.
struct CostTally {
    Project const& project;
    Result const& result;
    std::map<std::string, double> costs;

    double kwh(auto const& device, char const* quantity) const {
        return result.horizon.step_h() * sum_of(result.series.at(device, quantity));
    }

    void add_demand(Consumer auto const& load) {
        costs["interruption"] +=
            load.interruption_cost.value_or(0) * (kwh(load, "demand_kw") - kwh(load, "p_kw"));
        costs["tariff"] -= load.tariff * kwh(load, "p_kw");
    }
};

/// What a device with no memory can do in any period: each unit of its value injects and costs so much.
struct Adjustment {
    std::complex<double> injects_kva;
    double lowest = 0, highest = 0, cost_per_h = 0;
};

template <class D>
concept Adjustable = requires(D const& device) { adjustment_of(device); };

/// Has every device hold its set points.
inline void hold_all_set_points(SetPoints& flow) {
    for_each_device(flow.project, [&](auto const& device) { hold_set_points(flow, device); });
}

} // namespace islet
