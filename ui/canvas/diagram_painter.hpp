#pragma once

#include "ui/canvas/overlay.hpp"

#include <set>

namespace islet::ui {

/// Which part of the drawing a view shows.
struct Viewport {
    double zoom = 1;
    /// Where the drawing's origin lies in the view.
    QPointF origin;

    QPointF to_view(QPointF point) const { return origin + zoom * point; }
    QPointF to_drawing(QPointF point) const { return (point - origin) / zoom; }
    static Viewport fitting(QRectF const& drawing, QRectF const& view, double most_zoom);
};

struct Decorations {
    Overlay const* overlay = nullptr;
    std::set<ElementRef> selected;
    std::map<ElementRef, Severity> flagged;
    bool labels = true;
    /// Ids to cross out, besides those that the overlay has as failed.
    std::set<std::string> failed;
};

/// Paints what is in view. Labels keep their size at any zoom, and are left out where there is no room.
/// Returns where they were put.
std::vector<QRectF> paint_diagram(QPainter& painter, QRect const& view, Diagram const& diagram,
                                  Viewport const& viewport, Decorations const& decorations);

} // namespace islet::ui
