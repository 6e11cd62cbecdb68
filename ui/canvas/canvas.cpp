#include "ui/canvas/canvas.hpp"

#include "model/additions.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/overview.hpp"
#include "ui/canvas/tools.hpp"
#include "ui/document/alignment.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <cmath>
#include <set>

namespace islet::ui {
namespace {

constexpr double least_zoom = 1e-4, most_zoom = 6;

void set_position(Element& element, QPointF position) {
    element.x = position.x();
    element.y = position.y();
}

} // namespace

Canvas::Canvas(Document& document, ResultCursor& cursor)
    : document_{document}, cursor_{cursor}, plans_{document}, tool_{make_tool(*this, std::nullopt)},
      overview_{new Overview{*this}} {
    setObjectName("canvas");
    setAccessibleName("One-line diagram");
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setAcceptDrops(true);
    setMinimumSize(300, 160);
    setAttribute(Qt::WA_OpaquePaintEvent);
    connect(&document, &Document::replaced, this, [this] {
        scale_ = drawing_scale(document_.project());
        plans_.refresh(scale_);
        use_tool(std::nullopt);
        fit();
    });
    connect(&document, &Document::changed, this, [this] {
        tool_->cancel();
        plans_.refresh(scale_);
        preview({});
    });
    for (auto const signal : {&Document::selection_changed, &Document::checked})
        connect(&document, signal, this, qOverload<>(&QWidget::update));
    connect(&cursor, &ResultCursor::result_changed, this, [this] { preview({}); });
    connect(&cursor, &ResultCursor::moved, this, [this] { place_trucks(isVisible()); });
    drive_.setStartValue(0.0);
    drive_.setEndValue(1.0);
    drive_.setDuration(450);
    connect(&drive_, &QVariantAnimation::valueChanged, this, [this](QVariant const& share) {
        for (auto const& [truck, way] : drives_)
            diagram_.move_truck(truck, way.pointAtPercent(share.toDouble()));
        update();
    });
}

Canvas::~Canvas() = default;

void Canvas::use_tool(std::optional<Part> part) {
    if (Shape const like{.part = part.value_or(Part::bus)}; like.is_on_roads() || like.is_equipment())
        show_layer(like.is_on_roads() ? Layer::roads : Layer::equipment, true);
    part_ = part;
    tool_ = make_tool(*this, part);
    setCursor(part ? Qt::CrossCursor : Qt::ArrowCursor);
    preview({});
    emit tool_changed(part);
    emit hint(tool_->hint());
}

void Canvas::show_layer(Layer layer, bool is_shown) {
    if (layers_.shows(layer) == is_shown)
        return;
    // What cannot be seen must not be moved or deleted.
    auto const drawn = [this] {
        std::set<ElementRef> elements;
        for (auto const& shape : diagram_.shapes())
            elements.insert(shape.element);
        return elements;
    };
    auto const before = drawn();
    layers_.show(layer, is_shown);
    preview({});
    Selection kept = document_.selection();
    std::erase_if(kept, [&, after = drawn()](ElementRef const& element) {
        return before.contains(element) && !after.contains(element);
    });
    document_.select(std::move(kept));
    emit layers_changed();
}

void Canvas::mark_faults(std::set<std::string> ids) {
    faults_ = std::move(ids);
    update();
}

void Canvas::place_trucks(bool gliding) {
    drive_.stop();
    drives_.clear();
    overlay_.reset();
    auto const* shown = document_.project().trucks.empty() ? nullptr : overlay();
    for (auto const& truck : document_.project().trucks) {
        auto const* shape = diagram_.find({"trucks", truck.id});
        auto const goal = shown && shape ? shown->truck_position(diagram_, truck.id) : std::nullopt;
        if (!goal || *goal == shape->centre)
            continue;
        QPainterPath way{shape->centre};
        // From one road to the next it goes by their junction.
        auto const *left = diagram_.nearest(Part::road, shape->centre, 1),
                   *reached = diagram_.nearest(Part::road, *goal, 1);
        for (auto const& end : left&& reached&& left != reached ? left->route : QPolygonF{})
            if (reached->route.contains(end))
                way.lineTo(end);
        way.lineTo(*goal);
        diagram_.move_truck(truck.id, *goal);
        drives_[truck.id] = way;
    }
    if (gliding && !drives_.empty())
        drive_.start();
    update();
}

void Canvas::fit() {
    viewport_ =
        Viewport::fitting(diagram_.bounds() | plans_.bounds(), rect().adjusted(30, 40, -30, -75), 1.3);
    is_fitted_ = !diagram_.shapes().empty() || !plans_.bounds().isEmpty();
    overview_->follow_view();
    update();
}

void Canvas::zoom_by(double factor, std::optional<QPointF> about) {
    QPointF const pivot = about.value_or(QRectF{rect()}.center());
    QPointF const held = viewport_.to_drawing(pivot);
    viewport_.zoom = std::clamp(viewport_.zoom * factor, least_zoom, most_zoom);
    pan_by(pivot - viewport_.to_view(held));
}

void Canvas::pan_by(QPointF pixels) {
    viewport_.origin += pixels;
    is_fitted_ = false;
    overview_->follow_view();
    update();
}

void Canvas::reveal(ElementRef const& element) {
    auto const* shape = diagram_.find(element);
    if (shape && viewport_.zoom < 0.3)
        zoom_by(0.8 / viewport_.zoom, viewport_.to_view(shape->centre));
    if (shape && !QRectF{rect()}.adjusted(20, 20, -20, -20).contains(viewport_.to_view(shape->centre)))
        pan_by(QRectF{rect()}.center() - viewport_.to_view(shape->centre));
}

Shape const* Canvas::shape_under(QPointF view_point) const {
    return diagram_.shape_at(viewport_.to_drawing(view_point), 5 / viewport_.zoom);
}

Shape const* Canvas::nearest(Part part, QPointF view_point, std::string const& except) const {
    return diagram_.nearest(part, viewport_.to_drawing(view_point),
                            (part == Part::bus ? 14 : 6) / std::min(viewport_.zoom, 1.0), except);
}

QPointF Canvas::snapped(QPointF view_point) const {
    QPointF const point = viewport_.to_drawing(view_point) / grid_step;
    return grid_step * (snaps_ ? QPointF{std::round(point.x()), std::round(point.y())} : point);
}

void Canvas::preview(Displacement const& displacement) {
    static Project const nothing;
    overlay_.reset();
    previewed_offset_ = displacement.offset;
    Project const& proposed = cursor_.result() ? cursor_.result()->additions : nothing;
    diagram_ = {document_.project(), scale_, displacement, layers_,
                can_take(document_.project(), proposed) ? proposed : nothing};
    if (displacement.elements.empty())
        place_trucks(false);
    overview_->follow_drawing();
    update();
}

void Canvas::move_elements(Displacement const& displacement) {
    std::set<ElementRef> const chosen{displacement.elements.begin(), displacement.elements.end()};
    std::map<ElementRef, QPointF> shifts;
    // Equipment with no position of its own gets one, unless it follows its bus anyway.
    std::map<ElementRef, QPointF> placed;
    for (auto const& shape : diagram_.shapes()) {
        if (shape.is_link() || shape.part == Part::truck || !chosen.contains(shape.element))
            continue;
        if (!shape.is_equipment())
            shifts[shape.element] = in_project(displacement.offset);
        else if (!chosen.contains({"buses", shape.bus}))
            placed[shape.element] = in_project(shape.centre - previewed_offset_ + displacement.offset);
    }
    bool const has_moved = !displacement.offset.isNull() && document_.edit("Move", [&](Edit& edit) {
        shift_nodes(edit, shifts);
        for (auto const& place : locate(edit.project(), displacement.elements))
            if (auto const spot = placed.find({place.list->key, place.in(edit.project()).id});
                spot != placed.end())
                edit.modify(*place.list, place.index,
                            [&](Element& element) { set_position(element, spot->second); });
    });
    if (!has_moved)
        preview({});
}

void Canvas::arrange() {
    Project arranged = document_.project();
    for (auto& bus : arranged.buses)
        bus.x = bus.y = std::nullopt;
    for (auto& node : arranged.road_nodes)
        node.x = node.y = std::nullopt;
    lay_out(arranged);
    document_.edit("Arrange", [&](Edit& edit) {
        // Its positions are no longer places on the earth.
        edit.modify(project_list(), 0, [](Element& info) {
            static_cast<ProjectInfo&>(info).origin_lat = static_cast<ProjectInfo&>(info).origin_lon =
                std::nullopt;
        });
        for (auto const& list : element_lists()) {
            for (std::size_t index = 0; index < list.size(arranged) && list.placement != Placement::not_drawn;
                 ++index) {
                edit.modify(list, index, [&](Element& element) {
                    element.x = element.y = std::nullopt;
                    if (auto const* bends = find_field(list.fields, "bends"))
                        bends->set(element, {});
                    if (Element const& placed = list.at(arranged, index); list.placement == Placement::node)
                        set_position(element, in_project({placed.x.value_or(0), placed.y.value_or(0)}));
                });
            }
        }
    });
    fit();
}

void Canvas::delete_selection() {
    try {
        document_.edit("Delete", [&](Edit& edit) { remove_elements(edit, document_.selection()); });
    } catch (InputError const& error) {
        show_error(this, "Cannot delete", error.what());
    }
}

Overlay const* Canvas::overlay() const {
    if (!cursor_.result() || !layers_.shows(Layer::results))
        return nullptr;
    return overlay_ ? &*overlay_
                    : &overlay_.emplace(*cursor_.result(), cursor_.period(), cursor_.shows_bus_map());
}

void Canvas::paint_backdrop(QPainter& painter) const {
    painter.fillRect(rect(), theme().surface);
    double step = 4 * grid_step * viewport_.zoom;
    while (step < 24)
        step *= 2;
    QPolygonF dots;
    QPointF const first{std::fmod(viewport_.origin.x(), step), std::fmod(viewport_.origin.y(), step)};
    for (int column = 0; first.x() + column * step < width(); ++column)
        for (int row = 0; first.y() + row * step < height(); ++row)
            dots << first + step * QPointF(column, row);
    painter.setPen({theme().border, 1});
    painter.drawPoints(dots);
    if (layers_.shows(Layer::site_plans))
        plans_.paint(painter, viewport_);
    if (diagram_.shapes().empty() && plans_.bounds().isEmpty()) {
        painter.setPen(theme().muted);
        painter.drawText(rect(), Qt::AlignCenter,
                         "Choose Bus in the palette and click here to place one.\n"
                         "Drag from bus to bus for a line, then drop a grid and loads on the buses.");
    }
}

void Canvas::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter{this};
    paint_backdrop(painter);
    QFont small = font();
    small.setPointSizeF(small.pointSizeF() * 0.9);
    painter.setFont(small);

    auto const* shown = overlay();
    Decorations decorations{shown, {document_.selection().begin(), document_.selection().end()}};
    decorations.labels = layers_.shows(Layer::labels);
    for (auto const& problem : document_.problems())
        decorations.flagged.emplace(problem.element, problem.severity);
    if (!shown || !shown->shows_outage() || !document_.is_current(*cursor_.result()))
        decorations.failed = faults_;
    labels_ = paint_diagram(painter, rect(), diagram_, viewport_, decorations);
    painter.setRenderHint(QPainter::Antialiasing);
    if (shown)
        shown->draw_legend(painter, rect(), document_.is_current(*cursor_.result()));
    tool_->paint(painter);
}

void Canvas::resizeEvent(QResizeEvent* /*event*/) {
    if (is_fitted_ && !part_)
        fit();
    overview_->follow_view();
}

} // namespace islet::ui
