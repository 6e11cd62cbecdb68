#include "studies/outage_survival/outage_simulation.hpp"

#include "devices/generator/step.hpp"

#include <limits>

namespace islet {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

} // namespace

OutageSimulation::OutageSimulation(std::vector<CriticalIsland> const& islands, Priority priority,
                                   double step_h)
    : islands_{islands}, priority_{priority}, step_h_{step_h} {}

Survival OutageSimulation::survive(int first_period, int most_periods, std::span<int const> lives) {
    Survival shortest{most_periods};
    for (auto const& island : islands_) {
        if (Survival const own = survive_in(island, first_period, shortest.periods, lives);
            own.cause != Cause::none)
            shortest = own;
        lives = lives.subspan(island.generators.size());
    }
    return shortest;
}

Survival OutageSimulation::survive_in(CriticalIsland const& island, int first_period, int most_periods,
                                      std::span<int const> lives) {
    machines_.clear();
    for (auto const& unit : island.generators)
        machines_.push_back({unit.tank_l.value_or(endless), lives[machines_.size()]});
    stored_kwh_.clear();
    for (auto const& store : island.stores)
        stored_kwh_.push_back(store.stored_kwh[first_period]);
    auto t = static_cast<std::size_t>(first_period);
    for (int periods = 0; periods < most_periods; ++periods) {
        if (!serve(island, t))
            return {periods, blame(island, t)};
        t = t + 1 == island.need_kw.size() ? 0 : t + 1;
    }
    return {most_periods};
}

/// Returns what they give together, which minimum outputs may make more than is wanted.
double OutageSimulation::start_generators(CriticalIsland const& island, double wanted_kw,
                                          bool needs_forming) {
    double most_kw = 0, given_kw = 0;
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        Generator const& unit = island.generators[index];
        Machine& machine = machines_[index];
        machine.most_kw = machine.life <= 0 ? 0 : std::max(0.0, most_kw_on(unit, machine.fuel_l, step_h_));
        machine.p_kw.reset();
        if (machine.most_kw < std::max(unit.p_min_kw, solver_tolerance) ||
            (most_kw >= wanted_kw - solver_tolerance && !(needs_forming && unit.grid_forming)))
            continue;
        machine.p_kw = unit.p_min_kw;
        given_kw += unit.p_min_kw;
        most_kw += machine.most_kw;
        needs_forming = needs_forming && !unit.grid_forming;
    }
    return given_kw;
}

/// Returns what is left over.
double OutageSimulation::recharge(CriticalIsland const& island, double surplus_kw) {
    for (std::size_t index = 0; index < stored_kwh_.size() && surplus_kw > 0; ++index) {
        auto const& store = island.stores[index];
        double const kw = std::clamp(store.step.most_charge_kw(band_kwh(store.battery) - stored_kwh_[index]),
                                     0.0, surplus_kw);
        stored_kwh_[index] -= store.step.drawn_kwh(-kw);
        surplus_kw -= kw;
    }
    return surplus_kw;
}

bool OutageSimulation::serve(CriticalIsland const& island, std::size_t t) {
    double const lack_kw = island.need_kw[t] - island.renewable_kw[t];
    double battery_kw = 0;
    bool is_formed = island.forming_kw[t] > 0 || island.need_kw[t] <= 0;
    for (std::size_t index = 0; index < stored_kwh_.size(); ++index) {
        auto const& store = island.stores[index];
        double const kw = store.step.most_discharge_kw(stored_kwh_[index]);
        battery_kw += kw;
        is_formed = is_formed || (store.battery.grid_forming && (kw > solver_tolerance || lack_kw < 0));
    }
    bool const spares_fuel = priority_ == Priority::batteries_first;
    double const least_kw =
        start_generators(island, spares_fuel ? lack_kw - battery_kw : lack_kw, !is_formed);
    double spare_kw = 0;
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        if (auto const& machine = machines_[index]; machine.p_kw) {
            spare_kw += machine.most_kw - *machine.p_kw;
            is_formed = is_formed || island.generators[index].grid_forming;
        }
    }
    double const open_kw = lack_kw - least_kw;
    if (!is_formed || open_kw > spare_kw + battery_kw + solver_tolerance)
        return false;

    // A generator that runs at all takes the load, and spares the batteries for the hours that it cannot.
    double raised_kw = std::clamp(open_kw, 0.0, spare_kw);
    if (open_kw > spare_kw) {
        double drawn_kw = open_kw - spare_kw;
        for (std::size_t index = 0; index < stored_kwh_.size(); ++index) {
            StorageStep const& step = island.stores[index].step;
            double const kw = std::min(drawn_kw, step.most_discharge_kw(stored_kwh_[index]));
            stored_kwh_[index] = std::max(0.0, stored_kwh_[index] - step.drawn_kwh(kw));
            drawn_kw -= kw;
        }
    } else {
        double const offered_kw = spares_fuel ? 0 : spare_kw - raised_kw;
        raised_kw += std::max(0.0, offered_kw - recharge(island, std::max(0.0, -open_kw) + offered_kw));
    }
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        Machine& machine = machines_[index];
        if (!machine.p_kw)
            continue;
        double const more_kw = std::min(raised_kw, machine.most_kw - *machine.p_kw);
        raised_kw -= more_kw;
        machine.fuel_l -= step_h_ * fuel_l_per_h(island.generators[index], *machine.p_kw + more_kw);
        --machine.life;
    }
    return true;
}

Cause OutageSimulation::blame(CriticalIsland const& island, std::size_t t) const {
    double rated_kw = island.renewable_kw[t], deliverable_kw = rated_kw;
    bool is_dry = false;
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        rated_kw += island.generators[index].p_max_kw;
        deliverable_kw += machines_[index].p_kw ? machines_[index].most_kw : 0;
        is_dry = is_dry || machines_[index].most_kw < island.generators[index].p_max_kw;
    }
    bool can_form = false;
    for (std::size_t index = 0; index < stored_kwh_.size(); ++index) {
        auto const& store = island.stores[index];
        rated_kw += store.step.discharge_kw;
        deliverable_kw += store.step.most_discharge_kw(stored_kwh_[index]);
        can_form = can_form || store.battery.grid_forming;
    }
    if (rated_kw < island.need_kw[t] - solver_tolerance)
        return Cause::power;
    if (is_dry)
        return Cause::fuel;
    return deliverable_kw < island.need_kw[t] - solver_tolerance || can_form ? Cause::battery
                                                                             : Cause::not_formed;
}

} // namespace islet
