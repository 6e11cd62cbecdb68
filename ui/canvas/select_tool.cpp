#include "ui/canvas/bend_drag.hpp"
#include "ui/canvas/canvas.hpp"
#include "ui/canvas/tool_actions.hpp"
#include "ui/canvas/tools.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/theme.hpp"

#include <set>
#include <utility>

namespace islet::ui {
namespace {

constexpr double least_drag_px = 5;

bool is_drag(QPointF from, QPointF to) {
    return (to - from).manhattanLength() >= least_drag_px;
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

} // namespace

std::unique_ptr<Tool> make_select_tool(Canvas& canvas) {
    return std::make_unique<SelectTool>(canvas);
}

} // namespace islet::ui
