#include "studies/restoration/estimate.hpp"

#include "devices/battery/step.hpp"
#include "devices/flexible_load/step.hpp"
#include "devices/generator/step.hpp"
#include "devices/step.hpp"

namespace islet {
namespace {

/// Puts a store after a renewable that costs as little, and lets it take a surplus that would be curtailed.
constexpr double nudge = 1e-4;

} // namespace

/// Costs are counted from everything being dead, so an island is worth forming if its controls sum to less
/// than nothing.
class Estimator::Period {
public:
    Period(Estimator& all, std::vector<bool> const& closed, int period, int first_period,
           StoredEnergy& stored)
        : all_{all}, project_{all.project_}, closed_{closed}, t_{period}, first_{first_period},
          stored_{stored}, step_h_{all.horizon_.step_h()} {}

    PeriodEstimate run() {
        find_sources();
        topology_ = energised();
        parts_.resize(topology_.islands.size());
        add_loads();
        add_renewables();
        add_stores();
        add_generators();
        add_network_devices();
        std::vector<bool> is_dark(parts_.size());
        for (std::size_t index = 0; index < parts_.size(); ++index)
            is_dark[index] = !operate(topology_.islands[index], parts_[index]);
        if (std::ranges::count(is_dark, true) > 0) {
            dark_buses_.resize(all_.circuit.bus_count());
            for (int bus = 0; bus < all_.circuit.bus_count(); ++bus)
                dark_buses_[bus] = topology_.is_live(bus) && is_dark[topology_.island_of[bus]];
            std::erase_if(sources_, [&](Source const& source) { return dark_buses_[source.bus]; });
            topology_ = energised();
        }
        estimate_.topology = std::make_shared<Topology const>(std::move(topology_));
        estimate_.cost *= step_h_ * all_.weight(t_);
        estimate_.harm *= step_h_ * all_.weight(t_);
        return std::move(estimate_);
    }

private:
    /// A control that uses up a store or a tank, and a cost that it has only to steer it.
    struct Draw {
        std::size_t control;
        double* remaining;
        double per_kw;
        double unreal_cost = 0;
    };

    struct Part : ReliefProblem {
        std::size_t loads = 0;
        std::vector<Draw> draws;
        bool is_formed = false;
        /// The generator that would run to form it, if nothing else can, and its control.
        Generator const* forming_unit = nullptr;
        std::size_t forming_control = 0;
    };

    bool works(std::string const& id) const { return all_.outage.works(id, t_); }

    /// Null where the bus is dead.
    Part* add(int bus, Control control) {
        if (bus < 0 || !topology_.is_live(bus))
            return nullptr;
        Part& part = parts_[topology_.island_of[bus]];
        control.place = topology_.place_of[bus];
        part.controls.push_back(control);
        return &part;
    }

    void add_reactive(int bus, double lowest_kvar, double highest_kvar) {
        add(bus, {.injects_kva = {0, 1},
                  .range = {lowest_kvar, highest_kvar},
                  .value = std::clamp(0.0, lowest_kvar, highest_kvar)});
    }

    double outage_hours_left(std::function<bool(int)> const& counts) const {
        int periods = 0;
        for (int t = first_; t < all_.horizon_.periods; ++t)
            periods += all_.outage.covers(t) && counts(t) ? 1 : 0;
        return periods * step_h_;
    }

    bool has_fuel(std::size_t index) const {
        Generator const& unit = project_.generators[index];
        return !all_.outage.covers(t_) ||
               stored_.fuel_l[index] >= step_h_ * fuel_l_per_h(unit, unit.p_min_kw);
    }

    /// In the order of the exact model: units that stay put come before trucks.
    void find_sources() {
        Circuit const& circuit = all_.circuit;
        for (auto const& grid : project_.grids)
            if (works(grid.id))
                sources_.push_back({ref_of(grid), circuit.bus(grid.bus), grid.v_pu});
        for (std::size_t index = 0; index < project_.generators.size(); ++index)
            if (Generator const& unit = project_.generators[index];
                unit.grid_forming && unit.p_max_kw > 0 && works(unit.id) && has_fuel(index))
                sources_.push_back({ref_of(unit), circuit.bus(unit.bus)});
        auto const add_stores_of = [&](char const* list) {
            for (auto const& store : stored_.stores)
                if (store.element.list == list && can_form(store))
                    sources_.push_back({store.element, store.buses[t_]});
        };
        add_stores_of("batteries");
        for (std::size_t index = 0; index < project_.renewables.size(); ++index)
            if (project_.renewables[index].grid_forming && all_.renewables_[index].amounts[t_] > 0)
                sources_.push_back({ref_of(project_.renewables[index]), all_.renewables_[index].bus});
        add_stores_of("trucks");
    }

    bool can_form(Store const& store) const {
        return store.figures->grid_forming && store.figures->discharge_kw > 0 && store.buses[t_] >= 0;
    }

    Topology energised() const {
        return energise(project_, all_.circuit, closed_, sources_, [&](SoftOpenPoint const& point, int bus) {
            return works(point.id) && (dark_buses_.empty() || !dark_buses_[bus]);
        });
    }

    void add_loads() {
        for (std::size_t index = 0; index < all_.demands_.size(); ++index) {
            Load const& load = all_.demands_[index];
            auto const& [bus, shares] = all_.loads_[index];
            Complex const demand = Complex{load.p_kw, load.q_kvar} * shares[t_];
            double const cost = load.interruption_cost.value_or(all_.firm_cost_) + load.tariff;
            Part* part = demand.real() > 0 ? add(bus, {.injects_kva = -demand / demand.real(),
                                                       .cost = -cost,
                                                       .range = {0, demand.real()}})
                                           : add(bus, {.injects_kva = -demand, .range = {1, 1}, .value = 1});
            if (part)
                ++part->loads;
            estimate_.demand_kw += demand.real();
            estimate_.harm += cost * std::max(0.0, demand.real());
            estimate_.cost += (cost - load.tariff) * std::max(0.0, demand.real());
        }
    }

    void add_renewables() {
        for (std::size_t index = 0; index < project_.renewables.size(); ++index) {
            Renewable const& unit = project_.renewables[index];
            auto const& [bus, available_kw] = all_.renewables_[index];
            estimate_.cost += unit.curtailment_cost * available_kw[t_];
            Part* part = available_kw[t_] > 0 ? add(bus, {.injects_kva = 1,
                                                          .cost = unit.energy_cost - unit.curtailment_cost,
                                                          .range = {0, available_kw[t_]}})
                                              : nullptr;
            if (!part)
                continue;
            part->is_formed = part->is_formed || unit.grid_forming;
            if (unit.power_factor < 1)
                add(bus, {.injects_kva = {0, 1},
                          .follows = static_cast<int>(part->controls.size()) - 1,
                          .kvar_per_kw = tan_phi(unit.power_factor)});
        }
    }

    void add_stores() {
        for (auto& store : stored_.stores) {
            Storage const& figures = *store.figures;
            int const bus = store.buses[t_];
            if (bus < 0 || !topology_.is_live(bus))
                continue;
            bool const waits = t_ < all_.outage.first_period() ||
                               (store.buses.back() != bus && store.element.list == "trucks");
            double const most_kva = inverter_kw(figures),
                         hours = outage_hours_left([&](int t) { return store.buses[t] == bus; }),
                         room_kwh = band_kwh(figures) - store.usable_kwh;
            double const most_kw =
                waits || hours == 0 ? 0 : StorageStep{figures, hours}.most_discharge_kw(store.usable_kwh);
            StorageStep const step{figures, step_h_};
            Part& part = *add(bus, {.injects_kva = 1,
                                    .cost = figures.discharge_cost + 2 * nudge,
                                    .range = {0, std::max(0.0, most_kw)}});
            part.draws.push_back({part.controls.size() - 1, &store.usable_kwh, step.drawn_kwh_per_kw});
            double const worth = waits ? all_.stored_worth_ : nudge;
            add(bus, {.injects_kva = -1,
                      .cost = figures.charge_cost - worth,
                      .range = {0, std::max(0.0, step.most_charge_kw(room_kwh))}});
            part.draws.push_back(
                {part.controls.size() - 1, &store.usable_kwh, -step.stored_kwh_per_kw, -worth});
            part.is_formed = part.is_formed || can_form(store);
            if (double const most_kvar = std::min(most_kva, std::numbers::sqrt2 * most_kva - most_kw);
                figures.inverter_kva)
                add_reactive(bus, -most_kvar, most_kvar);
        }
    }

    void add_generators() {
        for (std::size_t index = 0; index < project_.generators.size(); ++index) {
            Generator const& unit = project_.generators[index];
            int const bus = all_.circuit.bus(unit.bus);
            if (unit.p_max_kw == 0 || !works(unit.id) || !has_fuel(index) || !topology_.is_live(bus))
                continue;
            bool const uses_tank = unit.tank_l && all_.outage.covers(t_);
            double const most_kw =
                uses_tank && unit.fuel_l_per_kwh > 0
                    ? std::max(unit.p_min_kw, most_kw_on(unit, stored_.fuel_l[index],
                                                         outage_hours_left([](int) { return true; })))
                    : unit.p_max_kw;
            Part& part = *add(bus, {.injects_kva = 1,
                                    .cost = full_output_cost(project_.info, unit) + nudge,
                                    .range = {0, most_kw}});
            if (uses_tank) {
                part.draws.push_back(
                    {part.controls.size() - 1, &stored_.fuel_l[index], step_h_ * unit.fuel_l_per_kwh});
                idling_l_[&stored_.fuel_l[index]] = step_h_ * unit.fuel_l_per_h;
            }
            if (unit.grid_forming && (!part.forming_unit || unit.p_min_kw < part.forming_unit->p_min_kw)) {
                part.forming_unit = &unit;
                part.forming_control = part.controls.size() - 1;
            }
            add_reactive(bus, lowest_kvar(unit), highest_kvar(unit));
        }
    }

    /// A soft open point counts as a unit at its weaker end, whose power the other end buys.
    void add_network_devices() {
        Circuit const& circuit = all_.circuit;
        for_each_device(project_, [&](Adjustable auto const& unit) {
            if (auto const [injects_kva, lowest, highest, cost] = adjustment_of(unit); works(unit.id))
                add(circuit.bus(unit.bus),
                    {0, injects_kva, cost, {lowest, highest}, std::clamp(0.0, lowest, highest)});
        });
        for (std::size_t index = 0; index < project_.grids.size(); ++index) {
            Grid const& grid = project_.grids[index];
            if (!works(grid.id))
                continue;
            Part& part = parts_[topology_.island_of[circuit.bus(grid.bus)]];
            part.supply_kw = {-grid.export_limit_kw.value_or(infinity),
                              grid.import_limit_kw.value_or(infinity)};
            part.buy_price = all_.buy_prices_[index][t_];
            part.sell_price = all_.sell_prices_[index][t_];
            part.is_formed = true;
        }
        for (auto const& point : project_.soft_open_points) {
            int const from = circuit.bus(point.from), to = circuit.bus(point.to);
            double const most = half_root_two * point.rating_kva;
            for (auto const& [near, far] : {std::pair{from, to}, {to, from}}) {
                if (!works(point.id) || !topology_.is_live(near) || !topology_.is_live(far))
                    continue;
                add_reactive(near, -most, most);
                if (has_grid(far) && !has_grid(near))
                    add(near, {.injects_kva = 1,
                               .cost = parts_[topology_.island_of[far]].buy_price + nudge,
                               .range = {0, most}})
                        ->is_formed = true;
            }
        }
    }

    bool has_grid(int bus) const { return topology_.islands[topology_.island_of[bus]].source.is_grid(); }

    /// False if the island is better left dead.
    bool operate(Island const& island, Part& part) {
        if (!part.is_formed && part.forming_unit)
            part.controls[part.forming_control].range.lower = part.forming_unit->p_min_kw;
        Relief const relief = relieve(project_, all_.circuit, island, all_.losses_, part);
        all_.work_ += (relief.power_flows + 1.0) * static_cast<double>(island.buses.size() + 10);
        double cost = relief.supply_kw * (relief.supply_kw > 0 ? part.buy_price : part.sell_price), harm = 0;
        for (std::size_t index = 0; index < part.controls.size(); ++index) {
            cost += part.controls[index].cost * part.controls[index].value;
            harm += index < part.loads ? part.controls[index].cost * part.controls[index].value : 0;
            // Beside a grid, a dearer unit runs only because a limit forces it.
            if (Control const& control = part.controls[index];
                island.source.is_grid() && index >= part.loads && control.injects_kva.real() > 0)
                harm += std::max(0.0, control.cost - part.buy_price) * control.value;
        }
        if (!island.source.is_grid() && (relief.overstrain > 0 || cost >= 0))
            return false;
        for (auto const& [control, remaining, per_kw, unreal_cost] : part.draws) {
            double const kw = part.controls[control].value;
            *remaining -= per_kw * kw + (kw > 0 && idling_l_.contains(remaining) ? idling_l_[remaining] : 0);
            cost -= unreal_cost * kw;
        }
        double const penalty =
            relief.overstrain > 0
                ? 10 * all_.firm_cost_ * (1 + std::abs(estimate_.demand_kw)) * (1 + relief.overstrain)
                : 0;
        estimate_.cost += cost + penalty;
        estimate_.harm += harm + penalty;
        estimate_.holds = estimate_.holds && penalty == 0;
        for (int const place : relief.strained)
            estimate_.strained.push_back(island.buses[place]);
        return true;
    }

    Estimator& all_;
    Project const& project_;
    std::vector<bool> const& closed_;
    /// Its own period, and the one from which the fuel and charge must last.
    int t_, first_;
    StoredEnergy& stored_;
    double step_h_;
    std::vector<Source> sources_;
    Topology topology_;
    /// By island.
    std::vector<Part> parts_;
    std::vector<bool> dark_buses_;
    /// By tank.
    std::map<double const*, double> idling_l_;
    PeriodEstimate estimate_;
};

Estimator::Estimator(Project const& project, Study const& study)
    : circuit{project}, outage{project, study}, project_{project}, horizon_{Horizon::of(project.info, study)},
      losses_{study.network == NetworkModel::ac ? Losses::exact : Losses::ignored} {
    Sampler const sampler{project, horizon_};
    auto const unit_of = [&](Equipment const& element, std::vector<double> amounts) {
        for (int t = 0; t < horizon_.periods; ++t)
            amounts[t] = outage.works(element.id, t) ? amounts[t] : 0;
        return Unit{circuit.bus(element.bus), std::move(amounts)};
    };
    double dearest = 1;
    demands_ = project.loads;
    for (auto const& load : project.loads)
        loads_.push_back(unit_of(load, sampler.values(load.profile)));
    // A flexible load counts as running evenly through its windows.
    for (auto const& load : project.flexible_loads) {

        demands_.push_back({load, 1, tan_phi(load.power_factor), {}, load.interruption_cost, load.tariff});
        loads_.push_back(unit_of(load, DailyWindows{load, sampler}.due_kw));
    }
    for (auto const& load : demands_) {
        dearest = std::max(dearest, load.interruption_cost.value_or(0));
        stored_worth_ = std::min(stored_worth_, load.interruption_cost.value_or(infinity) / 2);
    }
    for (auto const& unit : project.renewables)
        renewables_.push_back(unit_of(unit, sampler.available_kw(unit)));
    for (auto const& grid : project.grids) {
        buy_prices_.push_back(sampler.values(grid.buy_price));
        sell_prices_.push_back(sampler.values(grid.sell_price));
        dearest = std::max(dearest, std::ranges::max(buy_prices_.back()));
    }
    for (auto const& unit : project.generators)
        dearest = std::max(dearest, unit.energy_cost);
    firm_cost_ = 1000 * dearest;
    stored_worth_ = std::min(stored_worth_, 2 * dearest);
}

Estimator::StoredEnergy Estimator::first_stored(Routes const& routes) const {
    StoredEnergy stored;
    auto const add = [&](ElementRef const& element, Storage const& figures, auto const& bus_at) {
        Store& store =
            stored.stores.emplace_back(Store{element, &figures, {}, held_kwh(figures, figures.soc_initial)});
        for (int t = 0; t < horizon_.periods; ++t)
            store.buses.push_back(outage.works(element.id, t) ? bus_at(t) : -1);
    };
    for (auto const& battery : project_.batteries)
        add(ref_of(battery), battery, [bus = circuit.bus(battery.bus)](int) { return bus; });
    for (auto const& truck : project_.trucks)
        add(ref_of(truck), truck, [&, &route = routes.at(truck.id)](int t) {
            auto const* node =
                route[t] < 0 ? nullptr : &project_.road_nodes[static_cast<std::size_t>(route[t])];
            return node && node->bus ? circuit.bus(*node->bus) : -1;
        });
    for (auto const& unit : project_.generators)
        stored.fuel_l.push_back(unit.tank_l.value_or(infinity));
    return stored;
}

double Estimator::weight(int period) const {
    constexpr double least = 1e-4; // A part of the day that weighs nothing still breaks ties.
    return std::max(least, outage.covers(period) ? outage.weights().outage : outage.weights().normal);
}

void Estimator::add_effort(Arrangement const& arrangement, CostEstimate& estimate) const {
    auto const counts = operations_by_stage(circuit, outage, arrangement);
    for (std::size_t stage = 0; stage < counts.size(); ++stage) {
        estimate.operations += counts[stage];
        estimate.cost += weight(outage.stage_starts()[stage]) * outage.switch_cost() * counts[stage];
    }
    for (auto const& truck : project_.trucks)
        for (int t = 0; t < horizon_.periods; ++t)
            if (arrangement.routes.at(truck.id)[t] < 0)
                estimate.cost += weight(t) * horizon_.step_h() * truck.travel_cost_per_h;
}

CostEstimate Estimator::whole(Arrangement const& arrangement) {
    CostEstimate estimate{.worst_periods = outage.stage_starts()};
    estimate.strained.assign(arrangement.closed.size(), std::vector<bool>(circuit.bus_count()));
    StoredEnergy stored = first_stored(arrangement.routes);
    std::vector<std::pair<double, double>> worst(arrangement.closed.size(), {-infinity, 0});
    for (int t = 0; t < horizon_.periods; ++t) {
        int const stage = outage.stage_of(t);
        PeriodEstimate period = Period{*this, arrangement.closed[stage], t, t, stored}.run();
        estimate.cost += period.cost;
        estimate.harm += period.harm;
        estimate.holds = estimate.holds && period.holds;
        for (int const bus : period.strained)
            estimate.strained[stage][bus] = true;
        if (std::pair const burden{std::round(1e3 * period.harm), period.demand_kw}; burden > worst[stage]) {
            worst[stage] = burden;
            estimate.worst_periods[stage] = t;
        }
        estimate.topologies.push_back(std::move(period.topology));
    }
    add_effort(arrangement, estimate);
    return estimate;
}

double Estimator::glance(Arrangement const& arrangement, int period) {
    auto const& starts = outage.stage_starts();
    int const stage = outage.stage_of(period),
              end = stage + 1 < std::ssize(starts) ? starts[stage + 1] : horizon_.periods;
    StoredEnergy stored = first_stored(arrangement.routes);
    CostEstimate estimate{
        (end - starts[stage]) *
        Period{*this, arrangement.closed[stage], period, outage.first_period(), stored}.run().cost};
    add_effort(arrangement, estimate);
    return estimate.cost;
}

} // namespace islet
