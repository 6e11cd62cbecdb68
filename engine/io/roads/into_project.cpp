#include "io/roads/into_project.hpp"

#include "io/ambiguous_input.hpp"
#include "io/roads/road_graph.hpp"
#include "model/field_text.hpp"
#include "model/unique_ids.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace islet {
namespace {

/// A road must take some time, also between two stations at one spot.
constexpr double least_travel_min = 0.001;
/// Past these, the road is no way to the bus, and the place is probably wrong.
constexpr double far_m = 500, absurd_m = 20'000;

double travel_time(double minutes) {
    return std::max(least_travel_min, std::round(1e4 * minutes) / 1e4);
}

Bus const& bus_called(Project const& project, std::string const& id) {
    if (auto const* bus = find_by_id(project.buses, id))
        return *bus;
    throw InputError{"There is no bus {} for a station.{}", in_quotes(id),
                     suggestion(id, ids_of(project.buses))};
}

class RoadImport {
public:
    RoadImport(Project& project, RoadFile const& file)
        : project_{project}, graph_{file}, frame_{MapFrame::of(project.info)}, notes_{file.notes} {}

    Notes run(RoadOptions const& options) {
        if (auto const [pieces, length_m] =
                options.all_pieces ? std::pair<std::size_t, double>{} : graph_.keep_largest_network();
            pieces > 0)
            add_line(notes_, "{} of road, {} km in all, cannot be reached from the rest and {} left out.",
                     counted(pieces, "piece", "pieces"), rounded(length_m / 1000),
                     pieces == 1 ? "is" : "are");
        remove_old_roads();
        snap_stations(options.stations);
        auto const links = graph_.reduced();
        if (links.size() > 200'000)
            throw InputError{
                "It has more than the limit of 200,000 roads between junctions. Export a smaller area."};
        if (!frame_)
            lay_beside_drawing(links);
        add_roads(links);
        return std::move(notes_);
    }

private:
    void remove_old_roads() {
        std::set<std::string> gone;
        for (auto const& road : project_.roads)
            gone.insert(road.id);
        if (!gone.empty())
            add_line(notes_, "The project's {} replaced.", counted(gone.size(), "road is", "roads are"));
        project_.roads.clear();
        // A junction at which a truck starts is kept, like a station.
        std::erase_if(project_.road_nodes, [&](RoadNode const& node) {
            return !node.bus && std::ranges::count(project_.trucks, node.id, &Truck::start) == 0;
        });
        for (auto& study : project_.studies)
            for (auto& [key, value] : study.settings)
                if (auto* rows = std::get_if<Records>(&value))
                    if (std::erase_if(*rows, [&](Record const& row) {
                            return gone.contains(value_text(cell_of(row, "element")));
                        }) > 0)
                        add_line(notes_, "Study {} loses its {} on the old roads.", in_quotes(study.id), key);
        ids_ = UniqueIds{project_};
    }

    GeoPoint drawn_place(RoadNode const& node) const {
        Element const& element =
            node.bus ? static_cast<Element const&>(bus_called(project_, *node.bus)) : node;
        if (frame_ && element.x && element.y)
            return frame_->on_earth({*element.x, *element.y});
        if (!node.bus)
            throw InputError{"A truck starts at junction {}, which has no place on the map. Let "
                             "it start at a station first.",
                             in_quotes(node.id)};
        throw AmbiguousInput{"station",
                             {*node.bus + "=LAT,LON"},
                             "Bus {} has a station, and the drawing does not say where on the map it is.",
                             in_quotes(*node.bus)};
    }

    void snap_stations(std::vector<StationRequest> const& requests) {
        for (auto const& request : requests)
            if (std::ranges::count(project_.road_nodes, bus_called(project_, request.bus).id,
                                   &RoadNode::bus) == 0)
                project_.road_nodes.push_back({{ids_.take("S" + request.bus)}, request.bus});
        for (auto const& node : project_.road_nodes) {
            auto const request = std::ranges::find_if(
                requests, [&](StationRequest const& each) { return each.bus == node.bus && each.place; });
            auto const [snapped, metres] =
                graph_.snap(request == requests.end() ? drawn_place(node) : *request->place);
            if (metres > absurd_m)
                throw InputError{"Station {} is {} km from the nearest road. Check its place, "
                                 "latitude first, and that the map is of this site.",
                                 in_quotes(node.id), rounded(metres / 1000)};
            add_line(notes_, "{}Station {} is put on the nearest road, {} m away.",
                     metres > far_m ? "Warning: " : "", in_quotes(node.id), fixed(metres, 0));
            names_[snapped] = node.id;
        }
    }

    /// A schematic has no place on the map, so the roads go above it. An empty drawing takes their frame.
    void lay_beside_drawing(std::vector<RoadGraph::Link> const& links) {
        std::vector<double> lengths_m;
        lengths_m.reserve(links.size());
        MapFrame frame{graph_.place(links.front().from)};
        DrawingPoint corner;
        for (auto const& link : links) {
            lengths_m.push_back(link.length_m);
            for (int const end : {link.from, link.to})
                corner = {std::min(corner.x, frame.on_drawing(graph_.place(end)).x),
                          std::max(corner.y, frame.on_drawing(graph_.place(end)).y)};
        }
        frame = {frame.on_earth(corner), std::clamp(2 * legible_scale(std::move(lengths_m)), 0.05, 1e4)};
        double left = 0, top = 0;
        for (auto const& bus : project_.buses) {
            left = std::min(left, bus.x.value_or(0));
            top = std::min(top, bus.y.value_or(0) - 200);
        }
        frame.origin = frame.on_earth({-left, -top});
        frame.origin.lat = std::clamp(frame.origin.lat, -89.0, 89.0);
        frame_ = frame;
        drawn_to_scale_ = project_.buses.empty();
        if (!drawn_to_scale_)
            notes_.emplace_back("The drawing is not on a map, so the roads are drawn above it.");
    }

    void add_roads(std::vector<RoadGraph::Link> const& links) {
        if (drawn_to_scale_)
            frame_->store_in(project_.info);
        std::size_t const stations = project_.road_nodes.size();
        for (auto const& [node, id] : names_) {
            RoadNode& station = *std::ranges::find(project_.road_nodes, id, &RoadNode::id);
            station.x = frame_->on_drawing(graph_.place(node)).x;
            station.y = frame_->on_drawing(graph_.place(node)).y;
        }
        auto const name_of = [&](int node) {
            auto const [name, is_new] = names_.try_emplace(node);
            if (is_new) {
                name->second = ids_.take(fmt::format("J{}", names_.size() - stations));
                auto const [x, y] = frame_->on_drawing(graph_.place(node));
                project_.road_nodes.push_back({{name->second, x, y}});
            }
            return name->second;
        };
        double total_m = 0;
        for (auto const& link : links) {
            project_.roads.push_back({{ids_.take(fmt::format("road{}", project_.roads.size() + 1))},
                                      name_of(link.from),
                                      name_of(link.to),
                                      travel_time(link.travel_min)});
            total_m += link.length_m;
        }
        notes_.insert(notes_.begin(),
                      fmt::format("{} km of road are reduced to {} between {}.", rounded(total_m / 1000),
                                  counted(links.size(), "road", "roads"),
                                  counted(names_.size() - stations, "junction", "junctions")));
    }

    Project& project_;
    RoadGraph graph_;
    std::optional<MapFrame> frame_;
    /// Whether positions on the drawing are places on the map.
    bool drawn_to_scale_ = true;
    Notes notes_;
    UniqueIds ids_;
    std::map<int, std::string> names_;
};

} // namespace

GeoPoint parse_place(std::string_view text) {
    std::size_t const comma = std::min(text.find(','), text.size());
    auto const lat = parse_number(text.substr(0, comma)),
               lon = parse_number(text.substr(std::min(comma + 1, text.size())));
    if (!lat || !lon || std::abs(*lat) > 89 || std::abs(*lon) > 180)
        throw InputError{
            "{} is not a place. Write the latitude and the longitude in degrees, such as -1.286, 36.817.",
            in_quotes(text)};
    return {*lat, *lon};
}

Notes replace_roads(Project& project, RoadFile const& file, RoadOptions const& options) {
    return RoadImport{project, file}.run(options);
}

ElementRef add_station_on_nearest_road(Project& project, std::string const& bus) {
    auto const point_of = [](Element const& element) {
        return DrawingPoint{element.x.value_or(0), element.y.value_or(0)};
    };
    std::unordered_map<std::string_view, DrawingPoint> points;
    for (auto const& node : project.road_nodes)
        points[node.id] = point_of(node);
    DrawingPoint const goal = point_of(bus_called(project, bus));
    Road* nearest = nullptr;
    DrawingPoint spot;
    double share = 0;
    for (auto& road : project.roads) {
        DrawingPoint const from = points[road.from], to = points[road.to];
        double const along = nearest_share(from, to, goal);
        DrawingPoint const point{std::lerp(from.x, to.x, along), std::lerp(from.y, to.y, along)};
        if (!nearest ||
            std::hypot(point.x - goal.x, point.y - goal.y) < std::hypot(spot.x - goal.x, spot.y - goal.y)) {
            nearest = &road;
            spot = point;
            share = along;
        }
    }
    if (!nearest)
        throw InputError{"There are no roads yet. Draw or import some first."};
    UniqueIds ids{project};
    RoadNode const station{{ids.take("S" + bus), spot.x, spot.y}, bus};
    Road const rest{
        {ids.take(nearest->id)}, station.id, nearest->to, travel_time((1 - share) * nearest->travel_min)};
    nearest->to = station.id;
    nearest->travel_min = travel_time(share * nearest->travel_min);
    project.roads.push_back(rest);
    project.road_nodes.push_back(station);
    return ref_of(station);
}

} // namespace islet
