#pragma once

#include "model/run_control.hpp"
#include "network/evaluator.hpp"
#include "results/result.hpp"
#include "studies/device_use.hpp"

#include <span>

namespace islet {

/// Why a plan cannot tell which feeder it is for, if so. `grid` is the study's setting.
Problems check_feeder(Project const& project, Study const& study, std::string const& grid);

/// A plan prices hours that are independent, or runs only its own batteries.
DeviceUse planning_devices();

/// What that grid feeds with the switches as they are, less the devices that a plan leaves idle.
Project feeder_project(Project const& project, std::string const& grid);

/// With what the result builds.
Project planned_feeder(Project const& project, Study const& study, Result const& result);

/// Says what `feeder_project` left out, and what else plans ignore.
Messages feeder_notes(Project const& whole, Project const& feeder);

/// The network of a `feeder_project`, for many exact power flows. Buses go by their place in the tree.
class Feeder {
public:
    explicit Feeder(Project const& feeder);

    Project const& project() const { return project_; }
    Grid const& grid() const { return project_.grids.front(); }
    Island const& island() const { return topology_->islands.front(); }
    int size() const { return island().size(); }
    int place_of(std::string const& bus) const { return topology_->place_of[circuit_.bus(bus)]; }
    Evaluator const& network() const { return network_; }
    /// For one period at a time, on one thread.
    Evaluator own_network(Losses losses) const { return {project_, circuit_, island(), losses}; }

    ElementRef element_of(Breach const& breach) const;
    /// "bus '18' falls to 0.931 p.u., and its limit is 0.95".
    std::string words(Breach const& breach) const;

    /// Solves the exact power flow of the equipment in the result's series, which are those of `planned`, and
    /// adds the network's series, metrics and warnings. If it diverges, the result has no plan.
    bool confirm(Project const& planned, Result& result) const;

private:
    Project const& project_;
    Circuit circuit_;
    std::shared_ptr<Topology const> topology_;
    Evaluator network_;
};

} // namespace islet
