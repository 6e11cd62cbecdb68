#include "ui/canvas/tools.hpp"

#include "ui/canvas/canvas.hpp"
#include "ui/canvas/symbols.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

namespace islet::ui {
namespace {

constexpr double least_drag_px = 5;

bool is_drag(QPointF from, QPointF to) {
    return (to - from).manhattanLength() >= least_drag_px;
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

void join_buses(Canvas& canvas, Part part, std::string const& from, std::string const& to) {
    Document& document = canvas.document();
    Switch state = Switch::none;
    if (would_close_loop(document.project(), from, to)) {
        QString const question =
            QString{"Joining bus %1 to bus %2 would close a loop, and Islet studies radial networks.\n\n"
                    "Add it as an open tie switch?"}
                .arg(qs(from), qs(to));
        if (ask(&canvas, "Closing a loop", question, {"Add open tie", "Cancel"}) != 0)
            return;
        state = Switch::open;
    }
    document.edit("Add " + name_of(part).toLower(), [&](Edit& edit) {
        document.select_after_edit({add_connection(edit, part, from, to, state)});
    });
}

class SelectTool : public Tool {
public:
    explicit SelectTool(Canvas& canvas) : canvas_{canvas}, document_{canvas.document()} {}

    QString hint() const override {
        return "Click to select and drag to move. Drag a bus onto another for a line. Drag the background to "
               "pan; with Shift, to select.";
    }

    void press(QPointF point, Qt::KeyboardModifiers modifiers) override {
        start_ = last_ = point;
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
        else if (onto)
            drop_on(std::string{onto->bus});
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
        }
    }

private:
    enum class Gesture { none, move, pan, box };

    /// Another bus, onto which a single bus or piece of equipment is being dragged.
    Shape const* target() const {
        bool const can_drop = dragged_ && gesture_ == Gesture::move && document_.selection().size() == 1 &&
                              !grabbed_.is_connection();
        return can_drop ? canvas_.bus_near(last_, grabbed_.bus) : nullptr;
    }

    Displacement displacement() const {
        return {document_.selection(),
                canvas_.snapped(canvas_.viewport().to_view(grabbed_.centre) + last_ - start_) -
                    grabbed_.centre};
    }

    void drop_on(std::string const& bus) {
        if (grabbed_.part == Part::bus) {
            join_buses(canvas_, Part::line, grabbed_.bus, bus);
            return;
        }
        document_.edit("Move to another bus", [&](Edit& edit) {
            set_field(edit, grabbed_.element, "bus", bus);
            edit.modify(grabbed_.element, [](Element& element) { element.x = element.y = std::nullopt; });
        });
    }

    void select_box() {
        QRectF const box =
            QRectF{canvas_.viewport().to_drawing(start_), canvas_.viewport().to_drawing(last_)}.normalized();
        Selection inside;
        for (auto const& shape : canvas_.diagram().shapes())
            if (box.contains(shape.centre))
                inside.push_back(shape.element);
        document_.select(std::move(inside));
    }

    Canvas& canvas_;
    Document& document_;
    Gesture gesture_ = Gesture::none;
    Shape grabbed_;
    QPointF start_, last_;
    bool dragged_ = false;
};

/// Draws a connection from a bus to another, or to empty space, where it adds a bus too.
class ConnectTool : public Tool {
public:
    ConnectTool(Canvas& canvas, Part part) : canvas_{canvas}, part_{part} {}

    QString hint() const override {
        return "Drag from a bus to another bus, or to empty space for a new one. Esc ends.";
    }

    void press(QPointF point, Qt::KeyboardModifiers /*modifiers*/) override {
        pointer_ = point;
        if (from_)
            return; // The second click of a line drawn by two.
        if (auto const* bus = canvas_.bus_near(point))
            from_ = *bus;
        else
            emit canvas_.hint("Start on a bus.");
    }

    void move(QPointF point) override { pointer_ = point; }
    void leave() override { pointer_.reset(); }

    void release(QPointF point) override {
        auto const* to = canvas_.bus_near(point);
        if (!from_ || (to && to->bus == from_->bus))
            return;
        std::string const from = from_->bus;
        from_.reset();
        auto const* start = find_by_id(canvas_.document().project().buses, from);
        if (start && to)
            join_buses(canvas_, part_, from, std::string{to->bus});
        else if (start)
            extend(*start, canvas_.in_project(spot_for_bus(canvas_, point)));
    }

    void paint(QPainter& painter) const override {
        if (!pointer_)
            return;
        auto const* to = canvas_.bus_near(*pointer_);
        QPointF const end = canvas_.viewport().to_view(to ? to->centre : spot_for_bus(canvas_, *pointer_));
        if (from_)
            draw_rubber_line(painter, canvas_.viewport().to_view(from_->centre), end);
        if (to)
            mark_target(painter, canvas_, *to);
        else if (from_)
            draw_ghost(painter, canvas_, Part::bus, end);
    }

private:
    void extend(Bus const& start, QPointF spot) {
        std::string const from = start.id;
        double const stepped_kv = start.kv > 40 || start.kv < 1 ? 11 : 0.4;
        double const kv = part_ == Part::transformer ? stepped_kv : start.kv;
        canvas_.document().edit("Add " + name_of(part_).toLower(), [&](Edit& edit) {
            ElementRef const bus = add_bus(edit, spot.x(), spot.y(), kv);
            canvas_.document().select_after_edit({add_connection(edit, part_, from, bus.id, Switch::none)});
        });
    }

    Canvas& canvas_;
    Part part_;
    std::optional<Shape> from_;
    std::optional<QPointF> pointer_;
};

/// Places buses anywhere, and equipment on buses. With the bus tool, a drag from a bus draws a line.
class PlaceTool : public Tool {
public:
    PlaceTool(Canvas& canvas, Part part) : canvas_{canvas}, part_{part} {}

    QString hint() const override {
        return part_ == Part::bus ? "Click to place a bus, and drag from a bus for a line. Esc ends."
                                  : "Click the bus to connect it to. Esc ends.";
    }

    void press(QPointF point, Qt::KeyboardModifiers modifiers) override {
        if (part_ == Part::bus && canvas_.bus_near(point))
            line_.emplace(canvas_, Part::line).press(point, modifiers);
        else
            drop(point);
    }

    void move(QPointF point) override {
        pointer_ = point;
        if (line_)
            line_->move(point);
    }

    void release(QPointF point) override {
        if (line_)
            line_->release(point);
        line_.reset();
    }

    void leave() override { pointer_.reset(); }

    bool drop(QPointF point) override {
        Document& document = canvas_.document();
        auto const* bus = canvas_.bus_near(point);
        if ((part_ == Part::bus) == (bus != nullptr)) {
            emit canvas_.hint(bus ? "There is a bus here already."
                                  : "Equipment connects to a bus: click one.");
            return false;
        }
        QPointF const spot = canvas_.in_project(spot_for_bus(canvas_, point));
        return document.edit("Add " + (part_ == Part::pv ? name_of(part_) : name_of(part_).toLower()),
                             [&](Edit& edit) {
                                 document.select_after_edit({bus ? add_equipment(edit, part_, bus->bus)
                                                                 : add_bus(edit, spot.x(), spot.y())});
                             });
    }

    void paint(QPainter& painter) const override {
        if (line_) {
            line_->paint(painter);
        } else if (pointer_) {
            auto const* bus = canvas_.bus_near(*pointer_);
            if (bus)
                mark_target(painter, canvas_, *bus);
            if (part_ != Part::bus)
                draw_ghost(painter, canvas_, part_, *pointer_ + QPointF{18, -18});
            else if (!bus)
                draw_ghost(painter, canvas_, part_,
                           canvas_.viewport().to_view(spot_for_bus(canvas_, *pointer_)));
        }
    }

private:
    Canvas& canvas_;
    Part part_;
    std::optional<QPointF> pointer_;
    std::optional<ConnectTool> line_;
};

} // namespace

std::unique_ptr<Tool> make_tool(Canvas& canvas, std::optional<Part> part) {
    if (!part)
        return std::make_unique<SelectTool>(canvas);
    if (*part == Part::line || *part == Part::transformer)
        return std::make_unique<ConnectTool>(canvas, *part);
    return std::make_unique<PlaceTool>(canvas, *part);
}

} // namespace islet::ui
