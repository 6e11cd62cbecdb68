#pragma once

#include "results/result.hpp"
#include "ui/canvas/diagram.hpp"

#include <QPainter>
#include <set>
#include <unordered_map>

namespace islet::ui {

/// How one shape appears.
struct Look {
    QColor colour;
    double line_width = 1.8;
    bool closed = true;
    /// Along the route, against it, or not at all.
    int flow = 0;
    double level = 0.6;
    /// Of its island, in a restoration.
    std::optional<QColor> island;
    /// Shown under its name.
    QString reading;
    bool is_ghost = false;
};

/// The look of a shape with no result.
Look plain_look(Shape const& shape);

/// One period of a result, as it colours the drawing.
class Overlay {
public:
    /// With `prefers_bus_map`, a result that has one shows that and no period.
    Overlay(Result const& result, int period, bool prefers_bus_map = false);

    /// Remembered, so the shape must outlive this.
    Look const& look(Shape const& shape) const;
    /// Of equipment that the result proposes.
    Look ghost_look(Shape const& shape) const;
    bool shows_bus_map() const { return shows_bus_map_; }
    /// Whether the result is one of islands and faults.
    bool shows_outage() const { return !island_sources_.empty(); }
    bool has_failed(ElementRef const& element) const {
        return has_faults_ && value(element, "failed") == 1.0;
    }
    /// Where a truck is on this drawing, if the result says.
    std::optional<QPointF> truck_position(Diagram const& diagram, std::string const& truck) const;
    /// Every reading of an element, one a line.
    QString details(Shape const& shape) const;
    void draw_legend(QPainter& painter, QRect const& view, bool is_current) const;

private:
    Look find_look(Shape const& shape) const;
    std::optional<double> value(ElementRef const& element, char const* quantity) const;
    std::string label(ElementRef const& element, char const* quantity) const;
    std::optional<QColor> island_of(std::string const& bus) const;
    void draw_island_key(QPainter& painter, QRect const& view) const;
    bool is_dead(std::string const& bus) const { return value({"buses", bus}, "v_pu") == 0.0; }
    void dress_connection(Shape const& shape, Look& look) const;

    Result const& result_;
    int period_;
    double voltage_span_;
    bool shows_bus_map_;
    /// Of the bus map's values.
    double least_mapped_ = 0, most_mapped_ = 0;
    double largest_flow_kw_ = 1e-6;
    bool has_faults_ = false;
    mutable std::unordered_map<Shape const*, Look> looks_;
    /// Everything that forms an island in some period, and what does in this one.
    std::set<std::string> island_sources_, current_sources_;
};

} // namespace islet::ui
