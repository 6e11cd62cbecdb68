#pragma once

#include "network/circuit.hpp"
#include <functional>
#include <memory>

namespace islet {

/// Something that can set an island's voltage.
struct Source {
    ElementRef element;
    int bus = 0;
    double v_pu = 1;

    bool is_grid() const { return element.list == "grids"; }
};

/// Grids, then grid-forming generators, batteries and renewables, each from the largest down.
std::vector<Source> voltage_sources(Project const& project, Circuit const& circuit);

struct RadialTree;

/// Buses joined by closed branches to a source, which is at place 0. A bus comes after the one that feeds it.
struct Island {
    Source source;
    std::vector<int> buses;
    /// The circuit's branch that feeds each bus; -1 at the root.
    std::vector<int> branches;
    /// For the solvers alone.
    std::shared_ptr<RadialTree const> tree;

    int size() const { return static_cast<int>(buses.size()); }
    /// The place that feeds each place; -1 at the root.
    std::vector<int> const& parents() const;
    /// By place: the resistance of the way from the root, and a bus's real squared voltage over its referred
    /// one.
    std::vector<double> path_resistances() const;
    std::vector<double> const& w_scale() const;
    /// The place nearest the root that has no impedance between it and this one.
    int top_of_point(int place) const;
};

struct Topology {
    static constexpr int dead = -1;

    std::vector<bool> closed;
    std::vector<Island> islands;
    /// For each bus, its island or `dead`, and its place in that island.
    std::vector<int> island_of, place_of;

    bool is_live(int bus) const { return island_of[bus] != dead; }
};

/// The topology of each period. Periods may share one.
using TopologySchedule = std::vector<std::shared_ptr<Topology const>>;

/// Roots each island at the first of `sources` in it. The closed branches must form no loop.
Topology find_islands(Circuit const& circuit, std::vector<bool> closed, std::vector<Source> const& sources);

/// As above, with converters forming what lies beyond them, and then roots an island that is still dead at
/// the end of a soft open point whose other end is live. Such islands come last. `may_feed(point, bus)` can
/// rule an end out.
Topology energise(Project const& project, Circuit const& circuit, std::vector<bool> const& closed,
                  std::vector<Source> sources,
                  std::function<bool(SoftOpenPoint const&, int)> const& may_feed = {});

/// With every switch in its normal state.
Topology normal_topology(Project const& project, Circuit const& circuit);

/// The branches of each loop that the closed branches form, the one that closes it first.
std::vector<std::vector<int>> find_loops(Circuit const& circuit, std::vector<bool> const& closed,
                                         std::size_t most);

/// "a, b and c".
std::string branch_names(Circuit const& circuit, std::vector<int> const& branches);

/// The closed branches between two buses; nothing if there is no such path.
std::optional<std::vector<int>> find_path(Circuit const& circuit, std::vector<bool> const& closed, int from,
                                          int to);

} // namespace islet
