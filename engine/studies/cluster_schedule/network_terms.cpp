#include "studies/cluster_schedule/network_terms.hpp"

#include "devices/terminals.hpp"
#include "formulation/operating_point.hpp"
#include "optimise/consensus.hpp"

#include <cmath>

namespace islet {
namespace {

/// Shares of the losses' true curvature. A soft start lets units move far, and the growth ends the rounds.
constexpr double first_stiffness = 0.5, stiffness_growth = 1.1, most_stiffness = 4;
/// The shortest straight piece of the square, as a share of half a bus's range.
constexpr double finest_share = 0.025;

IslandPeriod feeder_in(Cluster const& cluster, Operation& operation, int period) {
    Island const& island = cluster.topology->islands.front();
    return {operation, island, period, voltage_row_scale * island.source.v_pu * island.source.v_pu};
}

/// The root mean square of the buses' distance from 1 p.u. It is the norm of a nearly linear function, so
/// tangents bound it from below but for the curvature of the power flow.
class VoltageSpread : public Refiner {
public:
    VoltageSpread(Cluster const& cluster, Operation& operation)
        : scope_{operation.scope({})},
          price_{operation.step_h * cluster.settings.voltage_weight / voltage_row_scale} {
        for (int t = 0; t < operation.periods; ++t) {
            places_.push_back(feeder_in(cluster, operation, t));
            spreads_.push_back(scope_.variable("voltage_spread_thousandths", t, {}));
            operation.pay("voltage_deviation", t, price_ * spreads_[t]);
        }
    }

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        for (auto const& where : places_) {
            OperatingPoint const point{where, request.solution.values};
            auto const v_pu = voltages(where, point);
            double const spread = spread_of(v_pu),
                         missing = spread - request.solution[spreads_[where.period]];
            if (missing <= 1e-5 + 1e-6 * spread || point.solved_share() < 1)
                continue;
            misfit.cost += price_ * missing;
            std::vector<StateWeight> slopes;
            slopes.reserve(v_pu.size());
            for (int k = 0; k < std::ssize(v_pu); ++k)
                slopes.push_back(
                    {.place = k,
                     .w = voltage_row_scale * voltage_row_scale * (v_pu[k] - 1) * where.island.w_scale[k] /
                          (2 * v_pu[k] * spread * static_cast<double>(v_pu.size()))});
            scope_.require("voltage_spread", where.period,
                           spreads_[where.period] >=
                               point.tangent(slopes).expression + spread - evaluate(slopes, point.state()));
        }
        return misfit;
    }

    bool approximates() const override { return true; }
    bool cuts_are_proven() const override { return false; }

    void make_exact(std::vector<double>& values) const override {
        for (auto const& where : places_)
            values[spreads_[where.period].column] = spread_of(voltages(where, {where, values}));
    }

private:
    static std::vector<double> voltages(IslandPeriod const& where, OperatingPoint const& point) {
        std::vector<double> v_pu(where.island.buses.size());
        for (std::size_t k = 0; k < v_pu.size(); ++k)
            v_pu[k] = std::sqrt(std::max(0.01, point.state().w[k] * where.island.w_scale[k]));
        return v_pu;
    }

    /// In thousandths.
    static double spread_of(std::vector<double> const& v_pu) {
        double squares = 0;
        for (double const v : v_pu)
            squares += (v - 1) * (v - 1);
        return voltage_row_scale * std::sqrt(squares / static_cast<double>(v_pu.size()));
    }

    Scope scope_;
    double price_;
    std::vector<IslandPeriod> places_;
    std::vector<Var> spreads_;
};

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
        std::vector<double> resistance(island.buses.size());
        for (int k = 1; k < island.tree.size(); ++k) {
            resistance[k] = resistance[island.tree.parent[k]] + island.tree.r[k];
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
        if (half_kw < 1e-3 || curvature <= 0)
            return;
        anchors_.add(scope, period, power - (range.lower + half_kw), half_kw * (1 + 1e-9),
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
        operation.add_refiner(std::make_unique<VoltageSpread>(cluster, operation));
    operation.add_refiner(std::make_unique<LossCurvature>(cluster, operation));
}

} // namespace islet
