#include "studies/cluster_schedule/cluster.hpp"

#include "model/sampler.hpp"
#include "studies/common/energy_totals.hpp"

namespace islet {
namespace {

Project connected(Project project, std::optional<double> count) {
    project.microgrids.resize(
        std::min(project.microgrids.size(), static_cast<std::size_t>(count.value_or(1e9))));
    std::set<std::string> left_out;
    for (auto& bus : project.buses) {
        if (bus.microgrid && !find_by_id(project.microgrids, *bus.microgrid)) {
            left_out.insert(bus.id);
            bus.microgrid.reset();
        }
    }
    return emptied(std::move(project), [&](std::string const& bus) { return left_out.contains(bus); });
}

/// The mean, and the root mean square about it.
std::pair<double, double> spread_of(std::vector<double> const& values) {
    double const mean = sum_of(values) / static_cast<double>(values.size());
    double squares = sum_of(values, [&](double const value) { return (value - mean) * (value - mean); });
    return {mean, std::sqrt(squares / static_cast<double>(values.size()))};
}

} // namespace

Cluster::Cluster(Project const& whole, Study const& asked)
    : study{asked}, settings{ClusterSettings::of(asked)}, horizon{Horizon::of(whole.info, asked)},
      project{connected(whole, settings.microgrids_used)}, circuit{project},
      topology{std::make_shared<Topology const>(normal_topology(project, circuit))} {
    for (auto const& bus : project.buses)
        owners_.push_back(bus.microgrid ? static_cast<int>(find_by_id(project.microgrids, *bus.microgrid) -
                                                           project.microgrids.data())
                                        : network);
}

BusDemand Cluster::exchange(SeriesSet const& series) const {
    BusDemand const by_bus = demand_of(project, circuit, series);
    BusDemand by_microgrid{size()};
    by_microgrid.kw = by_microgrid.kvar = PerElement(size(), std::vector<double>(horizon.periods));
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        if (owner(bus) != network && !by_bus.kw[bus].empty())
            by_microgrid.add(owner(bus), by_bus.kw[bus], by_bus.kvar[bus], 1);
    return by_microgrid;
}

std::vector<double> Cluster::required_reserve_kw() const {
    Sampler const sampler{project, horizon};
    std::vector<double> kw(horizon.periods);
    for (auto const& load : project.loads)
        if (owner(load) == network)
            add_to(kw, positive_part(sampler.values(load.profile, load.p_kw)), settings.reserve_share);
    return kw;
}

double Cluster::fluctuation_kw(PerElement const& exchange_kw, ClusterStrategy strategy) const {
    if (exchange_kw.empty())
        return 0;
    std::vector<double> total_kw;
    double own_spreads_kw = 0;
    for (auto const& kw : exchange_kw) {
        add_to(total_kw, kw);
        own_spreads_kw += spread_of(kw).second;
    }
    // The best shares divide the total's miss in proportion to the spreads, which makes the roots add as one.
    auto const [mean_kw, spread_kw] = spread_of(total_kw);
    return std::hypot(strategy == ClusterStrategy::independent ? own_spreads_kw : spread_kw,
                      mean_kw - settings.exchange_target_kw.value_or(mean_kw));
}

NetworkScore Cluster::score(Result const& plan, ClusterStrategy strategy) const {
    NetworkScore score{.fluctuation_kw = fluctuation_kw(exchange(plan.series).kw, strategy),
                       .losses_kwh = plan.metrics.at("losses_kwh") -
                                     horizon.step_h() * sum_of(total_of(plan, "shunts", "p_kw"))};
    auto const& buses = topology->islands.front().buses;
    std::vector<double> squares(horizon.periods);
    for (int const bus : buses) {
        auto const& v_pu = plan.series.at(project.buses[bus], "v_pu");
        for (int t = 0; t < horizon.periods; ++t)
            squares[t] += (v_pu[t] - 1) * (v_pu[t] - 1);
    }
    for (double const sum : squares)
        score.voltage_pu_h += horizon.step_h() * std::sqrt(sum / static_cast<double>(buses.size()));
    return score;
}

double Cluster::weighted(NetworkScore const& score) const {
    return settings.voltage_weight * score.voltage_pu_h + settings.fluctuation_weight * score.fluctuation_kw +
           settings.loss_weight * score.losses_kwh;
}

} // namespace islet
