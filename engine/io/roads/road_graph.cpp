#include "io/roads/road_graph.hpp"

#include "network/disjoint_sets.hpp"

#include <cmath>
#include <numeric>

namespace islet {

double nearest_share(DrawingPoint from, DrawingPoint to, DrawingPoint point) {
    double const dx = to.x - from.x, dy = to.y - from.y, length2 = dx * dx + dy * dy;
    return length2 > 0 ? std::clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / length2, 0.0, 1.0)
                       : 0;
}

RoadGraph::RoadGraph(RoadFile const& file)
    : nodes_{file.nodes}, first_snapped_{static_cast<int>(file.nodes.size())},
      first_barrier_end_{first_snapped_ - static_cast<int>(file.barrier_ends)} {
    for (auto const& way : file.ways)
        for (std::size_t at = 1; at < way.nodes.size(); ++at)
            if (way.nodes[at] != way.nodes[at - 1])
                segments_.push_back(segment(way.nodes[at - 1], way.nodes[at], way.speed_kmh * 1000 / 60));
}

RoadGraph::Link RoadGraph::segment(int from, int to, double metres_a_minute) const {
    double const length_m = distance_m(nodes_[from], nodes_[to]);
    return {from, to, length_m, length_m / metres_a_minute};
}

std::pair<std::size_t, double> RoadGraph::keep_largest_network() {
    DisjointSets joined{static_cast<int>(nodes_.size())};
    for (auto const& each : segments_)
        joined.join(each.from, each.to);
    std::map<int, double> lengths_m;
    double total_m = 0;
    for (auto const& each : segments_) {
        lengths_m[joined.find(each.from)] += each.length_m;
        total_m += each.length_m;
    }
    auto const largest =
        std::ranges::max_element(lengths_m, {}, [](auto const& network) { return network.second; });
    std::erase_if(segments_, [&](Link const& each) { return joined.find(each.from) != largest->first; });
    return {lengths_m.size() - 1, total_m - largest->second};
}

RoadGraph::Snap RoadGraph::snap(GeoPoint place) {
    MapFrame const around{place};
    std::size_t nearest = 0;
    double least = std::numeric_limits<double>::infinity(), share = 0;
    for (std::size_t index = 0; index < segments_.size(); ++index) {
        DrawingPoint const from = around.on_drawing(nodes_[segments_[index].from]),
                           to = around.on_drawing(nodes_[segments_[index].to]);
        double const along = nearest_share(from, to, {});
        if (double const metres = std::hypot(std::lerp(from.x, to.x, along), std::lerp(from.y, to.y, along));
            metres < least) {
            least = metres;
            nearest = index;
            share = along;
        }
    }
    Link const whole = segments_[nearest];
    GeoPoint const from = nodes_[whole.from], to = nodes_[whole.to];
    int const node = static_cast<int>(nodes_.size());
    nodes_.push_back(
        {std::lerp(from.lat, to.lat, share), from.lon + share * std::remainder(to.lon - from.lon, 360)});
    segments_[nearest] = {whole.from, node, share * whole.length_m, share * whole.travel_min};
    segments_.push_back({node, whole.to, (1 - share) * whole.length_m, (1 - share) * whole.travel_min});
    return {node, distance_m(place, nodes_.back())};
}

std::vector<RoadGraph::Link> RoadGraph::reduced() const {
    std::vector<std::map<int, Link>> exits(nodes_.size());
    auto const connect = [&](Link link) {
        if (auto const rival = exits[link.from].find(link.to);
            rival != exits[link.from].end() && rival->second.travel_min <= link.travel_min)
            return;
        exits[link.from][link.to] = exits[link.to][link.from] = link;
    };
    std::ranges::for_each(segments_, connect);
    // A node with two roads only bends one. Taking it out can leave its neighbours with two in turn.
    std::vector<int> waiting(first_snapped_);
    std::iota(waiting.rbegin(), waiting.rend(), 0);
    while (!waiting.empty()) {
        int const node = waiting.back();
        waiting.pop_back();
        // Two dead ends that meet at a barrier would be drawn like one open road.
        if (node >= first_barrier_end_ && node < first_snapped_ && exits[node].size() == 1) {
            if (int const before = exits[node].begin()->first; exits[before].size() > 1) {
                exits[before].erase(node);
                exits[node].clear();
                waiting.push_back(before);
            }
        }
        if (node >= first_snapped_ || exits[node].size() != 2)
            continue;
        auto const [left, first] = *exits[node].begin();
        auto const [right, second] = *exits[node].rbegin();
        exits[node].clear();
        exits[left].erase(node);
        exits[right].erase(node);
        connect({left, right, first.length_m + second.length_m, first.travel_min + second.travel_min});
        waiting.insert(waiting.end(), {left, right});
    }
    std::vector<Link> links;
    for (int node = 0; node < std::ssize(exits); ++node)
        for (auto const& [other, link] : exits[node])
            if (node < other)
                links.push_back(link);
    return links;
}

} // namespace islet
