#include "ui/canvas/diagram.hpp"

#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/diagram_builder.hpp"

#include <QLineF>

#include <unordered_map>

namespace islet::ui {
namespace {

double distance_to(Shape const& shape, QPointF point) {
    if (shape.part == Part::annotation)
        return shape.bounds.contains(point) ? 1 : 1e9;
    if (shape.part == Part::bus)
        return distance_to_segment(point, shape.centre - QPointF{0, bar_half_height},
                                   shape.centre + QPointF{0, bar_half_height}) -
               3;
    double nearest = QLineF{point, shape.centre}.length() -
                     (shape.part == Part::line || shape.part == Part::road ? 0 : symbol_radius);
    for (qsizetype i = 1; shape.is_link() && i < shape.route.size(); ++i)
        nearest = std::min(nearest, distance_to_segment(point, shape.route[i - 1], shape.route[i]));
    return nearest;
}

template <class Filter>
Shape const* nearest_of(std::vector<Shape> const& shapes, QPointF point, double reach, Filter counts) {
    QRectF const around{point - QPointF{reach, reach}, point + QPointF{reach, reach}};
    Shape const* nearest = nullptr;
    for (auto const& shape : shapes) {
        if (shape.bounds.intersects(around) && counts(shape) && distance_to(shape, point) <= reach) {
            reach = distance_to(shape, point);
            nearest = &shape;
        }
    }
    return nearest;
}

void update_bounds(Shape& shape) {
    if (shape.part == Part::annotation)
        return;
    QPointF const reach{bar_half_height, bar_half_height};
    shape.bounds = QRectF{shape.centre - reach, shape.centre + reach};
    if (!shape.route.isEmpty())
        shape.bounds |= shape.route.boundingRect().adjusted(-5, -5, 5, 5);
}

std::vector<Outline> outlines_of(Project const& project, std::vector<Shape> const& shapes) {
    std::unordered_map<std::string_view, std::string_view> owners;
    for (auto const& bus : project.buses)
        if (bus.microgrid)
            owners.emplace(bus.id, *bus.microgrid);
    auto const owner_of = [&](std::string const& bus) {
        return owners.contains(bus) ? owners.at(bus) : std::string_view{};
    };
    std::map<std::string_view, QPainterPath> paths;
    std::map<std::string_view, QRectF> at_bus;
    for (auto const& shape : shapes) {
        if (shape.is_on_roads() || owner_of(shape.bus).empty())
            continue;
        if (!shape.is_connection())
            at_bus[shape.bus] |= shape.bounds;
        else if (owner_of(shape.bus) == owner_of(shape.other_bus) && shape.switch_state != Switch::open)
            paths[owner_of(shape.bus)].addRect(shape.bounds);
    }
    for (auto const& [bus, box] : at_bus)
        paths[owners.at(bus)].addRect(box.adjusted(-44, -46, 44, 22));
    std::vector<Outline> outlines;
    outlines.reserve(project.microgrids.size());
    for (auto const& microgrid : project.microgrids) {
        QPainterPath& path = paths[microgrid.id];
        path.setFillRule(Qt::WindingFill);
        outlines.push_back({microgrid.id, path.simplified()});
    }
    return outlines;
}

} // namespace

Diagram::Diagram(Project const& project, double scale, Displacement const& displacement, Layers layers,
                 Project const& proposed) {
    BuiltShapes built = build_shapes(project, scale, displacement, layers, proposed);
    shapes_ = std::move(built.shapes);
    ghosts_ = std::move(built.ghosts);
    for (auto* group : {&shapes_, &ghosts_}) {
        for (auto& shape : *group) {
            update_bounds(shape);
            bounds_ |= shape.bounds;
        }
    }
    if (layers.shows(Layer::microgrids) && !project.microgrids.empty())
        outlines_ = outlines_of(project, shapes_);
    for (auto const& outline : outlines_)
        if (!outline.path.isEmpty())
            bounds_ |= outline.path.boundingRect().adjusted(0, -16, 0, 0);
}

std::optional<QPointF> Diagram::parking_place(std::string const& truck, std::string const& node) const {
    auto const* at = find({"road_nodes", node});
    if (!at)
        return std::nullopt;
    int place = 0;
    auto const is_taken = [&](Shape const& other) {
        return other.part == Part::truck && other.element.id != truck &&
               other.centre == at->centre + parking_offset(place);
    };
    while (std::ranges::any_of(shapes_, is_taken))
        ++place;
    return at->centre + parking_offset(place);
}

void Diagram::move_truck(std::string const& truck, QPointF centre) {
    if (auto const shape = std::ranges::find(shapes_, ElementRef{"trucks", truck}, &Shape::element);
        shape != shapes_.end()) {
        shape->centre = centre;
        update_bounds(*shape);
    }
}

Shape const* Diagram::find(ElementRef const& element) const {
    auto const found = std::ranges::find(shapes_, element, &Shape::element);
    return found == shapes_.end() ? nullptr : &*found;
}

Shape const* Diagram::nearest(Part part, QPointF point, double reach, std::string const& except) const {
    return nearest_of(shapes_, point, reach,
                      [&](Shape const& shape) { return shape.part == part && shape.element.id != except; });
}

Shape const* Diagram::shape_at(QPointF point, double reach) const {
    auto const* bus = nearest(Part::bus, point, reach);
    return bus ? bus : nearest_of(shapes_, point, reach, [](Shape const&) { return true; });
}

double distance_to_segment(QPointF point, QPointF from, QPointF to) {
    QPointF const along = to - from;
    double const length2 = QPointF::dotProduct(along, along);
    double const share =
        length2 > 0 ? std::clamp(QPointF::dotProduct(point - from, along) / length2, 0.0, 1.0) : 0;
    return QLineF{point, from + share * along}.length();
}

QFont annotation_font() {
    QFont font;
    font.setPixelSize(13);
    font.setHintingPreference(QFont::PreferNoHinting);
    return font;
}

double drawing_scale(Project const& project) {
    std::unordered_map<std::string_view, QPointF> positions;
    for (auto const& bus : project.buses)
        if (bus.x && bus.y)
            positions[bus.id] = {*bus.x, *bus.y};
    std::vector<double> lengths;
    for (auto const& line : project.lines)
        if (positions.contains(line.from) && positions.contains(line.to) &&
            positions[line.from] != positions[line.to])
            lengths.push_back(QLineF{positions[line.from], positions[line.to]}.length());
    if (lengths.empty())
        return 1;
    auto const median = lengths.begin() + std::ssize(lengths) / 2;
    std::ranges::nth_element(lengths, median);
    return *median >= 20 && *median <= 2000 ? 1 : std::min(1e7, column_pitch / *median);
}

} // namespace islet::ui
