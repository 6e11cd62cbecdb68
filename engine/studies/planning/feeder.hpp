#pragma once

#include "model/run_control.hpp"
#include "network/branch_ratings.hpp"
#include "results/result.hpp"

#include <span>

namespace islet {

/// Why a plan cannot tell which feeder it is for, if so. `grid` is the study's setting.
Problems check_feeder(Project const& project, Study const& study, std::string const& grid);

/// What that grid feeds with the switches as they are, less what a plan does not operate: batteries, trucks
/// and soft open points.
Project feeder_project(Project const& project, std::string const& grid);

/// Says what `feeder_project` left out, and what else plans ignore.
Messages feeder_notes(Project const& whole, Project const& feeder);

/// The limit that a state passes furthest.
struct Breach {
    enum class Kind { none, low_voltage, high_voltage, overload, import_limit, export_limit, collapse };
    Kind kind = Kind::none;
    /// As a share: of nominal voltage, or of a rating.
    double excess = 0;
    int place = 0;
    /// In p.u. or kW; of an overload, the voltage at that end.
    double value = 0;

    explicit operator bool() const { return kind != Kind::none; }
};

/// The network of a `feeder_project`, for many exact power flows. Buses go by their place in the tree.
class Feeder {
public:
    explicit Feeder(Project const& feeder);

    Project const& project() const { return project_; }
    Grid const& grid() const { return project_.grids.front(); }
    Island const& island() const { return topology_.islands.front(); }
    int size() const { return island().tree.size(); }
    double root_w() const { return grid().v_pu * grid().v_pu; }
    int place_of(std::string const& bus) const { return topology_.place_of[circuit_.bus(bus)]; }
    Bus const& bus_at(int place) const { return project_.buses[island().buses[place]]; }
    /// The one that feeds a place other than the root.
    Branch const& branch_at(int place) const { return circuit_.branches()[island().branches[place]]; }
    std::array<BranchEnd, 2> ends_of(TreeState const& state, int place) const {
        return branch_ends(circuit_, island(), state, place);
    }
    /// The lowest and the highest of a place's squared voltage, as the tree refers it.
    std::pair<double, double> w_limits(int place) const { return w_limits_[place]; }

    using Fill = std::function<void(int, std::span<double> kw, std::span<double> kvar)>;
    /// The state is null where there is no solution. It has branch flows only if some branch has a rating.
    using Visit = std::function<void(int, TreeState const*)>;
    /// Solves `count` snapshots, on the caller's thread. `fill` adds each one's demand to zeros.
    void flow(int count, Fill const& fill, Visit const& visit) const;

    Breach breach(TreeState const* state) const;
    ElementRef element_of(Breach const& breach) const;
    /// "bus '18' falls to 0.931 p.u., and its limit is 0.95".
    std::string words(Breach const& breach) const;

    /// Solves the exact power flow of the equipment in the result's series, which are those of `planned`, and
    /// adds the network's series, metrics and warnings. If it diverges, the result has no plan.
    bool confirm(Project const& planned, Result& result) const;

private:
    Project const& project_;
    Circuit circuit_;
    Topology topology_;
    std::vector<std::pair<double, double>> w_limits_;
    /// The places whose branch has a rating.
    std::vector<int> rated_;
};

} // namespace islet
