#include "studies/cluster_schedule/cluster.hpp"

#include "devices/terminals.hpp"
#include "formulation/voltage_costs.hpp"
#include "optimise/consensus.hpp"

namespace islet {
namespace {

/// Shares of the losses' true curvature. A soft start lets units move far, and the growth ends the rounds.
constexpr double first_stiffness = 0.5, stiffness_growth = 1.1, most_stiffness = 4;
/// The shortest straight piece of the square, as a share of half a bus's range.
constexpr double finest_share = 0.025;

std::vector<bool> buses_with_units(Cluster const& cluster) {
    std::vector<bool> has_unit(cluster.circuit.bus_count());
    for_each_device(cluster.project, [&]<class D>(D const& device) {
        for (auto const* bus : buses_of(device))
            if (!std::same_as<D, Load> && !std::same_as<D, Grid>)
                has_unit[cluster.circuit.bus(*bus)] = true;
    });
    return has_unit;
}

/// Cuts alone throw every unit from one limit to the other, for about as many rounds as there are units. This
/// square about each bus's last injection stands for the curvature of the losses that they lack.
class LossCurvature : public Refiner {
public:
    LossCurvature(Cluster const& cluster, Operation& operation) : anchors_{operation.model} {
        Island const& island = cluster.topology->islands.front();
        auto const has_unit = buses_with_units(cluster);
        auto const resistance = island.path_resistances();
        for (int k = 1; k < island.size(); ++k) {

            if (!has_unit[island.buses[k]])
                continue;
            Scope const scope = operation.scope({"buses", cluster.project.buses[island.buses[k]].id});
            for (int t = 0; t < operation.periods; ++t) {
                Injection const& injection = operation.injection(island.buses[k], t);
                for (Expr const* power : {&injection.p_kw, &injection.q_kvar})
                    add(scope, t, *power,
                        2 * operation.step_h * cluster.settings.loss_weight * resistance[k]);
            }
        }
    }

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        for (std::size_t i = 0; i < powers_.size(); ++i) {
            double const kw = anchors_.value(i, request.solution.values), moved_kw = kw - powers_[i].last_kw;
            misfit.cost += stiffness_ * powers_[i].curvature * moved_kw * moved_kw / 2;
            powers_[i].last_kw = kw;
            anchors_.set(i, 0, kw, stiffness_ * powers_[i].curvature);
        }
        stiffness_ = std::min(most_stiffness, stiffness_ * stiffness_growth);
        return misfit;
    }

    bool approximates() const override { return true; }
    bool cuts_are_proven() const override { return false; }

private:
    struct Power {
        double curvature, last_kw = 0;
    };

    void add(Scope const& scope, int period, Expr const& power, double curvature) {
        Bounds const range = scope.model().range_of(power);
        double const half_kw = (range.upper - range.lower) / 2;
        if (half_kw < negligible_kw || curvature <= 0)
            return;
        anchors_.add(scope, period, power - (range.lower + half_kw), half_kw * (1 + roundoff),
                     finest_share * half_kw);
        powers_.push_back({curvature});
    }

    Consensus anchors_;
    std::vector<Power> powers_;
    double stiffness_ = first_stiffness;
};

} // namespace

void charge_network_terms(Cluster const& cluster, Operation& operation) {
    // What all buses inject together is what the network loses.
    for (int t = 0; t < operation.periods; ++t)
        for (int bus = 0; bus < cluster.circuit.bus_count(); ++bus)
            operation.pay("losses", t,
                          operation.step_h * cluster.settings.loss_weight * operation.injection(bus, t).p_kw);
    if (cluster.settings.voltage_weight > 0)
        add_voltage_spread_cost(operation, cluster.topology->islands.front(),
                                cluster.settings.voltage_weight);
    operation.add_refiner(std::make_unique<LossCurvature>(cluster, operation));
}

} // namespace islet
