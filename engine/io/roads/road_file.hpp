#pragma once

#include "io/notes.hpp"
#include "model/map_frame.hpp"

namespace islet {

/// A road as drawn on a map. Ways join wherever they share a node.
struct Way {
    std::vector<int> nodes;
    double speed_kmh = 0;
};

/// The roads of a map that a truck may use.
struct RoadFile {
    std::vector<GeoPoint> nodes;
    std::vector<Way> ways;
    Notes notes;
    /// So many of the last nodes are where a way ends at a barrier.
    std::size_t barrier_ends = 0;
};

/// GeoJSON or OpenStreetMap XML, told apart by content. Throws an InputError.
RoadFile read_roads(std::string_view text);

} // namespace islet
