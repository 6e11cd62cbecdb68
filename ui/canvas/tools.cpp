#include "ui/canvas/tools.hpp"

#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/canvas.hpp"
#include "ui/canvas/symbols.hpp"
#include "ui/canvas/tool_actions.hpp"
#include "ui/document/operations.hpp"

namespace islet::ui {
namespace {

/// What a part is attached to.
Part anchor_of(Part part) {
    return part == Part::road || part == Part::truck ? Part::road_node : Part::bus;
}

void draw_ghost(QPainter& painter, Canvas const& canvas, Part part, QPointF at) {
    painter.save();
    painter.setOpacity(0.6);
    painter.translate(at);
    painter.scale(std::max(canvas.viewport().zoom, 0.7), std::max(canvas.viewport().zoom, 0.7));
    draw_symbol(painter, part, colour_of(part));
    painter.restore();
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
        return make_select_tool(canvas);
    if (Shape{.part = *part}.is_link())
        return std::make_unique<ConnectTool>(canvas, *part);
    return std::make_unique<PlaceTool>(canvas, *part);
}

} // namespace islet::ui
