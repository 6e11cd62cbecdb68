#include "ui/canvas/diagram_builder.hpp"

#include "model/schema.hpp"
#include "ui/canvas/auto_layout.hpp"

#include <QFontMetricsF>
#include <QLineF>

#include <array>
#include <cmath>
#include <set>
#include <span>
#include <unordered_map>
#include <utility>

namespace islet::ui {
namespace {

constexpr double side_exit = 10;

constexpr double gutter = column_pitch / 2;

double sign_of(double value) {
    return value < 0 ? -1 : 1;
}

/// Positions from a map do not sit on the grid, and are joined directly.
bool is_schematic(QPointF offset) {
    return std::abs(std::remainder(offset.x(), 10)) < 0.01 && std::abs(std::remainder(offset.y(), 10)) < 0.01;
}

/// A tie runs in the gutters between columns and rows, clear of the feeder.
QPolygonF tie_route(QPointF left, QPointF right, std::vector<QLineF>& channels) {
    double channel = std::max(left.y(), right.y()) - row_pitch / 2;
    auto const is_taken = [&](QLineF const& other) {
        return other.y1() == channel && other.x1() < right.x() && left.x() < other.x2();
    };
    for (int lane = 0; lane < 4 && std::ranges::any_of(channels, is_taken); ++lane)
        channel -= 12;
    channels.emplace_back(left.x(), channel, right.x(), channel);
    QPointF const start{left.x(), left.y() + side_exit * sign_of(channel - left.y())};
    QPointF const end{right.x(), right.y() + side_exit * sign_of(channel - right.y())};
    double const first_x = left.x() + gutter - 8, last_x = right.x() - gutter + 8;
    if (last_x - first_x < 20)
        return QList<QPointF>{start, {first_x, start.y()}, {first_x, end.y()}, end};
    return QList<QPointF>{
        start, {first_x, start.y()}, {first_x, channel}, {last_x, channel}, {last_x, end.y()}, end};
}

/// Several converters between two buses fan out about the straight way.
QPolygonF parallel_route(QPointF left, QPointF right, int place, int count) {
    // Room for the left bus's equipment and its labels.
    double const clearance = std::clamp(0.35 * (right.x() - left.x()), 30.0, 105.0);
    double const y = left.y() + 60 * (place - (count - 1) / 2.0), near = left.x() + clearance,
                 far = right.x() - 30;
    return QList<QPointF>{left, {near, left.y()}, {near, y}, {far, y}, {far, right.y()}, right};
}

class Builder {
public:
    Builder(Project const& project, double scale, Displacement const& displacement, Layers layers)
        : scale_{scale}, moved_{displacement.elements.begin(), displacement.elements.end()},
          offset_{displacement.offset} {
        busbars_.reserve(project.buses.size());
        std::size_t count = 0;
        for (auto const& list : element_lists())
            count += list.size(project);
        shapes.reserve(count);
        for (auto const& bus : project.buses)
            busbars_[bus.id] = {position_of(bus) + shift_of({"buses", bus.id}), bus.dc};
        for (auto const& line : project.lines)
            add_connection("lines", Part::line, line);
        for (auto const& unit : project.transformers)
            add_connection("transformers", Part::transformer, unit);
        for (auto const& point : project.soft_open_points)
            add_connection("soft_open_points", Part::soft_open_point, {point, point.from, point.to});
        for (auto const& converter : project.converters)
            add_connection("converters", Part::converter, {converter, converter.from, converter.to});
        route_connections();
        add_equipment(project);
        for (auto const& bus : project.buses)
            shapes.push_back({.element = {"buses", bus.id},
                              .centre = busbars_[bus.id].at,
                              .bus = bus.id,
                              .is_dc = bus.dc});
        if (layers.shows(Layer::roads))
            add_roads(project);
        for (auto const& note : layers.shows(Layer::annotations) ? std::span{project.annotations}
                                                                 : std::span<Annotation const>{})
            add_annotation(note);
        if (!layers.shows(Layer::equipment))
            std::erase_if(shapes, std::mem_fn(&Shape::is_equipment));
    }

    void add_equipment(Project const& project) {
        for_each_list([&]<class E>(std::vector<E> Project::*list) {
            if constexpr (std::derived_from<E, Equipment>)
                for (auto const& element : project.*list)
                    add_symbol(ref_of(element), element, part_of(ref_of(element), element));
        });
    }

    std::vector<Shape> shapes;

private:
    struct Busbar {
        QPointF at;
        bool is_dc = false;
        bool left_is_taken = false;
        int above = 0, below = 0;
        int laterals_up = 0, laterals_down = 0;
        int arrivals_from_left = 0;
    };

    QPointF position_of(Element const& element) const {
        return scale_ * QPointF{element.x.value_or(0), element.y.value_or(0)};
    }
    QPointF shift_of(ElementRef const& element) const {
        return moved_.contains(element) ? offset_ : QPointF{};
    }

    void add_connection(char const* list, Part part, Connection const& connection) {
        if (connection.bends && connection.bends->size() >= 2)
            bends_[connection.id] = *connection.bends;
        if (busbars_.contains(connection.from) && busbars_.contains(connection.to))
            shapes.push_back({.element = {list, connection.id},
                              .part = part,
                              .bus = connection.from,
                              .other_bus = connection.to,
                              .switch_state = connection.switch_state,
                              .is_dc = part == Part::line && busbars_[connection.from].is_dc});
    }

    QPolygonF route_between(Busbar& left, Busbar& right, bool is_tie, int repeats) {
        QPointF const a = left.at, b = right.at, offset = b - a;
        double const down = sign_of(offset.y());
        right.left_is_taken = right.left_is_taken || offset.x() > 0;
        if (!is_schematic(offset))
            return QList{a, b};
        if (offset.x() < 30) {
            double const x = b.x() + 24 + 8 * repeats;
            return QList<QPointF>{a + QPointF{0, down * side_exit},
                                  {x, a.y() + down * side_exit},
                                  {x, b.y() - down * side_exit},
                                  b - QPointF{0, down * side_exit}};
        }
        if (repeats > 0 || (is_tie && (offset.x() > 1.6 * column_pitch || offset.y() != 0)))
            return tie_route(a, b, channels_);
        if (std::abs(offset.y()) < 0.01)
            return QList{a, b};
        if (std::abs(offset.y()) < bar_half_height)
            return QList<QPointF>{{a.x(), a.y() + offset.y() / 2}, {b.x(), a.y() + offset.y() / 2}};
        int const rank = std::min((down > 0 ? left.laterals_down : left.laterals_up)++, 4);
        double const y = a.y() + down * (side_exit - 4 + 2.5 * rank),
                     x = a.x() + std::min(gutter, offset.x() / 2) + 4 - 6 * rank;
        // Wires that merged before the bar would seem to pass through each other's transformers.
        double const end_y = b.y() - (right.arrivals_from_left > 1 ? down * (side_exit + 3) : 0);
        return QList<QPointF>{{a.x(), y}, {x, y}, {x, end_y}, {b.x(), end_y}};
    }

    void route_connections() {
        // The nearest lateral goes outermost, so that those from one bus nest without crossing.
        struct Link {
            Shape* shape;
            Busbar *from, *to;
        };
        std::vector<Link> links;
        links.reserve(shapes.size());
        for (auto& shape : shapes)
            links.push_back({&shape, &busbars_[shape.bus], &busbars_[shape.other_bus]});
        std::ranges::stable_sort(
            links, {}, [](Link const& link) { return std::abs(link.from->at.y() - link.to->at.y()); });
        std::map<std::pair<Busbar const*, Busbar const*>, int> repeats;
        std::map<std::pair<std::string, std::string>, int> converters;
        for (auto const& link : links) {
            Shape const& shape = *link.shape;
            Busbar &from = *link.from, &to = *link.to;
            if (shape.switch_state != Switch::open && shape.part != Part::soft_open_point)
                ++(from.at.x() < to.at.x() ? to : from).arrivals_from_left;
            if (shape.part == Part::converter)
                ++converters[std::minmax(shape.bus, shape.other_bus)];
        }
        for (auto const& link : links) {
            Shape& shape = *link.shape;
            Busbar *left = link.from, *right = link.to;
            bool const reversed =
                std::pair{right->at.x(), right->at.y()} < std::pair{left->at.x(), left->at.y()};
            if (reversed)
                std::swap(left, right);
            shape.route = route_between(
                *left, *right, shape.switch_state == Switch::open || shape.part == Part::soft_open_point,
                repeats[{left, right}]++);
            if (int const count = shape.part == Part::converter
                                      ? converters.at(std::minmax(shape.bus, shape.other_bus))
                                      : 0;
                count > 1 && right->at.x() - left->at.x() >= 100)
                shape.route = parallel_route(left->at, right->at, repeats[{left, right}] - 1, count);
            if (reversed)
                std::ranges::reverse(shape.route);
            if (auto const bends = bends_.find(shape.element.id); bends != bends_.end())
                shape.route = bent_route(link.from->at, link.to->at, bends->second);
            QLineF longest{shape.route[0], shape.route[1]};
            for (qsizetype i = 2; i < shape.route.size(); ++i)
                if (QLineF const segment{shape.route[i - 1], shape.route[i]};
                    segment.length() > longest.length())
                    longest = segment;
            shape.centre = longest.center();
            if (longest.length() > 0)
                shape.direction = (longest.p2() - longest.p1()) / longest.length();
        }
    }

    /// A second tier's wires pass between the first.
    static QPointF free_slot(Busbar& busbar, Part part) {
        if (part == Part::grid && !std::exchange(busbar.left_is_taken, true))
            return {-50, 0};
        constexpr std::array<QPointF, 3> first{{{0, 58}, {-28, 58}, {28, 58}}};
        bool const hangs = info_of(part).stance != Stance::above;
        int const slot = (hangs ? busbar.below : busbar.above)++;
        int const pair = (slot - 3) / 2;
        QPointF const offset =
            slot < 3 ? first.at(slot) : QPointF{(slot % 2 == 1 ? -1 : 1) * (14.0 + 28 * pair), 88};
        // Lines reach a bus from its left.
        return {part == Part::site ? -offset.x() : offset.x(), hangs ? offset.y() - 12 : -offset.y()};
    }

    void add_symbol(ElementRef const& element, Equipment const& equipment, Part part) {
        auto const found = busbars_.find(equipment.bus);
        if (found == busbars_.end())
            return;
        QPointF const bus = found->second.at, bus_shift = shift_of({"buses", equipment.bus});
        QPointF centre = equipment.x && equipment.y ? position_of(equipment) + bus_shift
                                                    : bus + free_slot(found->second, part);
        if (bus_shift.isNull())
            centre += shift_of(element);

        Shape shape{.element = element, .part = part, .centre = centre, .bus = equipment.bus};
        double const down = sign_of(centre.y() - bus.y());
        if (std::abs(centre.y() - bus.y()) < bar_half_height + symbol_radius + 6) {
            double const y =
                std::clamp(centre.y(), bus.y() - bar_half_height + 2, bus.y() + bar_half_height - 2);
            shape.route = QList<QPointF>{{bus.x(), y}, {centre.x(), y}, centre};
            shape.direction = {sign_of(centre.x() - bus.x()), 0};
        } else {
            double const y = bus.y() + down * (bar_half_height + 8);
            shape.route = QList<QPointF>{
                {bus.x(), bus.y() + down * bar_half_height}, {bus.x(), y}, {centre.x(), y}, centre};
            shape.direction = {0, down};
        }
        shapes.push_back(std::move(shape));
    }

    void add_annotation(Annotation const& note) {
        Shape shape{.element = {"annotations", note.id},
                    .part = Part::annotation,
                    .centre = position_of(note) + shift_of({"annotations", note.id}),
                    .text = QString::fromStdString(note.text)};
        QRectF const words = QFontMetricsF{annotation_font()}.boundingRect(
            {0, 0, std::clamp(note.width, 20.0, 5000.0), 1e4}, annotation_flags, shape.text);
        shape.bounds = words.adjusted(0, 0, 2 * annotation_padding + 2, 2 * annotation_padding);
        shape.bounds.moveCenter(shape.centre);
        shapes.push_back(std::move(shape));
    }

    /// Each end meets its bar level with the nearest corner, if that is within the bar's height.
    QPolygonF bent_route(QPointF from, QPointF to, std::vector<double> const& bends) const {
        QPolygonF route;
        for (std::size_t i = 0; i + 1 < bends.size(); i += 2)
            route << from + scale_ * QPointF{bends[i], bends[i + 1]};
        auto const end_at = [](QPointF bus, QPointF corner) {
            return std::abs(corner.y() - bus.y()) < bar_half_height ? QPointF{bus.x(), corner.y()} : bus;
        };
        route.prepend(end_at(from, route.front()));
        return route << end_at(to, route.back());
    }

    void add_roads(Project const& project) {
        std::unordered_map<std::string_view, QPointF> nodes;
        for (auto const& node : project.road_nodes)
            nodes[node.id] = position_of(node) + shift_of({"road_nodes", node.id});
        for (auto const& road : project.roads)
            if (nodes.contains(road.from) && nodes.contains(road.to))
                shapes.push_back({.element = {"roads", road.id},
                                  .part = Part::road,
                                  .centre = (nodes[road.from] + nodes[road.to]) / 2,
                                  .route = QList{nodes[road.from], nodes[road.to]},
                                  .bus = road.from,
                                  .other_bus = road.to});
        for (auto const& node : project.road_nodes) {
            Shape& shape = shapes.emplace_back(
                Shape{.element = {"road_nodes", node.id}, .part = Part::road_node, .centre = nodes[node.id]});
            if (auto const bus = busbars_.find(node.bus.value_or("")); bus != busbars_.end()) {
                shape.bus = bus->first;
                shape.route =
                    QList{bus->second.at +
                              QPointF{0, sign_of(shape.centre.y() - bus->second.at.y()) * bar_half_height},
                          shape.centre};
            }
        }
        std::unordered_map<std::string_view, int> trucks_at;
        for (auto const& truck : project.trucks)
            if (nodes.contains(truck.start))
                shapes.push_back({.element = {"trucks", truck.id},
                                  .part = Part::truck,
                                  .centre = nodes[truck.start] + parking_offset(trucks_at[truck.start]++) +
                                            shift_of({"trucks", truck.id}),
                                  .bus = truck.start});
    }

    double scale_;
    std::set<ElementRef> moved_;
    QPointF offset_;
    std::unordered_map<std::string, Busbar> busbars_;
    std::vector<QLineF> channels_;
    std::map<std::string, std::vector<double>> bends_;
};

} // namespace

QPointF parking_offset(int place) {
    return {-36.0 * place, 31};
}

BuiltShapes build_shapes(Project const& project, double scale, Displacement const& displacement,
                         Layers layers, Project const& proposed) {
    Builder builder{project, scale, displacement, layers};
    BuiltShapes built{std::exchange(builder.shapes, {})};
    builder.add_equipment(proposed);
    built.ghosts = std::move(builder.shapes);
    return built;
}

} // namespace islet::ui
