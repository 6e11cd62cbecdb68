#include "studies/reserve_dispatch/step_network.hpp"

#include "model/ratings.hpp"

namespace islet {
namespace {

constexpr double tolerance = 2e-3;
/// A lever with less than this share of the best place's effect would give up much for nothing.
constexpr double least_effect = 0.05;

enum class Remedy { reactive, units, renewables, loads };

bool serves(Remedy remedy, Lever const& lever) {
    if (lever.place < 0 || lever.trips || lever.kind == LeverKind::grid)
        return false;
    switch (remedy) {
    case Remedy::reactive:
        return lever.kind != LeverKind::load;
    case Remedy::units:
        return lever.is_unit();
    case Remedy::renewables:
        return lever.kind == LeverKind::renewable;
    default:
        return lever.kind == LeverKind::load && !lever.is_firm;
    }
}

/// Moves a lever by up to `change`, and returns by how much it could.
double move(Lever& lever, Remedy remedy, double change) {
    if (remedy == Remedy::reactive) {
        auto const [low, high] = lever.reactive_range();
        lever.wished_kvar = std::clamp(lever.q_kvar + change, low, high);
        return lever.wished_kvar - lever.q_kvar;
    }
    double const kw = std::clamp(lever.p_kw + change, lever.low_kw, lever.high_kw);
    (change > 0 ? lever.low_kw : lever.high_kw) = kw;
    return kw - lever.p_kw;
}

} // namespace

StepNetwork::StepNetwork(Project const& project, Circuit const& circuit, Island const& island, Losses losses)
    : network_{project, circuit, island, losses}, demand_kw_(island.buses.size()), demand_kvar_(demand_kw_) {}

std::optional<double> StepNetwork::solve(std::span<Lever const> levers, BusDemand const& fixed, int step) {
    double total_kw = 0;
    for (std::size_t k = 0; k < demand_kw_.size(); ++k) {
        Complex const demand = fixed.at(network_.island.buses[k], step);
        total_kw += demand_kw_[k] = demand.real();
        demand_kvar_[k] = demand.imag();
    }
    for (auto const& lever : levers) {
        if (lever.place >= 0 && lever.kind != LeverKind::grid) {
            total_kw -= lever.p_kw;
            demand_kw_[lever.place] -= lever.p_kw;
            demand_kvar_[lever.place] -= lever.q_kvar;
        }
    }
    if (!network_.solve(demand_kw_, demand_kvar_))
        return std::nullopt;
    return flow().supply_kw() - total_kw;
}

StepNetwork::Relief StepNetwork::relieve(std::span<Lever> levers) const {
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
        std::vector<std::pair<double, Lever*>> effects;
        for (auto& lever : levers) {
            if (!serves(remedy, lever))
                continue;
            double const per_kvar = slope.per_demand_kvar[lever.place];
            double const effect = remedy == Remedy::reactive
                                      ? per_kvar
                                      : slope.per_demand_kw[lever.place] +
                                            (remedy == Remedy::loads ? lever.kvar_per_kw * per_kvar : 0);
            if (std::abs(effect) > least_effect * steepest)
                effects.emplace_back(effect, &lever);
        }
        std::ranges::stable_sort(effects, {}, [&](auto const& each) {
            return (remedy == Remedy::loads ? each.second->price + 1e-9 : 1) / std::abs(each.first);
        });
        for (auto const& [effect, lever] : effects)
            if (excess > tolerance / 10)
                excess -= effect * move(*lever, remedy, excess / effect);
    }
    return excess < breach.amount - tolerance / 10 ? Relief::given : Relief::impossible;
}

} // namespace islet
