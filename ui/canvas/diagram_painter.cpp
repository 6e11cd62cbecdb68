#include "ui/canvas/diagram_painter.hpp"

#include "studies/common/charts.hpp"
#include "ui/canvas/label_placer.hpp"
#include "ui/canvas/symbols.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

namespace islet::ui {
namespace {

/// Below this zoom, symbols are specks and only buses and lines are drawn.
constexpr double least_symbol_zoom = 0.12;
constexpr double least_label_zoom = 0.22;
/// From this zoom on, loads and lines are labelled too.
constexpr double detail_zoom = 0.85;
/// With this many in view, as on an imported map, the names of junctions would hide the rest.
constexpr std::size_t crowded_shapes = 200;

struct Visible {
    Shape const* shape;
    Look look;
};

bool is_junction(Shape const& shape) {
    return shape.part == Part::road_node && shape.bus.empty();
}

class DiagramPainter {
public:
    DiagramPainter(QPainter& painter, QRect const& view, Viewport const& viewport,
                   Decorations const& decorations)
        : painter_{painter}, view_{view}, viewport_{viewport}, decorations_{decorations},
          // Symbols shrink more slowly than the drawing, and stay legible when a feeder is fitted to the
          // view.
          symbol_scale_{viewport.zoom * std::clamp(0.75 / viewport.zoom, 1.0, 1.15)} {}

    std::vector<QRectF> paint(Diagram const& diagram) {
        QRectF const seen{viewport_.to_drawing(view_.topLeft()), viewport_.to_drawing(view_.bottomRight())};
        // A map's figures go where the loads would hang.
        bool const is_map = decorations_.overlay && decorations_.overlay->shows_bus_map();
        for (auto const& shape : diagram.shapes())
            if (shape.bounds.intersects(seen) && (!is_map || shape.part != Part::load) &&
                (viewport_.zoom >= least_symbol_zoom || !shape.is_equipment()))
                visible_.push_back(
                    {&shape, decorations_.overlay ? decorations_.overlay->look(shape) : plain_look(shape)});
        for (auto const& shape : diagram.ghosts())
            if (decorations_.overlay && shape.bounds.intersects(seen) && viewport_.zoom >= least_symbol_zoom)
                visible_.push_back({&shape, decorations_.overlay->ghost_look(shape)});
        painter_.save();
        painter_.setRenderHint(QPainter::Antialiasing, viewport_.zoom >= least_symbol_zoom);
        for (auto const& outline : diagram.outlines())
            paint_outline(outline, &outline - diagram.outlines().data());
        for (auto const& each : visible_)
            if (each.shape->part == Part::road)
                stroke(*each.shape, each.look.colour, 11);
        for (auto const& each : visible_)
            paint_island(each);
        for (auto const& each : visible_)
            if (decorations_.selected.contains(each.shape->element))
                paint_halo(*each.shape);
        for (auto const& each : visible_)
            paint_route(each);
        for (auto const& each : visible_)
            paint_symbol(each);
        for (auto const& each : visible_)
            paint_flag(*each.shape);
        if (decorations_.labels && viewport_.zoom >= least_label_zoom)
            paint_labels();
        painter_.restore();
        return std::move(labels_);
    }

private:
    QPolygonF route_in_view(Shape const& shape) const {
        QPolygonF route = shape.route;
        for (auto& point : route)
            point = viewport_.to_view(point);
        return route;
    }

    QRectF symbol_box(Shape const& shape) const {
        if (shape.part == Part::annotation)
            return {viewport_.to_view(shape.bounds.topLeft()), viewport_.to_view(shape.bounds.bottomRight())};
        double const radius = shape.part == Part::load || is_junction(shape)
                                  ? 7
                                  : (shape.part == Part::line || shape.part == Part::road
                                         ? 5
                                         : (shape.part == Part::truck ? 15 : symbol_radius));
        QPointF const half =
            symbol_scale_ * (shape.part == Part::bus ? QPointF{3, bar_half_height} : QPointF{radius, radius});
        return {viewport_.to_view(shape.centre) - half, viewport_.to_view(shape.centre) + half};
    }

    void stroke(Shape const& shape, QColor const& colour, double width) {
        painter_.setPen({colour, std::max(3.0, width * std::min(symbol_scale_, 1.5)), Qt::SolidLine,
                         Qt::RoundCap, Qt::RoundJoin});
        painter_.drawPolyline(route_in_view(shape));
    }

    void paint_outline(Outline const& outline, std::size_t number) {
        QColor const colour = theme().tone(series_tone(number));
        QPainterPath const path =
            QTransform{viewport_.zoom, 0, 0, viewport_.zoom, viewport_.origin.x(), viewport_.origin.y()}.map(
                outline.path);
        bool const is_selected = decorations_.selected.contains({"microgrids", outline.name});
        painter_.setPen({colour, is_selected ? 2.5 : 1.2, Qt::DashLine, Qt::FlatCap, Qt::RoundJoin});
        painter_.setBrush(mix(theme().surface, colour, is_selected ? 0.16 : 0.06));
        painter_.drawPath(path);
        if (!decorations_.labels || viewport_.zoom < least_label_zoom || path.isEmpty())
            return;
        QPointF const corner = std::ranges::min(path.toFillPolygon(), {}, [](QPointF point) {
            return std::pair{std::round(point.y()), point.x()};
        });
        QString const name = qs(outline.name);
        QSizeF const size = QFontMetricsF{painter_.font()}.size(0, name);
        painter_.setPen(mix(colour, theme().ink, 0.3));
        painter_.drawText(outline_names_.emplace_back(corner - QPointF{0, size.height()}, size), name);
    }

    void paint_island(Visible const& each) {
        if (!each.look.island)
            return;
        QColor const tint = mix(theme().surface, *each.look.island, 0.3);
        if (each.shape->part != Part::bus) {
            stroke(*each.shape, tint, 20);
            return;
        }
        double const margin = 9 * symbol_scale_;
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(tint);
        painter_.drawRoundedRect(symbol_box(*each.shape).adjusted(-margin, -margin / 2, margin, margin / 2),
                                 margin, margin);
    }

    bool has_failed(Shape const& shape) const {
        return decorations_.failed.contains(shape.element.id) ||
               (decorations_.overlay && decorations_.overlay->has_failed(shape.element));
    }

    void paint_halo(Shape const& shape) {
        QColor const glow = mix(theme().surface, theme().accent, 0.3);
        if (shape.is_link()) {
            painter_.setPen({glow, 10, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin});
            painter_.drawPolyline(route_in_view(shape));
            return;
        }
        painter_.setPen({theme().accent, 1});
        painter_.setBrush(glow);
        painter_.drawRoundedRect(symbol_box(shape).adjusted(-4, -4, 4, 4), 4, 4);
    }

    void paint_route(Visible const& each) {
        if (each.shape->route.isEmpty())
            return;
        if (each.shape->is_on_roads()) {
            bool const is_road = each.shape->part == Part::road;
            painter_.setPen({is_road ? mix(each.look.colour, theme().surface, 0.85) : each.look.colour, 1.1,
                             is_road ? Qt::DashLine : Qt::DotLine});
            // From afar a road is too narrow for its marking, and too pale without one.
            if (is_road && viewport_.zoom < least_label_zoom)
                painter_.setPen({mix(theme().tone(Tone::truck), theme().surface, 0.45), 1});
            painter_.drawPolyline(route_in_view(*each.shape));
            return;
        }
        bool const is_wire = each.shape->is_equipment();
        double const width = std::max(1.0, (is_wire || !each.look.closed ? 1.3 : each.look.line_width) *
                                               std::min(symbol_scale_, 1.6));
        QColor const colour =
            is_wire || !each.look.closed ? mix(theme().muted, theme().surface, 0.2) : each.look.colour;
        QPen pen{colour, width, Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin};
        if (!each.look.closed)
            pen.setDashPattern({4, 3});
        // Direct current is drawn as its two poles.
        pen.setWidthF(each.shape->is_dc ? width + 2.6 : width);
        painter_.setPen(pen);
        painter_.drawPolyline(route_in_view(*each.shape));
        if (each.shape->is_dc) {
            painter_.setPen({theme().surface, 1.6, Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin});
            painter_.drawPolyline(route_in_view(*each.shape));
        }
    }

    void paint_annotation(Shape const& note) {
        painter_.save();
        painter_.translate(viewport_.origin);
        painter_.scale(viewport_.zoom, viewport_.zoom);
        painter_.setPen({mix(theme().surface, theme().tone(Tone::pv), 0.6), 1});
        painter_.setBrush(theme().wash(theme().tone(Tone::pv)));
        painter_.drawRoundedRect(note.bounds, 3, 3);
        painter_.setPen(theme().ink);
        painter_.setFont(annotation_font());
        painter_.drawText(
            note.bounds.adjusted(annotation_padding, annotation_padding, -annotation_padding, 0),
            annotation_flags | Qt::TextDontClip, note.text);
        painter_.restore();
    }

    void paint_symbol(Visible const& each) {
        Shape const& shape = *each.shape;
        if (shape.part == Part::annotation) {
            paint_annotation(shape);
            return;
        }
        if (viewport_.zoom < least_symbol_zoom) {
            if (shape.part == Part::bus)
                painter_.fillRect(symbol_box(shape).adjusted(-0.8, -0.8, 0.8, 0.8), each.look.colour);
            return;
        }
        painter_.save();
        painter_.translate(viewport_.to_view(shape.centre));
        painter_.scale(symbol_scale_, symbol_scale_);
        if (shape.part == Part::bus && !each.look.reading.isEmpty())
            painter_.scale(1.5, 1); // Room for its colour to show.
        if (each.look.is_ghost) {
            painter_.setPen({theme().accent, 1.3, Qt::DashLine});
            painter_.setBrush(theme().surface);
            painter_.drawRoundedRect(QRectF{-14, -14, 28, 28}, 5, 5);
            painter_.scale(0.85, 0.85);
            painter_.setOpacity(0.65);
        }
        if (is_junction(shape)) {
            painter_.setPen({each.look.colour, 1.7});
            painter_.setBrush(theme().surface);
            painter_.drawEllipse(QPointF{}, 5, 5);
        } else if (shape.part == Part::bus && shape.is_dc) {
            painter_.fillRect(QRectF{-4.5, -bar_half_height, 9, 2 * bar_half_height}, each.look.colour);
            painter_.fillRect(QRectF{-1.3, -bar_half_height - 0.5, 2.6, 2 * bar_half_height + 1},
                              theme().surface);
        } else {
            draw_symbol(painter_, shape.part, each.look.colour, shape.direction, each.look.level);
        }
        if (shape.is_connection()) {
            bool const has_switch = shape.switch_state != Switch::none;
            double const aside = shape.part == Part::line ? 0 : 21;
            painter_.translate(aside * shape.direction);
            if (each.look.flow != 0) {
                QPointF const back = (aside > 0 ? 2 * aside : (has_switch ? 15 : 0)) * shape.direction;
                painter_.translate(-back);
                draw_arrow(painter_, each.look.colour, each.look.flow * shape.direction,
                           3.6 + 0.8 * each.look.line_width);
                painter_.translate(back);
            }
            if (has_switch)
                draw_switch(painter_, each.look.closed ? each.look.colour : theme().muted, each.look.closed);
        }
        painter_.restore();
    }

    QRectF flag_box(Shape const& shape) const {
        return {symbol_box(shape).topRight() + QPointF{1, -13}, QSizeF{15, 15}};
    }

    void paint_flag(Shape const& shape) {
        if (has_failed(shape)) {
            painter_.save();
            painter_.translate(viewport_.to_view(shape.centre));
            painter_.scale(std::max(0.85, symbol_scale_), std::max(0.85, symbol_scale_));
            draw_fault(painter_);
            painter_.restore();
        }
        auto const flag = decorations_.flagged.find(shape.element);
        if (flag == decorations_.flagged.end())
            return;
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(theme().surface);
        painter_.drawEllipse(flag_box(shape));
        icon_of(flag->second).paint(&painter_, flag_box(shape).toRect());
    }

    /// Places around a symbol for a label of this size, best first.
    std::vector<QRectF> places_for(Shape const& shape, QSizeF size, bool prefers_below) const {
        double const halo = shape.part != Part::bus && decorations_.selected.contains(shape.element) ? 4 : 0;
        QRectF const box = symbol_box(shape).adjusted(-halo, -halo, halo, halo);
        double const w = size.width(), h = size.height(), gap = 3.5;
        double const left = box.left() - gap - w, right = box.right() + gap,
                     middle = box.center().x() - w / 2;
        double const above = box.top() - gap - h, below = box.bottom() + gap,
                     level = box.center().y() - h / 2;
        std::vector<QPointF> corners;
        if (shape.part == Part::bus) {
            double const over = box.center().y() - 5 - 3 * symbol_scale_ - h,
                         under = box.center().y() + 5 + 3 * symbol_scale_;
            corners = prefers_below
                          ? std::vector<QPointF>{{middle, below}, {right, under},
                                                 {left, under},   {right, below},
                                                 {left, below},   {middle, below + 38 * viewport_.zoom}}
                          : std::vector<QPointF>{{middle, above},
                                                 {box.center().x() + 4, above + 1},
                                                 {box.center().x() - 4 - w, above + 1},
                                                 {right, over},
                                                 {left, over},
                                                 {middle, below},
                                                 {right, under},
                                                 {left, under}};
        } else if (prefers_below) {
            corners = {{middle, below}, {right, level}, {left, level}, {middle, above}};
        } else {
            corners = {{middle, above},          {right, level},      {left, level},  {box.left(), above},
                       {box.right() - w, above}, {middle, above - h}, {middle, below}};
        }
        std::vector<QRectF> places;
        places.reserve(corners.size());
        for (auto const& corner : corners)
            places.emplace_back(corner, size);
        return places;
    }

    bool label(LabelPlacer& placer, Shape const& shape, QString const& name, QString const& reading,
               bool prefers_below) {
        QFontMetricsF const metrics{painter_.font()};
        double const line = metrics.capHeight() + 4;
        QString const shown = metrics.elidedText(name, Qt::ElideRight, 120);
        QSizeF const size{std::max(metrics.horizontalAdvance(shown), metrics.horizontalAdvance(reading)),
                          (name.isEmpty() || reading.isEmpty() ? 1 : 2) * line - 2};
        auto const place =
            size.width() > 0 ? placer.place(places_for(shape, size, prefers_below)) : std::nullopt;
        if (!place)
            return false;
        double baseline = place->top() + metrics.capHeight() + 0.5;
        for (auto const& [text, colour] :
             {std::pair{shown, theme().ink}, std::pair{reading, theme().muted}}) {
            if (text.isEmpty())
                continue;
            painter_.setPen(colour);
            painter_.drawText(QPointF{place->center().x() - metrics.horizontalAdvance(text) / 2, baseline},
                              text);
            baseline += line;
        }
        labels_.push_back(*place);
        return true;
    }

    void paint_labels() {
        LabelPlacer placer{view_};
        for (auto const& name : outline_names_)
            placer.take(name);
        for (auto const& [shape, look] : visible_) {
            if (shape->part != Part::line || look.flow != 0 || shape->switch_state != Switch::none ||
                has_failed(*shape))
                placer.take(symbol_box(*shape));
            if (decorations_.selected.contains(shape->element) && shape->part != Part::bus)
                placer.take(symbol_box(*shape).adjusted(-4, -4, 4, 4));
            if (decorations_.flagged.contains(shape->element))
                placer.take(flag_box(*shape));
            QPolygonF const route = route_in_view(*shape);
            // Roads are pale enough to be written over.
            for (qsizetype i = 1; i < route.size() && shape->part != Part::road; ++i)
                placer.take_line(route[i - 1], route[i]);
        }
        bool const detailed = viewport_.zoom >= detail_zoom;
        auto const label_equipment = [&](Visible const& each) {
            bool const hangs = each.shape->direction.y() >= 0;
            if (!label(placer, *each.shape, qs(each.shape->element.id), each.look.reading, hangs))
                label(placer, *each.shape, qs(each.shape->element.id), {}, hangs);
        };
        for (auto const& [shape, look] : visible_)
            if (shape->part == Part::bus)
                label(placer, *shape, qs(shape->element.id), {}, false);
        std::set<std::string> proposed_at;
        for (auto const& [shape, look] : visible_)
            if (look.is_ghost && !proposed_at.contains(shape->bus) &&
                label(placer, *shape, look.reading, {}, false))
                proposed_at.insert(shape->bus);
        for (auto const& each : visible_)
            if (each.shape->part == Part::truck)
                label_equipment(each);
        for (auto const& each : visible_)
            if (!each.look.is_ghost && !each.shape->is_link() && each.shape->part != Part::annotation &&
                each.shape->part != Part::bus && each.shape->part != Part::truck &&
                ((each.shape->part != Part::load &&
                  (visible_.size() < crowded_shapes || !is_junction(*each.shape))) ||
                 decorations_.selected.contains(each.shape->element)))
                label_equipment(each);
        for (auto const& [shape, look] : visible_)
            if (shape->part == Part::bus &&
                (viewport_.zoom >= 0.6 || (decorations_.overlay && decorations_.overlay->shows_bus_map())))
                label(placer, *shape, {}, look.reading, true);
        for (auto const& each : visible_) {
            bool const is_selected = decorations_.selected.contains(each.shape->element);
            if (each.shape->part == Part::load && detailed && !is_selected)
                label_equipment(each);
            else if (each.shape->part == Part::soft_open_point || each.shape->part == Part::converter ||
                     (each.shape->is_link() && (detailed || is_selected)))
                label(placer, *each.shape,
                      is_selected || each.shape->part != Part::line ? qs(each.shape->element.id) : "",
                      each.look.reading, false);
        }
    }

    QPainter& painter_;
    QRect view_;
    Viewport viewport_;
    Decorations const& decorations_;
    double symbol_scale_;
    std::vector<Visible> visible_;
    std::vector<QRectF> labels_, outline_names_;
};

} // namespace

Viewport Viewport::fitting(QRectF const& drawing, QRectF const& view, double most_zoom) {
    if (drawing.isEmpty() || view.isEmpty())
        return {1, view.center()};
    double const zoom =
        std::min({most_zoom, view.width() / drawing.width(), view.height() / drawing.height()});
    return {zoom, view.center() - zoom * drawing.center()};
}

std::vector<QRectF> paint_diagram(QPainter& painter, QRect const& view, Diagram const& diagram,
                                  Viewport const& viewport, Decorations const& decorations) {
    return DiagramPainter{painter, view, viewport, decorations}.paint(diagram);
}

} // namespace islet::ui
