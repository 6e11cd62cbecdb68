#include "ui/canvas/bend_drag.hpp"

#include "ui/canvas/canvas.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/theme.hpp"

#include <QPainter>

namespace islet::ui {
namespace {

constexpr double handle_px = 3.5, grip_px = 8;

} // namespace

void BendDrag::paint_handles(QPainter& painter, Canvas const& canvas, Shape const& shape) {
    painter.setPen({theme().accent, 1.2});
    painter.setBrush(theme().surface);
    for (qsizetype i = 1; i + 1 < shape.route.size(); ++i)
        painter.drawEllipse(canvas.viewport().to_view(shape.route[i]), handle_px, handle_px);
}

BendDrag::BendDrag(Canvas& canvas, Shape const& shape, QPointF view_point)
    : canvas_{canvas}, element_{shape.element}, from_{shape.bus}, route_{shape.route} {
    QPointF const point = canvas.viewport().to_drawing(view_point);
    for (qsizetype i = 1; i + 1 < route_.size(); ++i)
        if (QLineF{point, route_[i]}.length() * canvas.viewport().zoom <= grip_px)
            held_ = i;
    if (held_ > 0)
        return;
    held_ = 1;
    for (qsizetype i = 2; i < route_.size(); ++i)
        if (distance_to_segment(point, route_[i - 1], route_[i]) <
            distance_to_segment(point, route_[held_ - 1], route_[held_]))
            held_ = i;
    route_.insert(held_, point);
}

void BendDrag::move(QPointF view_point) {
    QPointF const wanted = canvas_.viewport().to_drawing(view_point);
    route_[held_] = canvas_.snapped(view_point);
    // Square with a neighbour that it is nearly square with.
    for (auto const& neighbour : {route_[held_ - 1], route_[held_ + 1]}) {
        if (std::abs(wanted.x() - neighbour.x()) * canvas_.viewport().zoom < grip_px)
            route_[held_].setX(neighbour.x());
        if (std::abs(wanted.y() - neighbour.y()) * canvas_.viewport().zoom < grip_px)
            route_[held_].setY(neighbour.y());
    }
}

void BendDrag::paint(QPainter& painter) const {
    painter.setPen({theme().accent, 1.8, Qt::DashLine});
    for (qsizetype const end : {held_ - 1, held_ + 1})
        painter.drawLine(canvas_.viewport().to_view(route_[held_]), canvas_.viewport().to_view(route_[end]));
}

void BendDrag::finish() {
    auto const* from = canvas_.diagram().find({"buses", from_});
    if (!from)
        return;
    if (distance_to_segment(route_[held_], route_[held_ - 1], route_[held_ + 1]) * canvas_.viewport().zoom <
        handle_px)
        route_.remove(held_);
    std::vector<double> bends;
    for (qsizetype i = 1; i + 1 < route_.size(); ++i) {
        QPointF const offset = canvas_.in_project(route_[i] - from->centre);
        bends.insert(bends.end(), {offset.x(), offset.y()});
    }
    canvas_.document().edit(
        "Bend", [&](Edit& edit) { set_field(edit, element_, "bends", bends.empty() ? Value{} : bends); });
}

} // namespace islet::ui
