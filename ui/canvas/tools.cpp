#include "ui/canvas/tools.hpp"

#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/bend_drag.hpp"
#include "ui/canvas/canvas.hpp"
#include "ui/canvas/symbols.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <set>

namespace islet::ui {
namespace {

constexpr double least_drag_px = 5;

bool is_drag(QPointF from, QPointF to) {
    return (to - from).manhattanLength() >= least_drag_px;
}

/// What a part is attached to.
Part anchor_of(Part part) {
    return part == Part::road || part == Part::truck ? Part::road_node : Part::bus;
}

QString action_name(Part part) {
    return "Add " + (part == Part::pv || part == Part::compensator ? name_of(part) : name_of(part).toLower());
}

void mark_target(QPainter& painter, Canvas const& canvas, Shape const& bus) {
    double const radius = std::max(10.0, (bar_half_height + 6) * canvas.viewport().zoom);
    QColor fill = theme().accent;
    fill.setAlpha(40);
    painter.setPen({theme().accent, 1.5});
    painter.setBrush(fill);
    painter.drawEllipse(canvas.viewport().to_view(bus.centre), radius, radius);
}

void draw_ghost(QPainter& painter, Canvas const& canvas, Part part, QPointF at) {
    painter.save();
    painter.setOpacity(0.6);
    painter.translate(at);
    painter.scale(std::max(canvas.viewport().zoom, 0.7), std::max(canvas.viewport().zoom, 0.7));
    draw_symbol(painter, part, colour_of(part));
    painter.restore();
}

void draw_rubber_line(QPainter& painter, QPointF from, QPointF to) {
    painter.setPen({theme().accent, 1.8, Qt::DashLine});
    painter.drawLine(from, to);
}

/// Where a new bus goes: on the grid, and level with a bus that it is nearly level with.
QPointF spot_for_bus(Canvas const& canvas, QPointF point) {
    QPointF spot = canvas.snapped(point);
    double const wanted_y = canvas.viewport().to_drawing(point).y();
    double nearest = 12;
    for (auto const& shape : canvas.diagram().shapes()) {
        if (double const distance = std::abs(shape.centre.y() - wanted_y);
            shape.part == Part::bus && distance < nearest) {
            nearest = distance;
            spot.setY(shape.centre.y());
        }
    }
    return spot;
}

/// The selected buses, or road nodes.
std::vector<Shape> selected_nodes(Canvas& canvas, Part part) {
    std::vector<Shape> nodes;
    for (auto const& element : canvas.document().selection())
        if (auto const* shape =
                nodes.size() < 3 && element.list == (part == Part::bus ? "buses" : "road_nodes")
                    ? canvas.diagram().find(element)
                    : nullptr)
            nodes.push_back(*shape);
    return nodes;
}

/// In the view: the first place with no such node, from here down.
QPointF free_spot(Canvas const& canvas, Part part, QPointF drawing_point) {
    while (canvas.diagram().nearest(part, drawing_point, 40))
        drawing_point.ry() += row_pitch;
    return canvas.viewport().to_view(drawing_point);
}

constexpr QPointF next_column{2 * column_pitch, 0};

void join(Canvas& canvas, Part part, std::string const& from, std::string const& to) {
    Document& document = canvas.document();
    Switch state = Switch::none;
    if ((part == Part::transformer ||
         (part == Part::line && !needs_converter(document.project(), from, to))) &&
        would_close_loop(document.project(), from, to)) {
        QString const question =
            QString{"Joining bus %1 to bus %2 would close a loop, and Islet studies radial networks.\n\n"
                    "Add it as an open tie switch?"}
                .arg(qs(from), qs(to));
        if (ask(&canvas, "Closing a loop", question, {"Add open tie", "Cancel"}) != 0)
            return;
        state = Switch::open;
    }
    document.edit(action_name(part), [&](Edit& edit) {
        document.select_after_edit(
            {part == Part::road ? add_road(edit, from, to) : add_connection(edit, part, from, to, state)});
    });
}

class SelectTool : public Tool {
public:
    explicit SelectTool(Canvas& canvas) : canvas_{canvas}, document_{canvas.document()} {}

    QString hint() const override {
        return "Click to select and drag to move. Drag a bus onto another for a line, or a line to bend it. "
               "Drag the background to pan; with Shift, to select.";
    }

    void press(QPointF point, Qt::KeyboardModifiers modifiers) override {
        start_ = last_ = point;
        adds_ = modifiers.testFlag(Qt::ControlModifier);
        dragged_ = false;
        auto const* shape = canvas_.shape_under(point);
        bool const extends = modifiers.testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier);
        gesture_ = shape ? Gesture::move : (extends ? Gesture::box : Gesture::pan);
        if (!shape)
            return;
        grabbed_ = *shape;
        Selection selection = document_.selection();
        if (extends && std::erase(selection, grabbed_.element) == 0)
            selection.push_back(grabbed_.element);
        else if (!extends && std::ranges::count(selection, grabbed_.element) == 0)
            selection = {grabbed_.element};
        document_.select(std::move(selection));
        if (document_.selection() == Selection{grabbed_.element} && BendDrag::can_bend(grabbed_)) {
            gesture_ = Gesture::bend;
            bend_.emplace(canvas_, grabbed_, point);
        }
    }

    void enter() override { emit canvas_.properties_requested(); }

    void cancel() override {
        gesture_ = Gesture::none;
        dragged_ = false;
    }

    void move(QPointF point) override {
        dragged_ = gesture_ != Gesture::none && (dragged_ || is_drag(start_, point));
        if (!dragged_)
            return;
        if (gesture_ == Gesture::pan)
            canvas_.pan_by(point - last_);
        last_ = point;
        if (gesture_ == Gesture::move)
            canvas_.preview(target() ? Displacement{} : displacement());
        if (gesture_ == Gesture::bend)
            bend_->move(point);
    }

    void release(QPointF point) override {
        move(point);
        auto const* onto = target();
        Gesture const gesture = std::exchange(gesture_, Gesture::none);
        if (gesture == Gesture::pan && !dragged_)
            document_.select({});
        if (!std::exchange(dragged_, false))
            return;
        if (gesture == Gesture::box)
            select_box();
        else if (gesture == Gesture::bend)
            bend_->finish();
        else if (onto)
            drop_on(Shape{*onto});
        else if (gesture == Gesture::move)
            canvas_.move_elements(displacement());
    }

    void paint(QPainter& painter) const override {
        if (dragged_ && gesture_ == Gesture::box) {
            painter.setPen({theme().accent, 1, Qt::DashLine});
            painter.setBrush(Qt::NoBrush);
            painter.drawRect(QRectF{start_, last_});
        } else if (auto const* bus = target()) {
            draw_rubber_line(painter, canvas_.viewport().to_view(grabbed_.centre),
                             canvas_.viewport().to_view(bus->centre));
            mark_target(painter, canvas_, *bus);
        } else if (dragged_ && gesture_ == Gesture::bend) {
            bend_->paint(painter);
        } else if (auto const* link = document_.selection().size() == 1 ? canvas_.selected_shape() : nullptr;
                   link && BendDrag::can_bend(*link)) {
            BendDrag::paint_handles(painter, canvas_, *link);
        }
    }

private:
    enum class Gesture { none, move, pan, box, bend };

    /// The bus or road node onto which a single element is being dragged.
    Shape const* target() const {
        if (!dragged_ || gesture_ != Gesture::move || document_.selection().size() != 1 ||
            grabbed_.is_link() || grabbed_.part == Part::annotation)
            return nullptr;
        auto const* node =
            grabbed_.is_on_roads() ? canvas_.nearest(Part::road_node, last_, grabbed_.element.id) : nullptr;
        return node || grabbed_.part == Part::truck ? node : canvas_.nearest(Part::bus, last_, grabbed_.bus);
    }

    Displacement displacement() const {
        return {document_.selection(),
                canvas_.snapped(canvas_.viewport().to_view(grabbed_.centre) + last_ - start_) -
                    grabbed_.centre};
    }

    void drop_on(Shape const& onto) {
        if (grabbed_.part == onto.part) {
            join(canvas_, onto.part == Part::bus ? Part::line : Part::road, grabbed_.element.id,
                 onto.element.id);
            return;
        }
        document_.edit("Reconnect", [&](Edit& edit) {
            set_field(edit, grabbed_.element, grabbed_.part == Part::truck ? "start" : "bus",
                      onto.element.id);
            if (grabbed_.is_equipment())
                edit.modify(grabbed_.element, [](Element& element) { element.x = element.y = std::nullopt; });
        });
        canvas_.preview({});
    }

    void select_box() {
        QRectF const box =
            QRectF{canvas_.viewport().to_drawing(start_), canvas_.viewport().to_drawing(last_)}.normalized();
        Selection inside = adds_ ? document_.selection() : Selection{};
        std::set<ElementRef> const before{inside.begin(), inside.end()};
        for (auto const& shape : canvas_.diagram().shapes())
            if (box.contains(shape.centre) && !before.contains(shape.element))
                inside.push_back(shape.element);
        document_.select(std::move(inside));
    }

    Canvas& canvas_;
    Document& document_;
    Gesture gesture_ = Gesture::none;
    Shape grabbed_;
    QPointF start_, last_;
    bool dragged_ = false, adds_ = false;
    std::optional<BendDrag> bend_;
};

/// Draws a link from a bus or road node to another, or to empty space, where it adds one too.
class ConnectTool : public Tool {
public:
    ConnectTool(Canvas& canvas, Part part) : canvas_{canvas}, part_{part}, anchor_{anchor_of(part)} {}

    QString hint() const override {
        return part_ == Part::road
                   ? "Drag from a station or junction to another, or to empty space for a new junction. Esc "
                     "ends."
                   : "Drag from a bus to another bus, or to empty space for a new one. Esc ends.";
    }

    void press(QPointF point, Qt::KeyboardModifiers /*modifiers*/) override {
        pointer_ = point;
        if (from_)
            return; // The second click of a link drawn by two.
        if (auto const* start = canvas_.nearest(anchor_, point))
            from_ = *start;
        else
            emit canvas_.hint(part_ == Part::road
                                  ? "Start on a station or a junction. The Station tool places both."
                                  : "Start on a bus.");
    }

    void move(QPointF point) override { pointer_ = point; }
    void leave() override { pointer_.reset(); }

    /// Joins two selected nodes, or runs from one to a new one, which is then selected.
    void enter() override {
        auto const ends = selected_nodes(canvas_, anchor_);
        if (ends.size() == 2) {
            join(canvas_, part_, ends[0].element.id, ends[1].element.id);
        } else if (ends.size() == 1) {
            extend(ends[0].element.id, canvas_.in_project(canvas_.snapped(
                                           free_spot(canvas_, anchor_, ends[0].centre + next_column))));
            Project const& project = canvas_.document().project();
            canvas_.document().select(
                {{ends[0].element.list,
                  anchor_ == Part::bus ? project.buses.back().id : project.road_nodes.back().id}});
        } else {
            emit canvas_.hint("Select one end or both first, with Ctrl and the arrow keys.");
        }
    }

    void release(QPointF point) override {
        auto const* to = canvas_.nearest(anchor_, point);
        if (!from_ || (to && to->element == from_->element))
            return;
        ElementRef const from = from_->element;
        from_.reset();
        if (!find_element(canvas_.document().project(), from))
            return;
        if (to)
            join(canvas_, part_, from.id, std::string{to->element.id});
        else
            extend(from.id, canvas_.in_project(spot_for_bus(canvas_, point)));
    }

    void paint(QPainter& painter) const override {
        if (!pointer_)
            return;
        auto const* to = canvas_.nearest(anchor_, *pointer_);
        QPointF const end = canvas_.viewport().to_view(to ? to->centre : spot_for_bus(canvas_, *pointer_));
        if (from_)
            draw_rubber_line(painter, canvas_.viewport().to_view(from_->centre), end);
        if (to)
            mark_target(painter, canvas_, *to);
        else if (from_ && anchor_ == Part::bus)
            draw_ghost(painter, canvas_, Part::bus, end);
    }

private:
    void extend(std::string const& from, QPointF spot) {
        Document& document = canvas_.document();
        document.edit(action_name(part_), [&](Edit& edit) {
            if (part_ == Part::road) {
                document.select_after_edit(
                    {add_road(edit, from, add_road_node(edit, spot.x(), spot.y(), std::nullopt).id)});
                return;
            }
            Bus const start = *find_by_id(edit.project().buses, from);
            double kv = start.kv;
            if (part_ == Part::transformer)
                kv = start.kv > 40 || start.kv < 1 ? 11 : 0.4;
            else if (part_ == Part::converter)
                kv = start.dc && start.kv == 0.75 ? 0.38 : 0.75;
            ElementRef const bus =
                add_bus(edit, spot.x(), spot.y(), kv, part_ == Part::converter || start.dc);
            document.select_after_edit({add_connection(edit, part_, from, bus.id, Switch::none)});
        });
    }

    Canvas& canvas_;
    Part part_, anchor_;
    std::optional<Shape> from_;
    std::optional<QPointF> pointer_;
};

/// Places buses and junctions anywhere, and the rest on what they attach to. A drag from an existing bus or
/// road node with that same tool draws a link.
class PlaceTool : public Tool {
public:
    PlaceTool(Canvas& canvas, Part part)
        : canvas_{canvas}, part_{part}, is_node_{part == Part::bus || part == Part::road_node} {}

    QString hint() const override {
        if (part_ == Part::bus)
            return "Click to place a bus, and drag from a bus for a line. Esc ends.";
        if (part_ == Part::road_node)
            return "Click a bus to give it a station, or empty space for a junction. Drag from either for a "
                   "road. Esc ends.";
        return part_ == Part::truck ? "Click the station or junction where it starts. Esc ends."
                                    : "Click the bus to connect it to. Esc ends.";
    }

    void press(QPointF point, Qt::KeyboardModifiers modifiers) override {
        if (is_node_ && canvas_.nearest(part_, point))
            link_.emplace(canvas_, part_ == Part::bus ? Part::line : Part::road).press(point, modifiers);
        else
            drop(point);
    }

    void move(QPointF point) override {
        pointer_ = point;
        if (link_)
            link_->move(point);
    }

    void release(QPointF point) override {
        if (link_)
            link_->release(point);
        link_.reset();
    }

    void leave() override { pointer_.reset(); }

    void enter() override {
        auto const anchors = selected_nodes(canvas_, anchor_of(part_));
        Viewport const& view = canvas_.viewport();
        if (anchors.size() == 1 && part_ != Part::bus)
            drop(view.to_view(anchors[0].centre));
        else if (is_node_)
            drop(free_spot(canvas_, part_,
                           anchors.empty() ? view.to_drawing(canvas_.rect().center())
                                           : anchors[0].centre + next_column));
        else
            emit canvas_.hint("Select where it goes first, with Ctrl and the arrow keys.");
    }

    bool drop(QPointF point) override {
        auto const* anchor = canvas_.nearest(anchor_of(part_), point);
        if (is_node_ ? canvas_.nearest(part_, point) != nullptr : !anchor) {
            emit canvas_.hint(is_node_ ? "There is one here already." : "That is empty space. " + hint());
            return false;
        }
        Document& document = canvas_.document();
        return document.edit(action_name(part_),
                             [&](Edit& edit) { document.select_after_edit({add(edit, anchor, point)}); });
    }

    void paint(QPainter& painter) const override {
        if (link_) {
            link_->paint(painter);
        } else if (pointer_) {
            auto const* anchor = canvas_.nearest(anchor_of(part_), *pointer_);
            if (anchor)
                mark_target(painter, canvas_, *anchor);
            if (part_ != Part::bus)
                draw_ghost(painter, canvas_, part_, *pointer_ + QPointF{18, -18});
            else if (!anchor)
                draw_ghost(painter, canvas_, part_,
                           canvas_.viewport().to_view(spot_for_bus(canvas_, *pointer_)));
        }
    }

private:
    ElementRef add(Edit& edit, Shape const* anchor, QPointF point) const {
        if (!is_node_)
            return part_ == Part::truck ? add_truck(edit, anchor->element.id)
                                        : add_equipment(edit, part_, anchor->element.id);
        QPointF const spot = canvas_.in_project(anchor ? anchor->centre + QPointF{station_dx, station_dy}
                                                       : spot_for_bus(canvas_, point));
        return part_ == Part::bus ? add_bus(edit, spot.x(), spot.y())
                                  : add_road_node(edit, spot.x(), spot.y(),
                                                  anchor ? std::optional{anchor->element.id} : std::nullopt);
    }

    Canvas& canvas_;
    Part part_;
    bool is_node_;
    std::optional<QPointF> pointer_;
    std::optional<ConnectTool> link_;
};

} // namespace

std::unique_ptr<Tool> make_tool(Canvas& canvas, std::optional<Part> part) {
    if (!part)
        return std::make_unique<SelectTool>(canvas);
    if (Shape{.part = *part}.is_link())
        return std::make_unique<ConnectTool>(canvas, *part);
    return std::make_unique<PlaceTool>(canvas, *part);
}

} // namespace islet::ui
