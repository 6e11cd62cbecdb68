#include "studies/reserve_dispatch/step_network.hpp"

namespace islet {
namespace {

constexpr double tolerance = 2e-3; // In kVA: about what the plan itself may be off.
/// A resource with less than this share of the best place's effect would give up much for nothing.
constexpr double least_effect = 0.05;

enum class Remedy { reactive, units, renewables, loads };

bool serves(Remedy remedy, StepResource const& resource) {
    if (resource.place < 0 || resource.trips || resource.kind == ResourceKind::grid)
        return false;
    switch (remedy) {
    case Remedy::reactive:
        return resource.kind != ResourceKind::load;
    case Remedy::units:
        return resource.is_unit();
    case Remedy::renewables:
        return resource.kind == ResourceKind::renewable;
    default:
        return resource.kind == ResourceKind::load && !resource.is_firm;
    }
}

/// Moves a resource by up to `change`, and returns by how much it could.
double move(StepResource& resource, Remedy remedy, double change) {
    if (remedy == Remedy::reactive) {
        auto const [low, high] = resource.reactive_range();
        resource.wished_kvar = std::clamp(resource.q_kvar + change, low, high);
        return resource.wished_kvar - resource.q_kvar;
    }
    double const kw = std::clamp(resource.p_kw + change, resource.low_kw, resource.high_kw);
    (change > 0 ? resource.low_kw : resource.high_kw) = kw;
    return kw - resource.p_kw;
}

} // namespace

StepNetwork::StepNetwork(Project const& project, Circuit const& circuit, Island const& island, Losses losses)
    : network_{project, circuit, island, losses}, demand_kw_(island.buses.size()), demand_kvar_(demand_kw_) {}

std::optional<double> StepNetwork::solve(std::span<StepResource const> resources, BusDemand const& fixed,
                                         int step) {
    double total_kw = 0;
    for (std::size_t k = 0; k < demand_kw_.size(); ++k) {
        Complex const demand = fixed.at(network_.island.buses[k], step);
        total_kw += demand_kw_[k] = demand.real();
        demand_kvar_[k] = demand.imag();
    }
    for (auto const& resource : resources) {
        if (resource.place >= 0 && resource.kind != ResourceKind::grid) {
            total_kw -= resource.p_kw;
            demand_kw_[resource.place] -= resource.p_kw;
            demand_kvar_[resource.place] -= resource.q_kvar;
        }
    }
    if (!network_.solve(demand_kw_, demand_kvar_))
        return std::nullopt;
    return flow().supply_kw() - total_kw;
}

StepNetwork::Relief StepNetwork::relieve(std::span<StepResource> resources) const {
    // The grid's own limits and its own voltage are not the network's to ease.
    Breach breach{.amount = tolerance};
    for (auto const& other : flow().breaches(Ratings::octagon))
        breach = other.place > 0 && other.amount > breach.amount ? other : breach;
    if (!breach)
        return Relief::not_needed;
    Sensitivity const slope = network_.sensitivity(flow().function_of(breach));
    double steepest = 0;
    for (std::size_t k = 0; k < demand_kw_.size(); ++k)
        steepest = std::max({steepest, std::abs(slope.per_demand_kw[k]), std::abs(slope.per_demand_kvar[k])});

    double excess = breach.amount;
    for (Remedy const remedy : {Remedy::reactive, Remedy::units, Remedy::renewables, Remedy::loads}) {
        // What one more kW or kvar injected takes off the excess.
        std::vector<std::pair<double, StepResource*>> effects;
        for (auto& resource : resources) {
            if (!serves(remedy, resource))
                continue;
            double const per_kvar = slope.per_demand_kvar[resource.place];
            double const effect = remedy == Remedy::reactive
                                      ? per_kvar
                                      : slope.per_demand_kw[resource.place] +
                                            (remedy == Remedy::loads ? resource.kvar_per_kw * per_kvar : 0);
            if (std::abs(effect) > least_effect * steepest)
                effects.emplace_back(effect, &resource);
        }
        std::ranges::stable_sort(effects, {}, [&](auto const& each) {
            return (remedy == Remedy::loads ? each.second->price + roundoff : 1) / std::abs(each.first);
        });
        for (auto const& [effect, resource] : effects)
            if (excess > tolerance / 10)
                excess -= effect * move(*resource, remedy, excess / effect);
    }
    return excess < breach.amount - tolerance / 10 ? Relief::given : Relief::impossible;
}

} // namespace islet
