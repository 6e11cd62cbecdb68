#pragma once

#include "ui/canvas/layers.hpp"
#include "ui/document/starters.hpp"

#include <QFont>
#include <QPainterPath>
#include <QPolygonF>
#include <QRectF>

#include <map>

namespace islet::ui {

inline constexpr double bar_half_height = 17;
inline constexpr double symbol_radius = 12;

/// One element as it is drawn.
struct Shape {
    ElementRef element;
    Part part = Part::bus;
    /// Of a bus or a symbol; the middle of a connection.
    QPointF centre;
    /// A connection from its `from` end, or the wire from a bus to its equipment.
    QPolygonF route;
    /// The way along the route at `centre`.
    QPointF direction{1, 0};
    /// The buses that it is on, or for a road or a truck its road nodes; a bus names itself.
    std::string bus, other_bus;
    Switch switch_state = Switch::none;
    QRectF bounds;
    /// Of a bus or a line.
    bool is_dc = false;
    /// Of an annotation, which fills its bounds.
    QString text;

    bool is_connection() const {
        return part == Part::line || part == Part::transformer || part == Part::soft_open_point ||
               part == Part::converter;
    }
    bool is_link() const { return is_connection() || part == Part::road; }
    bool is_equipment() const { return part >= Part::grid && part <= Part::shunt; }
    bool is_on_roads() const { return part >= Part::road_node; }
};

/// The edge of a microgrid, around its buses and their equipment.
struct Outline {
    std::string name;
    QPainterPath path;
};

/// Elements being dragged, and how far.
struct Displacement {
    std::vector<ElementRef> elements;
    QPointF offset;
};

/// The geometry of a one-line diagram. Whatever refers to a missing bus is left out.
class Diagram {
public:
    Diagram() = default;
    /// `scale` is drawing units for each of the project's.
    Diagram(Project const& project, double scale, Displacement const& displacement = {}, Layers layers = {},
            Project const& proposed = {});

    /// In painting order: connections, equipment, buses, then the road layer.
    std::vector<Shape> const& shapes() const { return shapes_; }
    /// Proposed equipment, which is drawn but cannot be picked.
    std::vector<Shape> const& ghosts() const { return ghosts_; }
    std::vector<Outline> const& outlines() const { return outlines_; }
    QRectF const& bounds() const { return bounds_; }
    Shape const* find(ElementRef const& element) const;
    /// The nearest shape within `reach` of a point, buses first.
    Shape const* shape_at(QPointF point, double reach) const;
    /// The nearest bus, or road node.
    Shape const* nearest(Part part, QPointF point, double reach, std::string const& except = {}) const;

    /// Where a truck stands when parked at a road node.
    std::optional<QPointF> parking_place(std::string const& truck, std::string const& node) const;
    void move_truck(std::string const& truck, QPointF centre);

private:
    std::vector<Shape> shapes_, ghosts_;
    std::vector<Outline> outlines_;
    QRectF bounds_;
};

double distance_to_segment(QPointF point, QPointF from, QPointF to);

/// At zoom 1.
QFont annotation_font();
inline constexpr double annotation_padding = 6;
inline constexpr int annotation_flags = Qt::TextWordWrap | Qt::AlignLeft;

/// 1, unless the project's positions are in units so large or small that symbols would not fit between buses.
double drawing_scale(Project const& project);

} // namespace islet::ui
