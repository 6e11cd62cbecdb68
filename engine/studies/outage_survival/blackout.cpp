#include "studies/outage_survival/blackout.hpp"

#include "devices/generator/step.hpp"

#include <limits>

namespace islet {
namespace {

constexpr double trifle_kw = 1e-6, endless = std::numeric_limits<double>::infinity();

} // namespace

Blackout::Blackout(std::vector<Refuge> const& refuges, Priority priority, double step_h)
    : refuges_{refuges}, priority_{priority}, step_h_{step_h} {}

Endurance Blackout::endure(int first_period, int most_periods, std::span<int const> lives) {
    Endurance shortest{most_periods};
    for (auto const& refuge : refuges_) {
        if (Endurance const own = endure_in(refuge, first_period, shortest.periods, lives);
            own.cause != Cause::none)
            shortest = own;
        lives = lives.subspan(refuge.generators.size());
    }
    return shortest;
}

Endurance Blackout::endure_in(Refuge const& refuge, int first_period, int most_periods,
                              std::span<int const> lives) {
    machines_.clear();
    for (auto const& unit : refuge.generators)
        machines_.push_back({unit.tank_l.value_or(endless), lives[machines_.size()]});
    stored_kwh_.clear();
    for (auto const& store : refuge.stores)
        stored_kwh_.push_back(store.stored_kwh[first_period]);
    auto t = static_cast<std::size_t>(first_period);
    for (int periods = 0; periods < most_periods; ++periods) {
        if (!serve(refuge, t))
            return {periods, blame(refuge, t)};
        t = t + 1 == refuge.need_kw.size() ? 0 : t + 1;
    }
    return {most_periods};
}

/// Returns what they give together, which minimum outputs may make more than is wanted.
double Blackout::start_generators(Refuge const& refuge, double wanted_kw, bool needs_former) {
    double most_kw = 0, given_kw = 0;
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        Generator const& unit = refuge.generators[index];
        Machine& machine = machines_[index];
        machine.most_kw = machine.life <= 0 ? 0 : std::max(0.0, most_kw_on(unit, machine.fuel_l, step_h_));
        machine.p_kw.reset();
        if (machine.most_kw < std::max(unit.p_min_kw, trifle_kw) ||
            (most_kw >= wanted_kw - trifle_kw && !(needs_former && unit.grid_forming)))
            continue;
        machine.p_kw = unit.p_min_kw;
        given_kw += unit.p_min_kw;
        most_kw += machine.most_kw;
        needs_former = needs_former && !unit.grid_forming;
    }
    return given_kw;
}

/// Returns what is left over.
double Blackout::recharge(Refuge const& refuge, double surplus_kw) {
    for (std::size_t index = 0; index < stored_kwh_.size() && surplus_kw > 0; ++index) {
        auto const& store = refuge.stores[index];
        double const kw = std::clamp(store.step.most_charge_kw(band_kwh(store.battery) - stored_kwh_[index]),
                                     0.0, surplus_kw);
        stored_kwh_[index] -= store.step.drawn_kwh(-kw);
        surplus_kw -= kw;
    }
    return surplus_kw;
}

bool Blackout::serve(Refuge const& refuge, std::size_t t) {
    double const lack_kw = refuge.need_kw[t] - refuge.renewable_kw[t];
    double battery_kw = 0;
    bool is_formed = refuge.forming_kw[t] > 0 || refuge.need_kw[t] <= 0;
    for (std::size_t index = 0; index < stored_kwh_.size(); ++index) {
        auto const& store = refuge.stores[index];
        double const kw = store.step.most_discharge_kw(stored_kwh_[index]);
        battery_kw += kw;
        is_formed = is_formed || (store.battery.grid_forming && (kw > trifle_kw || lack_kw < 0));
    }
    bool const spares_fuel = priority_ == Priority::batteries_first;
    double const least_kw =
        start_generators(refuge, spares_fuel ? lack_kw - battery_kw : lack_kw, !is_formed);
    double spare_kw = 0;
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        if (auto const& machine = machines_[index]; machine.p_kw) {
            spare_kw += machine.most_kw - *machine.p_kw;
            is_formed = is_formed || refuge.generators[index].grid_forming;
        }
    }
    double const open_kw = lack_kw - least_kw;
    if (!is_formed || open_kw > spare_kw + battery_kw + trifle_kw)
        return false;

    // A generator that runs at all takes the load, and spares the batteries for the hours that it cannot.
    double raised_kw = std::clamp(open_kw, 0.0, spare_kw);
    if (open_kw > spare_kw) {
        double drawn_kw = open_kw - spare_kw;
        for (std::size_t index = 0; index < stored_kwh_.size(); ++index) {
            StorageStep const& step = refuge.stores[index].step;
            double const kw = std::min(drawn_kw, step.most_discharge_kw(stored_kwh_[index]));
            stored_kwh_[index] = std::max(0.0, stored_kwh_[index] - step.drawn_kwh(kw));
            drawn_kw -= kw;
        }
    } else {
        double const offered_kw = spares_fuel ? 0 : spare_kw - raised_kw;
        raised_kw += std::max(0.0, offered_kw - recharge(refuge, std::max(0.0, -open_kw) + offered_kw));
    }
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        Machine& machine = machines_[index];
        if (!machine.p_kw)
            continue;
        double const more_kw = std::min(raised_kw, machine.most_kw - *machine.p_kw);
        raised_kw -= more_kw;
        machine.fuel_l -= step_h_ * fuel_l_per_h(refuge.generators[index], *machine.p_kw + more_kw);
        --machine.life;
    }
    return true;
}

Cause Blackout::blame(Refuge const& refuge, std::size_t t) const {
    double rated_kw = refuge.renewable_kw[t], deliverable_kw = rated_kw;
    bool is_dry = false;
    for (std::size_t index = 0; index < machines_.size(); ++index) {
        rated_kw += refuge.generators[index].p_max_kw;
        deliverable_kw += machines_[index].p_kw ? machines_[index].most_kw : 0;
        is_dry = is_dry || machines_[index].most_kw < refuge.generators[index].p_max_kw;
    }
    bool has_former = false;
    for (std::size_t index = 0; index < stored_kwh_.size(); ++index) {
        auto const& store = refuge.stores[index];
        rated_kw += store.step.discharge_kw;
        deliverable_kw += store.step.most_discharge_kw(stored_kwh_[index]);
        has_former = has_former || store.battery.grid_forming;
    }
    if (rated_kw < refuge.need_kw[t] - trifle_kw)
        return Cause::power;
    if (is_dry)
        return Cause::fuel;
    return deliverable_kw < refuge.need_kw[t] - trifle_kw || has_former ? Cause::battery : Cause::no_former;
}

} // namespace islet
