#include "ui/canvas/canvas.hpp"
#include "ui/canvas/tools.hpp"
#include "ui/style/qt_text.hpp"

#include <QKeyEvent>

namespace islet::ui {

Shape const* Canvas::selected_shape() const {
    return document_.selection().empty() ? nullptr : diagram_.find(document_.selection().back());
}

void Canvas::select_toward(QPointF direction, bool extends) {
    Shape const *from = selected_shape(), *best = nullptr;
    QPointF const start = from ? from->centre : viewport_.to_drawing(QRectF{rect()}.center());
    double least = 0;
    for (auto const& shape : diagram_.shapes()) {
        QPointF const way = shape.centre - start;
        double const ahead = QPointF::dotProduct(way, direction),
                     aside = std::abs(way.x() * direction.y() - way.y() * direction.x());
        if (double const cost = std::abs(ahead) + 3 * aside;
            (from ? ahead > 0.5 : shape.part == Part::bus) && (!best || cost < least)) {
            least = cost;
            best = &shape;
        }
    }
    if (!best)
        return;
    ElementRef const element = best->element;
    Selection selection = extends ? document_.selection() : Selection{};
    std::erase(selection, element);
    selection.push_back(element);
    document_.select(std::move(selection));
    reveal(element);
    emit hint(qs(describe(element)));
}

void Canvas::keyPressEvent(QKeyEvent* event) {
    static std::map<int, QPointF> const arrows{
        {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
    auto const arrow = arrows.find(event->key());
    bool const is_shifted = event->modifiers().testFlag(Qt::ShiftModifier);
    if (event->key() == Qt::Key_Escape) {
        if (!part_)
            document_.select({});
        use_tool(std::nullopt);
    } else if (event->key() == Qt::Key_Backspace) {
        delete_selection();
    } else if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) {
        tool_->enter();
        if (!document_.selection().empty())
            reveal(document_.selection().back());
    } else if (arrow == arrows.end()) {
        QWidget::keyPressEvent(event);
    } else if (event->modifiers().testFlag(Qt::ControlModifier)) {
        select_toward(arrow->second, is_shifted);
    } else if (document_.selection().empty()) {
        pan_by(-60 * arrow->second);
    } else {
        move_elements({document_.selection(), (is_shifted ? 8 : 1) * grid_step * arrow->second});
    }
}

} // namespace islet::ui
