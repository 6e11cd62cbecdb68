#include "teaching/balancing.hpp"

#include "network/evaluator.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/replay.hpp"

#include <cmath>

namespace islet {
namespace {

class Balancer {
public:
    Balancer(Project const& project, Result& trial)
        : project_{project}, trial_{trial}, circuit_{project}, sources_{voltage_sources(project, circuit_)},
          demand_{demand_of(project, circuit_, trial.series)},
          found_{std::vector<double>(trial.horizon.periods)} {}

    Balancing on_copper_plate() {
        for (int t = 0; t < trial_.horizon.periods; ++t) {
            double missing_kw = 0;
            for (int bus = 0; bus < circuit_.bus_count(); ++bus)
                missing_kw += demand_.at(bus, t).real();
            if (auto const* source = follower(t, [](int /*bus*/) { return true; }))
                credit(*source, t, missing_kw);
        }
        return std::move(found_);
    }

    Balancing on_network(Losses losses) {
        Topology const topology = normal_topology(project_, circuit_);
        NetworkSolution solution{circuit_, trial_.horizon.periods};
        for (int number = 0; number < std::ssize(topology.islands); ++number) {
            Evaluator network{project_, circuit_, topology.islands[number], losses};
            for (int t = 0; t < trial_.horizon.periods; ++t) {
                if (!solve(topology, number, network, t))
                    return std::move(found_);
                network.flow().record(solution, t);
            }
        }
        store_network(
            project_, circuit_, std::move(solution),
            [&](int branch, int) -> bool { return topology.closed[branch]; }, trial_);
        return std::move(found_);
    }

private:
    double& figure(ElementRef const& element, char const* quantity, int t) {
        return trial_.series.at(element, quantity)[t];
    }

    template <class Reaches>
    Source const* follower(int t, Reaches reaches) {
        auto const found = std::ranges::find_if(sources_, [&](Source const& source) {
            return reaches(source.bus) && source.element.list != "renewables" &&
                   (source.element.list != "generators" || figure(source.element, "on", t) == 1);
        });
        return found == sources_.end() ? nullptr : &*found;
    }

    void credit(Source const& source, int t, Complex added) {
        // Rounding is no reason to move a unit off a limit.
        if (std::abs(added) < least_shown)
            added = 0;
        figure(source.element, "q_kvar", t) += added.imag();
        double const total_kw = figure(source.element, "p_kw", t) += added.real();
        found_.supplied_kw[t] += source.is_grid() ? total_kw : added.real();
    }

    /// Passes what is beyond a generator's reactive range to another that runs in its island. False if none
    /// moved.
    bool share_reactive(Source const& source, double added_kvar, Topology const& topology, int t,
                        std::vector<double>& kvar) {
        auto const* own = find_by_id(project_.generators, source.element.id);
        double const wanted = figure(source.element, "q_kvar", t) + added_kvar;
        double const excess = own ? wanted - std::clamp(wanted, lowest_kvar(*own), highest_kvar(*own)) : 0;
        for (auto const& unit : project_.generators) {
            int const bus = circuit_.bus(unit.bus);
            if (&unit == own || topology.island_of[bus] != topology.island_of[source.bus] ||
                figure(ref_of(unit), "on", t) != 1)
                continue;
            double& q_kvar = figure(ref_of(unit), "q_kvar", t);
            if (double const taken =
                    std::clamp(q_kvar + excess, lowest_kvar(unit), highest_kvar(unit)) - q_kvar;
                std::abs(taken) > least_shown) {
                q_kvar += taken;
                kvar[topology.place_of[bus]] -= taken;
                return true;
            }
        }
        return false;
    }

    bool solve(Topology const& topology, int number, Evaluator& network, int t) {
        Island const& island = topology.islands[number];
        std::vector<double> kw, kvar;
        for (int const bus : island.buses) {
            kw.push_back(demand_.at(bus, t).real());
            kvar.push_back(demand_.at(bus, t).imag());
        }
        double const root_w = std::pow(figure({"buses", project_.buses[island.buses[0]].id}, "v_pu", t), 2);
        auto const* source = follower(t, [&](int bus) { return topology.island_of[bus] == number; });
        Complex added;
        // The follower's share changes the losses, unless it stands at the root.
        for (int round = 0; round < 200; ++round) {
            if (!network.solve(kw, kvar, root_w)) {

                found_.divergence =
                    divergence_message(project_, network.divergence(kw, kvar, root_w, t), trial_.horizon);
                return false;
            }
            Complex const missing = network.flow().arriving_kva(0);
            if (!source || (std::abs(missing) < solver_tolerance &&
                            !share_reactive(*source, added.imag(), topology, t, kvar)))
                break;
            added += missing;
            kw[topology.place_of[source->bus]] -= missing.real();
            kvar[topology.place_of[source->bus]] -= missing.imag();
        }
        if (source)
            credit(*source, t, added);
        return true;
    }

    Project const& project_;
    Result& trial_;
    Circuit circuit_;
    std::vector<Source> sources_;
    BusDemand demand_;
    Balancing found_;
};

} // namespace

Balancing balance(Project const& project, NetworkModel model, Result& trial) {
    Balancer balancer{project, trial};
    return model == NetworkModel::copper_plate
               ? balancer.on_copper_plate()
               : balancer.on_network(model == NetworkModel::ac ? Losses::exact : Losses::ignored);
}

} // namespace islet
