#include "studies/reserve_dispatch/real_time.hpp"

#include "studies/reserve_dispatch/boundaries.hpp"
#include "studies/reserve_dispatch/step_network.hpp"

#include "devices/battery/step.hpp"
#include <utility>

namespace islet {
namespace {

/// A battery that has drifted from its planned energy aims to be back in this time.
constexpr double recovery_h = 1;
constexpr int most_reliefs = 40; // Each eases one limit; a step that needs more has failed.

TieRoom tie_room(Project const& project, std::vector<double> const& plan_kw) {
    auto const ramps = [](auto const& unit) { return unit.ramp_kw_per_min.has_value(); };
    double const units = std::max(1.0, static_cast<double>(std::ranges::count_if(project.generators, ramps) +
                                                           std::ranges::count_if(project.batteries, ramps)));
    Grid const& grid = project.grids.front();
    TieRoom room;
    for (double const kw : plan_kw) {
        room.up_kw.push_back(std::max(0.0, grid.import_limit_kw.value_or(infinity) - kw) / units);
        room.down_kw.push_back(std::max(0.0, grid.export_limit_kw.value_or(infinity) + kw) / units);
    }
    return room;
}

/// Rounding may leave a range a hair inside out.
void narrow(StepResource& resource, double low_kw, double high_kw) {
    resource.high_kw = std::clamp(high_kw, resource.low_kw, resource.high_kw);
    resource.low_kw = std::clamp(low_kw, resource.low_kw, resource.high_kw);
}

/// Balances a step together with what its network consumes, and keeps the network's limits if it can.
StepOutcome settle(std::span<StepResource> resources, StepRules const& rules, double fixed_kw,
                   std::function<double()> const& solve_network, StepNetwork const& network,
                   double& network_kw, bool& is_breached) {
    for (int reliefs = 0;; ++reliefs) {
        StepOutcome outcome;
        for (int round = 0; round < 20; ++round) {
            outcome = balance(resources, fixed_kw + network_kw, rules);
            double const guess_kw = std::exchange(network_kw, solve_network());
            if (std::abs(network_kw - guess_kw) < convergence)
                break;
        }
        resources.back().p_kw = network.flow().supply_kw();
        resources.back().q_kvar = network.flow().arriving_kva(0).imag();
        auto const relief = network.relieve(resources);
        is_breached = relief != StepNetwork::Relief::not_needed;
        if (relief != StepNetwork::Relief::given || reliefs == most_reliefs)
            return outcome;
    }
}

} // namespace

RealTime::Member& RealTime::add_member(Device auto const& element, std::size_t index, StepResource resource) {
    int const bus = circuit.bus(element.bus);
    if (study.network != NetworkModel::copper_plate)
        resource.place = topology->is_live(bus) ? topology->place_of[bus] : -1;
    Member member{ref_of(element), index, resource};
    double const sign = resource.kind == ResourceKind::load ? -1 : 1;
    add_to(member.plan_kw, planned(key_of(element, "p_kw")), sign);
    add_to(member.plan_kvar, planned(key_of(element, "q_kvar")), sign);
    member.target_kw = member.plan_kw;
    return members.emplace_back(std::move(member));
}

RealTime::RealTime(Project const& operated, Study const& asked, Day const& expected, Result const& day_ahead,
                   ReserveRule used, RunControl const& control)
    : project{operated}, study{asked}, forecast{expected}, plan{day_ahead}, rule{used},
      settings{DispatchSettings::of(asked)}, prices{dispatch_prices(operated, asked)},
      horizon{dispatch_horizon(operated, asked)}, steps_a_period{horizon.periods / plan.horizon.periods},
      circuit{operated}, topology{std::make_shared<Topology const>(normal_topology(operated, circuit))},
      fixed_{circuit.bus_count()} {
    TieRoom const room = tie_room(project, planned({"grids", project.grids.front().id, "p_kw"}));
    add_generators(room);
    add_batteries(room);
    add_renewables_and_loads();
    Grid const& grid = project.grids.front();
    add_member(grid, 0,
               {.low_kw = -grid.export_limit_kw.value_or(infinity),
                .high_kw = grid.import_limit_kw.value_or(infinity)});
    add_fixed_demand();

    rules_.assign(plan.horizon.periods,
                  {{}, static_cast<int>(settings.approximation_steps), settings.deviation_cost});
    for (int t = 0; t < plan.horizon.periods; ++t) {
        for (std::size_t side = 0; side < directions.size(); ++side) {
            auto const figure = [&](char const* quantity) {
                return plan.series.at({"system", directions.at(side).element, quantity})[t];
            };
            rules_[t].bands.at(side) = {figure("required_kw"),
                                        figure(rule == ReserveRule::fixed ? "required_kw" : "upper_kw"),
                                        figure("threshold_kw")};
        }
    }
    follow_forecast(*this, control);
}

void RealTime::add_generators(TieRoom const& room) {
    bool const has_reactive = study.network != NetworkModel::copper_plate;
    for (auto const& unit : project.generators) {
        Member& member = add_member(unit, &unit - project.generators.data(),
                                    {.kind = ResourceKind::generator,
                                     .price = unit.reserve_cost,
                                     .low_kw = unit.p_min_kw,
                                     .high_kw = unit.p_max_kw,
                                     .low_kvar = has_reactive ? lowest_kvar(unit) : 0,
                                     .high_kvar = has_reactive ? highest_kvar(unit) : 0});
        auto [target_kw, on, ceiling_kw] = generator_path(
            unit, member.plan_kw, planned({"generators", unit.id, "on"}), horizon.step_min, room);
        member.target_kw = std::move(target_kw);
        member.on = std::move(on);
        member.ceiling_kw = std::move(ceiling_kw);
    }
}

void RealTime::add_batteries(TieRoom const& room) {
    for (auto const& battery : project.batteries) {
        StorageStep const storage{battery, horizon.step_h()};
        Member& member = add_member(battery, &battery - project.batteries.data(),
                                    {.kind = ResourceKind::battery,
                                     .price = battery.reserve_cost,
                                     .low_kw = -storage.charge_kw,
                                     .high_kw = storage.discharge_kw,
                                     .inverter_kva = battery.inverter_kva.value_or(0)});
        member.target_kw = ramped(member.plan_kw, ramp_kw_of(battery, horizon.step_min), room);
        member.plan_kwh = {battery.soc_initial * battery.capacity_kwh};
        for (double const kw : member.plan_kw)
            member.plan_kwh.push_back(member.plan_kwh.back() - storage.drawn_kwh(kw));
        member.target_kwh = member.plan_kwh;
    }
}

void RealTime::add_renewables_and_loads() {
    auto const share_of = [&](Member& member, char const* whole) {
        member.share = planned({member.element.list, member.element.id, whole});
        // The solver's last digits must not pass for a decision to shed.
        for (int step = 0; step < horizon.periods; ++step) {
            double const whole_kw = member.share[step], kw = std::abs(member.plan_kw[step]);
            member.share[step] = kw >= whole_kw - solver_tolerance ? 1 : kw / whole_kw;
        }
    };
    for (auto const& unit : project.renewables)
        share_of(add_member(unit, &unit - project.renewables.data(),
                            {.kind = ResourceKind::renewable,
                             .price = unit.curtailment_cost,
                             .kvar_per_kw = tan_phi(unit.power_factor)}),
                 "available_kw");
    for (auto const& load : project.loads)
        if (load.p_kw != 0)
            share_of(add_member(load, &load - project.loads.data(),
                                {.kind = ResourceKind::load,
                                 .price = load.interruption_cost.value_or(prices.firm_load_per_kwh),
                                 .is_firm = !load.interruption_cost,
                                 .kvar_per_kw = load.q_kvar / load.p_kw}),
                     "demand_kw");
}

void RealTime::add_fixed_demand() {
    BusDemand const by_period = demand_of(project, circuit, plan.series, steered_kinds());
    fixed_kw_.resize(horizon.periods);
    for (int bus = 0; bus < circuit.bus_count(); ++bus) {
        if (!by_period.kw[bus].empty()) {
            fixed_.add(bus, repeated(by_period.kw[bus], steps_a_period),
                       repeated(by_period.kvar[bus], steps_a_period), 1);
            add_to(fixed_kw_, fixed_.kw[bus]);
        }
    }
    Sampler const sampler{project, horizon};
    for (auto const& load : project.loads)
        if (load.p_kw == 0)
            fixed_.add(circuit.bus(load.bus), std::vector<double>(horizon.periods),
                       sampler.values(load.profile, load.q_kvar), 1);
}

bool RealTime::is_out(Member const& member, Day const& day, int step) {
    ResourceKind const kind = member.resource.kind;
    if (step < 0 || kind == ResourceKind::load || kind == ResourceKind::grid)
        return false;
    return (kind == ResourceKind::generator
                ? day.generator_out
                : (kind == ResourceKind::battery ? day.battery_out : day.renewable_out))[member.index][step];
}

std::vector<double> RealTime::running(Member const& member, Day const& day) {
    std::vector<double> on = member.on;
    for (int step = 0; step < std::ssize(on); ++step)
        on[step] = is_out(member, day, step) ? 0 : on[step];
    return on;
}

void RealTime::open_resource(Member const& member, Day const& day, int step, Dispatch const& so_far,
                             StepResource& resource) const {
    double const before_kw = step > 0 ? so_far.p_kw[&member - members.data()][step - 1] : 0;
    bool const was_out = is_out(member, day, step - 1), out = is_out(member, day, step);
    resource = member.resource;
    resource.target_kw = member.target_kw[step];
    resource.wished_kvar = member.plan_kvar[step];
    if (resource.place < 0 || (out && was_out) ||
        (resource.kind == ResourceKind::generator && member.on[step] == 0)) {
        resource = {.kind = resource.kind, .place = resource.place};
    } else if (resource.kind == ResourceKind::generator) {
        Generator const& unit = project.generators[member.index];
        double const ramp_kw = ramp_kw_of(unit, horizon.step_min);
        narrow(resource, 0, member.ceiling_kw[step]);
        if (step > 0)
            narrow(resource, before_kw - ramp_kw,
                   was_out || member.on[step - 1] == 0 ? ramp_kw : before_kw + ramp_kw);
        else if (auto const kw = unit.p_initial_kw)
            narrow(resource, *kw - ramp_kw, *kw + ramp_kw);
        resource.trips = out;
    } else if (resource.kind == ResourceKind::battery) {
        Battery const& battery = project.batteries[member.index];
        double const ramp_kw = ramp_kw_of(battery, horizon.step_min),
                     energy_kwh = step > 0 ? so_far.energy_kwh[member.index][step - 1] : member.plan_kwh[0];
        StorageStep const storage{battery, horizon.step_h()};
        narrow(resource,
               -braking_limit_kw(-storage.kw_drawing(energy_kwh - battery.soc_max * battery.capacity_kwh),
                                 ramp_kw),
               braking_limit_kw(storage.kw_drawing(energy_kwh - battery.soc_min * battery.capacity_kwh),
                                ramp_kw));
        if (step > 0)
            narrow(resource, before_kw - ramp_kw, before_kw + ramp_kw);
        resource.target_kw +=
            (energy_kwh - member.target_kwh[step]) / std::max(recovery_h, 2 * horizon.step_h());
        resource.trips = out;
    } else if (resource.kind != ResourceKind::grid) {
        auto const injected_kw = [&](Day const& of) {
            return resource.kind == ResourceKind::load ? -of.demand_kw[member.index][step]
                                                       : of.available_kw[member.index][step];
        };
        double const kw = injected_kw(day);
        // A load that generates is not curtailed.
        resource.low_kw = resource.kind == ResourceKind::load ? kw : 0;
        resource.high_kw = std::max(0.0, kw);
        resource.target_kw = member.share[step] * kw;
        resource.error_kw = member.share[step] * (kw - injected_kw(forecast));
    }
}

Dispatch RealTime::run(Day const& day, bool keeps_flows, RunControl const& control) const {
    PerElement const zeros(members.size(), std::vector<double>(horizon.periods));
    Dispatch dispatch{zeros, zeros, {zeros, zeros}, PerElement(project.batteries.size(), zeros[0])};
    Island const& island = topology->islands.front();
    std::optional<StepNetwork> network;
    if (study.network != NetworkModel::copper_plate)
        network.emplace(project, circuit, island,
                        study.network == NetworkModel::ac ? Losses::exact : Losses::ignored);
    if (network && keeps_flows)
        dispatch.flows.emplace(circuit, horizon.periods);

    std::vector<StepResource> resources(members.size());
    double network_kw = 0;
    for (int step = 0; step < horizon.periods; ++step) {
        control.throw_if_stopped();
        for (std::size_t i = 0; i < members.size(); ++i)
            open_resource(members[i], day, step, dispatch, resources[i]);
        auto const solve_network = [&] {
            if (auto const consumed_kw = network->solve(resources, fixed_, step))
                return *consumed_kw;
            throw Collapse{"The power flow has no solution at " + horizon.label(step)};
        };
        StepRules const& rules = rules_[step / steps_a_period];
        bool is_breached = false;
        dispatch.outcomes.push_back(network ? settle(resources, rules, fixed_kw_[step], solve_network,
                                                     *network, network_kw, is_breached)
                                            : balance(resources, fixed_kw_[step], rules));
        if (is_breached)
            dispatch.breaches.push_back(step);
        if (dispatch.flows)
            network->flow().record(*dispatch.flows, step);
        for (std::size_t i = 0; i < members.size(); ++i) {
            double const kw = dispatch.p_kw[i][step] = resources[i].p_kw;
            dispatch.q_kvar[i][step] = resources[i].q_kvar;
            dispatch.reserve_kw[0][i][step] = resources[i].reserve_kw[0];
            dispatch.reserve_kw[1][i][step] = resources[i].reserve_kw[1];
            if (resources[i].kind != ResourceKind::battery)
                continue;
            Battery const& battery = project.batteries[members[i].index];
            auto& energy_kwh = dispatch.energy_kwh[members[i].index];
            energy_kwh[step] = (step > 0 ? energy_kwh[step - 1] : members[i].plan_kwh[0]) -
                               StorageStep{battery, horizon.step_h()}.drawn_kwh(kw);
        }
    }
    return dispatch;
}

} // namespace islet
