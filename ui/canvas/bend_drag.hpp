#pragma once

#include "ui/canvas/diagram.hpp"

namespace islet::ui {

class Canvas;

/// Dragging a line or a transformer's wire: moves the corner that was grabbed, or makes one there.
class BendDrag {
public:
    static bool can_bend(Shape const& shape) {
        return shape.part == Part::line || shape.part == Part::transformer;
    }
    static void paint_handles(QPainter& painter, Canvas const& canvas, Shape const& shape);

    BendDrag(Canvas& canvas, Shape const& shape, QPointF view_point);

    void move(QPointF view_point);
    void paint(QPainter& painter) const;
    /// A corner that no longer turns is left out.
    void finish();

private:
    Canvas& canvas_;
    ElementRef element_;
    std::string from_;
    QPolygonF route_;
    qsizetype held_ = 0;
};

} // namespace islet::ui
