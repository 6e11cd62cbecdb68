#pragma once

#include "io/roads/road_file.hpp"

namespace islet {

/// A map's roads as straight pieces between nodes, from which junctions and travel times are worked out.
class RoadGraph {
public:
    explicit RoadGraph(RoadFile const& file);

    /// Returns how many pieces of road it left out, and their length.
    std::pair<std::size_t, double> keep_largest_network();

    struct Snap {
        int node;
        double distance_m;
    };
    /// A new node at the nearest point of any road.
    Snap snap(GeoPoint place);

    struct Link {
        int from, to;
        double length_m, travel_min;
    };
    /// The roads between junctions, dead ends and snapped nodes; of two between the same ends, the quicker.
    std::vector<Link> reduced() const;

    GeoPoint place(int node) const { return nodes_[node]; }

private:
    Link segment(int from, int to, double metres_a_minute) const;

    std::vector<GeoPoint> nodes_;
    std::vector<Link> segments_;
    /// Nodes from this one on were snapped.
    int first_snapped_;
    int first_barrier_end_;
};

/// How far along the segment, from 0 to 1, it comes nearest to the point.
double nearest_share(DrawingPoint from, DrawingPoint to, DrawingPoint point);

} // namespace islet
