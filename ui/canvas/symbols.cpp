#include "ui/canvas/symbols.hpp"

#include "ui/canvas/diagram.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/theme.hpp"

#include <QPainterPath>

namespace islet::ui {
namespace {

constexpr double r = symbol_radius;

/// Turns the painter so that `direction` is its x axis.
void face(QPainter& painter, QPointF direction) {
    painter.setTransform({direction.x(), direction.y(), -direction.y(), direction.x(), 0, 0}, true);
}

void draw_machine(QPainter& painter) {
    painter.drawEllipse({}, r, r);
    QPainterPath wave{{-7, 0}};
    wave.cubicTo({-3, -12}, {3, 12}, {7, 0});
    painter.strokePath(wave, painter.pen());
}

void draw_pv(QPainter& painter) {
    painter.drawPolygon(QPolygonF{{{-8, -9}, {12, -9}, {8, 10}, {-12, 10}}});
    painter.setPen({painter.pen().color(), 1});
    painter.drawLines(QList<QLineF>{{-10, 0.5, 10, 0.5}, {-1.3, -9, -5.3, 10}, {5.3, -9, 1.3, 10}});
}

void draw_turbine(QPainter& painter) {
    painter.drawEllipse({}, r, r);
    painter.setBrush(painter.pen().color());
    painter.setPen(Qt::NoPen);
    for (int blade = 0; blade < 3; ++blade, painter.rotate(120))
        painter.drawPolygon(QPolygonF{{{-1.2, 0.5}, {-0.8, -10}, {0.8, -10}, {3, -3.5}, {1.2, 0.5}}});
}

void draw_battery(QPainter& painter, double level) {
    QColor const colour = painter.pen().color();
    painter.drawRoundedRect(QRectF{-7.5, -9.5, 15, 21}, 2, 2);
    painter.fillRect(QRectF{-3, -12.5, 6, 3}, colour);
    double const height = 16 * std::clamp(level, 0.0, 1.0);
    painter.fillRect(QRectF{-5, 9 - height, 10, height}, colour);
}

void draw_grid(QPainter& painter) {
    painter.drawRect(QRectF{-r + 1, -r + 1, 2 * r - 2, 2 * r - 2});
    painter.setPen({painter.pen().color(), 1});
    constexpr double s = r - 1;
    painter.drawLines(QList<QLineF>{
        {-s, -s, s, s}, {-s, s, s, -s}, {0, -s, s, 0}, {s, 0, 0, s}, {0, s, -s, 0}, {-s, 0, 0, -s}});
}

void draw_capacitor(QPainter& painter) {
    painter.fillRect(QRectF{-7, -8, 19, 16}, theme().surface);
    painter.drawLines(QList<QLineF>{{-r, 0, -6, 0},
                                    {-6, -8, -6, 8},
                                    {-2, -8, -2, 8},
                                    {-2, 0, 5, 0},
                                    {5, -5, 5, 5},
                                    {8, -3, 8, 3},
                                    {11, -1, 11, 1}});
}

void draw_transformer(QPainter& painter) {
    painter.fillRect(QRectF{-11, -3.5, 22, 7}, theme().surface);
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(QPointF{-4.5, 0}, 7.5, 7.5);
    painter.drawEllipse(QPointF{4.5, 0}, 7.5, 7.5);
}

/// Alternating current in one corner and direct in the other.
void draw_converter(QPainter& painter) {
    painter.drawRect(QRectF{-11, -11, 22, 22});
    painter.setPen({painter.pen().color(), 1.1});
    painter.drawLines(QList<QLineF>{{-11, 11, 11, -11}, {1.5, 4.5, 8, 4.5}, {1.5, 7.5, 8, 7.5}});
    QPainterPath wave{{-8.5, -5.5}};
    wave.cubicTo({-6.5, -11}, {-3.5, 0}, {-1.5, -5.5});
    painter.strokePath(wave, painter.pen());
}

/// A capacitor that can be varied.
void draw_compensator(QPainter& painter) {
    painter.drawRect(QRectF{-11, -11, 22, 22});
    painter.drawLines(QList<QLineF>{{-6, -2, 6, -2}, {-6, 2, 6, 2}});
    painter.setPen({painter.pen().color(), 1.1});
    painter.drawLines(QList<QLineF>{
        {0, -11, 0, -2}, {0, 2, 0, 11}, {-7, 7, 7, -7}, {7, -7, 3.2, -6.6}, {7, -7, 6.6, -3.2}});
}

/// A clock: the load's time is chosen.
void draw_flexible_load(QPainter& painter) {
    painter.drawEllipse({}, r - 1, r - 1);
    painter.drawPolyline(QPolygonF{{{0, -7}, {0, 0}, {5, 3}}});
}

/// A resistor.
void draw_dump_load(QPainter& painter) {
    painter.drawRect(QRectF{-11, -11, 22, 22});
    painter.setPen({painter.pen().color(), 1.3, Qt::SolidLine, Qt::RoundCap, Qt::MiterJoin});
    painter.drawPolyline(
        QPolygonF{{{0, -11}, {0, -7.5}, {5, -5.5}, {-5, -2}, {5, 2}, {-5, 5.5}, {0, 7.5}, {0, 11}}});
}

void draw_soft_open_point(QPainter& painter) {
    painter.drawRect(QRectF{-12, -8, 24, 16});
    painter.setPen({painter.pen().color(), 1.1});
    painter.drawLines(QList<QLineF>{{0, -8, 0, 8}, {-12, 8, 0, -8}, {0, -8, 12, 8}});
}

void draw_station(QPainter& painter) {
    painter.drawRoundedRect(QRectF{-10, -10, 20, 20}, 5, 5);
    painter.setBrush(painter.pen().color());
    painter.setPen(Qt::NoPen);
    painter.drawPolygon(
        QPolygonF{{{2.5, -7}, {-4.5, 1.2}, {-0.6, 1.2}, {-2.5, 7}, {4.5, -1.2}, {0.6, -1.2}}});
}

void draw_truck(QPainter& painter, double level) {
    QColor const colour = painter.pen().color();
    painter.drawRect(QRectF{-15, -9, 20, 13});
    painter.drawPolygon(QPolygonF{{{5, -5}, {11, -5}, {15, -0.5}, {15, 4}, {5, 4}}});
    painter.fillRect(QRectF{-12.8, -6.8, 15.6 * std::clamp(level, 0.0, 1.0), 8.6}, colour);
    painter.setBrush(theme().surface);
    painter.drawEllipse(QPointF{-9, 6}, 2.8, 2.8);
    painter.drawEllipse(QPointF{9.5, 6}, 2.8, 2.8);
}

/// An empty plot.
void draw_site(QPainter& painter) {
    QPen const solid = painter.pen();
    QPen dashed{solid.color(), 1.3};
    dashed.setDashPattern({2, 2});
    painter.setPen(dashed);
    painter.drawRoundedRect(QRectF{-10, -10, 20, 20}, 3, 3);
    painter.setPen(solid);
    painter.drawLine(QPointF{-4.5, 0}, QPointF{4.5, 0});
    painter.drawLine(QPointF{0, -4.5}, QPointF{0, 4.5});
}

} // namespace

QColor colour_of(Part part) {
    if (part == Part::road)
        return mix(theme().surface, theme().tone(Tone::truck), theme().dark ? 0.3 : 0.17);
    if (part == Part::site)
        return theme().accent;
    Tone const tone = info_of(part).tone;
    if (tone == Tone::neutral)
        return part == Part::bus ? theme().ink : mix(theme().ink, theme().muted, 0.6);
    // The pale technologies need a darker outline on white.
    return mix(theme().tone(tone), theme().ink,
               part == Part::pv || part == Part::wind || theme().dark ? 0.18 : 0);
}

void draw_arrow(QPainter& painter, QColor const& colour, QPointF direction, double size) {
    painter.save();
    face(painter, direction);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawPolygon(QPolygonF{{{size, 0}, {-size, -0.8 * size}, {-size, 0.8 * size}}});
    painter.restore();
}

void draw_symbol(QPainter& painter, Part part, QColor const& colour, QPointF direction, double level) {
    painter.save();
    painter.setPen({colour, 1.7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin});
    painter.setBrush(theme().wash(colour));
    if (part == Part::shunt || part == Part::transformer)
        face(painter, direction);
    switch (part) {
    case Part::bus:
        painter.fillRect(QRectF{-3, -bar_half_height, 6, 2 * bar_half_height}, colour);
        break;
    case Part::line:
    case Part::road:
    case Part::annotation:
        break;
    case Part::converter:
        draw_converter(painter);
        break;
    case Part::compensator:
        draw_compensator(painter);
        break;
    case Part::soft_open_point:
        draw_soft_open_point(painter);
        break;
    case Part::road_node:
        draw_station(painter);
        break;
    case Part::truck:
        draw_truck(painter, level);
        break;
    case Part::transformer:
        draw_transformer(painter);
        break;
    case Part::grid:
        draw_grid(painter);
        break;
    case Part::load:
        draw_arrow(painter, colour, direction, 7);
        break;
    case Part::flexible_load:
        draw_flexible_load(painter);
        break;
    case Part::dump_load:
        draw_dump_load(painter);
        break;
    case Part::generator:
        draw_machine(painter);
        break;
    case Part::pv:
        draw_pv(painter);
        break;
    case Part::wind:
        draw_turbine(painter);
        break;
    case Part::battery:
        draw_battery(painter, level);
        break;
    case Part::site:
        draw_site(painter);
        break;
    case Part::shunt:
        draw_capacitor(painter);
        break;
    }
    painter.restore();
}

void draw_switch(QPainter& painter, QColor const& colour, bool closed) {
    painter.setPen({colour, 1.5, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin});
    painter.setBrush(closed ? colour : theme().surface);
    painter.drawRect(QRectF{-4.5, -4.5, 9, 9});
}

void draw_fault(QPainter& painter) {
    QList<QLineF> const cross{{-5, -5, 5, 5}, {-5, 5, 5, -5}};
    for (auto const& [colour, width] : {std::pair{theme().surface, 6.0}, {theme().danger, 2.6}}) {
        painter.setPen({colour, width, Qt::SolidLine, Qt::RoundCap});
        painter.drawLines(cross);
    }
}

QIcon icon_of(Part part) {
    return painted_icon([part](QPainter& painter) {
        QColor const colour = colour_of(part);
        painter.translate(12, 12);
        painter.scale(0.85, 0.85);
        painter.setPen({colour, 1.7});
        if (part == Part::bus)
            painter.scale(0.8, 0.72);
        if (part == Part::line) {
            painter.drawLine(-11, 0, 11, 0);
            painter.fillRect(QRectF{-13, -7, 3, 14}, colour);
            painter.fillRect(QRectF{10, -7, 3, 14}, colour);
        }
        if (part == Part::truck)
            painter.scale(0.88, 0.88);
        if (part == Part::road) {
            painter.setPen({mix(colour, theme().tone(Tone::truck), 0.35), 10, Qt::SolidLine, Qt::FlatCap});
            painter.drawLine(-11, 8, 11, -8);
            painter.setPen({theme().surface, 1.4, Qt::DashLine});
            painter.drawLine(-11, 8, 11, -8);
        }
        if (part == Part::load) {
            painter.drawLine(0, -12, 0, 0);
            painter.translate(0, 5);
        }
        draw_symbol(painter, part, colour, part == Part::transformer ? QPointF{1, 0} : QPointF{0, 1});
    });
}

} // namespace islet::ui
