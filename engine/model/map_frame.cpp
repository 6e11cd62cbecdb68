#include "model/map_frame.hpp"

#include <cmath>
#include <numbers>
#include <unordered_map>

namespace islet {
namespace {

constexpr double radian = std::numbers::pi / 180;
constexpr double earth_radius_m = 6'371'008.8;
constexpr double metres_a_degree = earth_radius_m * radian;

double to_hundredth(double value) {
    return std::round(100 * value) / 100;
}

} // namespace

double distance_m(GeoPoint from, GeoPoint to) {
    double const north = std::sin((to.lat - from.lat) * radian / 2),
                 east = std::sin((to.lon - from.lon) * radian / 2);
    double const haversine =
        north * north + std::cos(from.lat * radian) * std::cos(to.lat * radian) * east * east;
    return 2 * earth_radius_m * std::asin(std::sqrt(std::clamp(haversine, 0.0, 1.0)));
}

std::optional<MapFrame> MapFrame::of(ProjectInfo const& project) {
    if (!project.origin_lat || !project.origin_lon)
        return std::nullopt;
    return MapFrame{{*project.origin_lat, *project.origin_lon}, project.metres_per_unit};
}

void MapFrame::store_in(ProjectInfo& project) const {
    project.origin_lat = origin.lat;
    project.origin_lon = origin.lon;
    project.metres_per_unit = metres_per_unit;
}

DrawingPoint MapFrame::on_drawing(GeoPoint point) const {
    double const units_a_degree = metres_a_degree / metres_per_unit;
    return {to_hundredth(std::remainder(point.lon - origin.lon, 360) * std::cos(origin.lat * radian) *
                         units_a_degree),
            to_hundredth((origin.lat - point.lat) * units_a_degree)};
}

GeoPoint MapFrame::on_earth(DrawingPoint point) const {
    double const degrees_a_unit = metres_per_unit / metres_a_degree;
    return {origin.lat - point.y * degrees_a_unit,
            std::remainder(origin.lon + point.x * degrees_a_unit / std::cos(origin.lat * radian), 360)};
}

double legible_scale(std::vector<double> lengths) {
    constexpr double legible_length = 100;
    std::erase_if(lengths, [](double length) { return length < roundoff || !std::isfinite(length); });
    if (lengths.empty())
        return 1;
    auto const median = lengths.begin() + std::ssize(lengths) / 2;
    std::ranges::nth_element(lengths, median);
    double const wanted = *median / legible_length, decade = std::pow(10, std::floor(std::log10(wanted)));
    return decade * (wanted >= 5 * decade ? 5 : (wanted >= 2 * decade ? 2 : 1));
}

void place_buses(Project& project, std::vector<std::optional<DrawingPoint>> const& coordinates,
                 bool are_degrees) {
    auto const first = std::ranges::find_if(coordinates, [](auto const& point) { return point.has_value(); });
    if (first == coordinates.end())
        return;
    DrawingPoint const origin = **first;
    MapFrame frame{{origin.y, origin.x}};
    std::unordered_map<std::string_view, DrawingPoint> points;
    for (std::size_t index = 0; index < coordinates.size(); ++index)
        if (auto const& point = coordinates[index])
            points[project.buses[index].id] = are_degrees
                                                  ? frame.on_drawing({point->y, point->x})
                                                  : DrawingPoint{point->x - origin.x, origin.y - point->y};
    std::vector<double> lengths;
    for (auto const& line : project.lines)
        if (points.contains(line.from) && points.contains(line.to))
            lengths.push_back(
                std::hypot(points[line.from].x - points[line.to].x, points[line.from].y - points[line.to].y));
    double scale = legible_scale(std::move(lengths));
    if (are_degrees) {
        frame.metres_per_unit = scale = std::clamp(scale, 0.05, 1e4);
        frame.store_in(project.info);
    }
    for (auto& bus : project.buses) {
        if (auto const point = points.find(bus.id); point != points.end()) {
            bus.x = to_hundredth(point->second.x / scale);
            bus.y = to_hundredth(point->second.y / scale);
        }
    }
}

} // namespace islet
