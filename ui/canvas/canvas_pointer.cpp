#include "ui/canvas/canvas.hpp"
#include "ui/canvas/tools.hpp"
#include "ui/style/qt_text.hpp"

#include <QMimeData>
#include <QMouseEvent>
#include <QToolTip>

#include <cmath>

namespace islet::ui {

bool Canvas::event(QEvent* event) {
    if (event->type() == QEvent::PaletteChange)
        overlay_.reset();
    if (event->type() != QEvent::ToolTip)
        return QWidget::event(event);
    auto const* help = static_cast<QHelpEvent*>(event);
    QString text;
    if (auto const* shape = shape_under(help->pos())) {
        auto const* shown = overlay();
        auto const* road =
            shape->part == Part::road ? find_by_id(document_.project().roads, shape->element.id) : nullptr;
        text = qs(describe(shape->element)) + (road ? QString{", %1 min"}.arg(road->travel_min) : "") +
               (shown ? shown->details(*shape) : "");
        for (auto const& problem : document_.problems())
            if (problem.element == shape->element)
                text += "\n" + qs(problem.text);
    }
    QToolTip::showText(help->globalPos(), text.isEmpty() ? text : as_tooltip(text), this);
    return true;
}

void Canvas::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::MiddleButton)
        pan_grip_ = event->position();
    else if (event->button() == Qt::LeftButton &&
             (part_ || shape_under(event->position()) || !plans_.press(event->position(), viewport_)))
        tool_->press(event->position(), event->modifiers());
    update();
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
    if (pan_grip_) {
        pan_by(event->position() - *pan_grip_);
        pan_grip_ = event->position();
    } else if (!plans_.move(viewport_.to_drawing(event->position()))) {
        tool_->move(event->position());
    }
    if (part_ || event->buttons() != Qt::NoButton)
        update();
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() == Qt::MiddleButton)
        pan_grip_.reset();
    else if (event->button() == Qt::LeftButton && !plans_.release())
        tool_->release(event->position());
    update();
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
    if (part_)
        return;
    if (shape_under(event->position()))
        emit properties_requested();
    else
        fit();
}

void Canvas::leaveEvent(QEvent* /*event*/) {
    tool_->leave();
    update();
}

void Canvas::wheelEvent(QWheelEvent* event) {
    zoom_by(std::pow(1.2, event->angleDelta().y() / 120.0), event->position());
}

void Canvas::dragEnterEvent(QDragEnterEvent* event) {
    if (!event->mimeData()->hasFormat(part_mime_type))
        return;
    use_tool(static_cast<Part>(event->mimeData()->data(part_mime_type).toInt()));
    event->acceptProposedAction();
}

void Canvas::dragMoveEvent(QDragMoveEvent* event) {
    tool_->move(event->position());
    event->acceptProposedAction();
    update();
}

void Canvas::dragLeaveEvent(QDragLeaveEvent* /*event*/) {
    use_tool(std::nullopt);
}

void Canvas::dropEvent(QDropEvent* event) {
    event->acceptProposedAction();
    setFocus();
    if (tool_->drop(event->position()))
        use_tool(std::nullopt);
}

} // namespace islet::ui
