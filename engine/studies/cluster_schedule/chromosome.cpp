#include "studies/cluster_schedule/chromosome.hpp"

#include "devices/battery/step.hpp"
#include "devices/step.hpp"
#include "model/sampler.hpp"

#include <numeric>

namespace islet {
namespace {

constexpr int ordinary = -1, turbines = 0, batteries = 1;

double generator_kw(Generator const& unit, double wish_kw, std::optional<double> before_kw, double step_h) {
    double const ramp_kw = unit.ramp_kw_per_min.value_or(1e12) * 60 * step_h;
    double const kw =
        std::clamp(before_kw ? std::clamp(wish_kw, *before_kw - ramp_kw, *before_kw + ramp_kw) : wish_kw, 0.0,
                   unit.p_max_kw);
    return kw < unit.p_min_kw / 2 ? 0 : std::max(kw, unit.p_min_kw);
}

/// Keeps to the energies from which the final one can still be reached, and moves `energy_kwh` on.
double battery_kw(Battery const& unit, double wish_kw, double& energy_kwh, int periods_left, double step_h) {
    StorageStep const step{unit, step_h};
    double const final_kwh = unit.soc_final.value_or(unit.soc_initial) * unit.capacity_kwh,
                 gain_kwh = -step.drawn_kwh(-step.charge_kw), fall_kwh = step.drawn_kwh(step.discharge_kw);
    double const next_kwh =
        std::clamp(energy_kwh - step.drawn_kwh(wish_kw),
                   std::max(unit.soc_min * unit.capacity_kwh, final_kwh - periods_left * gain_kwh),
                   std::min(unit.soc_max * unit.capacity_kwh, final_kwh + periods_left * fall_kwh));
    double const change_kwh = std::clamp(next_kwh - energy_kwh, -fall_kwh, gain_kwh);
    energy_kwh += change_kwh;
    return step.kw_drawing(-change_kwh);
}

} // namespace

void Chromosome::add_unit(Device auto const& element, Unit unit) {
    int const bus = cluster_.circuit.bus(element.bus);
    if (!cluster_.topology->is_live(bus))
        return;
    unit.element = ref_of(element);
    unit.owner = cluster_.owner(bus);
    unit.place = cluster_.topology->place_of[bus];
    if (unit.given_kw.empty())
        unit.p_gene =
            add_genes(unit.owner == Cluster::network ? ordinary : (unit.generator ? turbines : batteries));
    if (unit.high_kvar > unit.low_kvar || unit.kvar_per_kw > 0)
        unit.q_gene = add_genes(ordinary);
    units_.push_back(std::move(unit));
}

Chromosome::Chromosome(Cluster const& cluster)
    : cluster_{cluster}, network_{cluster.project, cluster.circuit, cluster.topology->islands.front()},
      genome_{2 * cluster.horizon.periods}, demand_{cluster.topology->islands.front().size()},
      own_demand_{cluster.size()}, required_kw_{cluster.required_reserve_kw()} {
    Project const& project = cluster.project;
    Sampler const sampler{project, cluster.horizon};
    std::vector<double> const zeros(cluster.horizon.periods);
    own_demand_.kw = own_demand_.kvar = PerElement(cluster.size(), zeros);
    for (auto const& load : project.loads) {
        int const bus = cluster.circuit.bus(load.bus);
        if (!cluster.topology->is_live(bus))
            continue;
        auto const kw = sampler.values(load.profile, load.p_kw),
                   kvar = sampler.values(load.profile, load.q_kvar);
        demand_.add(cluster.topology->place_of[bus], kw, kvar, 1);
        if (cluster.owner(bus) != Cluster::network)
            own_demand_.add(cluster.owner(bus), kw, kvar, 1);
    }
    // In the order in which they serve their own microgrid.
    for (auto const& unit : project.renewables)
        add_unit(unit, {.given_kw = sampler.available_kw(unit), .kvar_per_kw = tan_phi(unit.power_factor)});
    for (auto const& unit : project.generators)
        add_unit(unit, {.generator = &unit, .low_kvar = lowest_kvar(unit), .high_kvar = highest_kvar(unit)});
    for (auto const& unit : project.batteries)
        add_unit(unit, {.battery = &unit,
                        .low_kvar = -octagon_share * unit.inverter_kva.value_or(0),
                        .high_kvar = octagon_share * unit.inverter_kva.value_or(0)});
    for_each_device(project, [&](Adjustable auto const& unit) {
        auto const [injects_kva, lowest, highest, cost] = adjustment_of(unit);
        add_unit(unit, {.given_kw = zeros,
                        .low_kvar = injects_kva.imag() * lowest,
                        .high_kvar = injects_kva.imag() * highest});
    });
}

int Chromosome::add_genes(int superior) {
    int const first = static_cast<int>(genome_.control_of.size());
    for (int t = 0; t < cluster_.horizon.periods; ++t) {
        genome_.control_of.push_back(superior == ordinary ? -1
                                                          : static_cast<int>(genome_.superior_of.size()));
        if (superior != ordinary)
            genome_.superior_of.push_back(2 * t + superior);
    }
    return first;
}

void Chromosome::follow(Unit const& unit, Point const& genes, Decoded& decoded) const {
    int const periods = cluster_.horizon.periods;
    double const step_h = cluster_.horizon.step_h(),
                 counted = unit.owner == Cluster::network ? 1 : cluster_.settings.pledged_share;
    auto &p_kw = decoded.p_kw.emplace_back(unit.given_kw), &q_kvar = decoded.q_kvar.emplace_back(periods);
    p_kw.resize(periods);
    double energy_kwh = unit.battery ? unit.battery->soc_initial * unit.battery->capacity_kwh : 0;
    for (int t = 0; t < periods; ++t) {
        double const move = unit.p_gene < 0 ? 0 : 2 * (genes[unit.p_gene + t] - silent_gene);
        double const own_kw = unit.owner == Cluster::network ? 0 : decoded.exchange.kw[unit.owner][t];
        double low_kvar = unit.low_kvar - unit.kvar_per_kw * p_kw[t],
               high_kvar = unit.high_kvar + unit.kvar_per_kw * p_kw[t];
        if (Generator const* generator = unit.generator) {
            double const base_kw = unit.owner == Cluster::network
                                       ? generator->p_max_kw / 2
                                       : std::clamp(own_kw, 0.0, generator->p_max_kw);
            p_kw[t] = generator_kw(*generator,
                                   base_kw + move * (move > 0 ? generator->p_max_kw - base_kw : base_kw),
                                   t > 0 ? std::optional{p_kw[t - 1]} : std::nullopt, step_h);
            double const on = p_kw[t] >= generator->p_min_kw ? 1 : 0;
            decoded.reserve_kw[t] += counted * (on * generator->p_max_kw - p_kw[t]);
            low_kvar *= on;
            high_kvar *= on;
        } else if (Battery const* battery = unit.battery) {
            double const base_kw = std::clamp(own_kw, -battery->charge_kw, battery->discharge_kw);
            p_kw[t] = battery_kw(
                *battery,
                base_kw + move * (move > 0 ? battery->discharge_kw - base_kw : base_kw + battery->charge_kw),
                energy_kwh, periods - 1 - t, step_h);
            decoded.reserve_kw[t] +=
                counted * std::min(battery->discharge_kw - std::max(0.0, p_kw[t]),
                                   StorageStep{*battery, step_h}.kw_drawing(
                                       energy_kwh - battery->soc_min * battery->capacity_kwh));
            high_kvar = std::clamp(std::numbers::sqrt2 * high_kvar - std::abs(p_kw[t]), 0.0, high_kvar);
            low_kvar = -high_kvar;
        }
        q_kvar[t] = std::lerp(low_kvar, high_kvar, unit.q_gene < 0 ? 0 : genes[unit.q_gene + t]);
    }
    if (unit.owner != Cluster::network)
        decoded.exchange.add(unit.owner, p_kw, q_kvar, -1);
}

Chromosome::Decoded Chromosome::decode(Point const& genes) const {
    Decoded decoded{.exchange = own_demand_, .reserve_kw = std::vector<double>(cluster_.horizon.periods)};
    for (auto const& unit : units_)
        follow(unit, genes, decoded);
    return decoded;
}

double Chromosome::cost(Point const& genes) const {
    Decoded const decoded = decode(genes);
    int const periods = cluster_.horizon.periods, buses = network_.island.size();
    std::vector<double> net_kw(periods);
    auto const fill = [&](int t, std::span<double> kw, std::span<double> kvar) {
        for (int k = 0; k < buses; ++k) {
            kw[k] = demand_.at(k, t).real();
            kvar[k] = demand_.at(k, t).imag();
        }
        for (std::size_t i = 0; i < units_.size(); ++i) {
            kw[units_[i].place] -= decoded.p_kw[i][t];
            kvar[units_[i].place] -= decoded.q_kvar[i][t];
        }
        net_kw[t] = std::accumulate(kw.begin(), kw.end(), 0.0);
    };

    NetworkScore score{.fluctuation_kw =
                           cluster_.fluctuation_kw(decoded.exchange.kw, cluster_.settings.strategy)};
    // In kW, or thousandths of a p.u.
    double broken = 0;
    auto const keep = [&](double value, double low, double high) {
        broken += std::max({0.0, low - value, value - high});
    };
    bool collapses = false;
    network_.solve_batch(periods, fill, [&](int t, IslandFlow const* flow) {
        collapses = collapses || !flow;
        if (collapses)
            return;
        double squares = 0;
        for (int k = 0; k < buses; ++k)
            squares += std::pow(flow->v_pu(k) - 1, 2);
        score.voltage_pu_h += cluster_.horizon.step_h() * std::sqrt(squares / buses);
        score.losses_kwh += cluster_.horizon.step_h() * (flow->supply_kw() - net_kw[t]);
        for (auto const& breach : flow->breaches(Ratings::ignored))
            broken += breach.is_of_voltage() ? 1000 * breach.excess : breach.amount;
        keep(decoded.reserve_kw[t], required_kw_[t], infinity);
        for (int number = 0; number < cluster_.size(); ++number)
            keep(decoded.exchange.kw[number][t],
                 -cluster_.project.microgrids[number].export_limit_kw.value_or(infinity),
                 cluster_.project.microgrids[number].import_limit_kw.value_or(infinity));
    });
    return collapses ? 1e18 : cluster_.weighted(score) + broken * cluster_.weighted({negligible_share, 1, 1});
}

Targets Chromosome::targets(Point const& genes) const {
    Decoded decoded = decode(genes);
    Targets targets{std::move(decoded.exchange)};
    for (std::size_t i = 0; i < units_.size(); ++i) {
        if (units_[i].owner == Cluster::network) {
            targets.powers[{units_[i].element.list, units_[i].element.id, "p_kw"}] = decoded.p_kw[i];
            targets.powers[{units_[i].element.list, units_[i].element.id, "q_kvar"}] = decoded.q_kvar[i];
        }
    }
    Sampler const sampler{cluster_.project, cluster_.horizon};
    for (auto const& load : cluster_.project.loads)
        if (load.interruption_cost)
            targets.powers[{"loads", load.id, "p_kw"}] = sampler.values(load.profile, load.p_kw);
    return targets;
}

} // namespace islet
