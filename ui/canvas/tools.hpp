#pragma once

#include "ui/document/starters.hpp"

#include <QPainter>

namespace islet::ui {

class Canvas;

/// Turns gestures into edits, and previews them until they end. Points are in the view's pixels. Replacing a
/// tool cancels its gesture.
class Tool {
public:
    virtual ~Tool() = default;

    virtual QString hint() const = 0;
    virtual void press(QPointF point, Qt::KeyboardModifiers modifiers) = 0;
    virtual void move(QPointF point) = 0;
    virtual void release(QPointF /*point*/) {}
    virtual void leave() {}
    /// The project has changed, so what the gesture holds may be gone.
    virtual void cancel() {}
    /// The keyboard's click, which acts on the selection.
    virtual void enter() = 0;
    /// The end of a drag from the palette. Returns whether that placed something.
    virtual bool drop(QPointF /*point*/) { return false; }
    virtual void paint(QPainter& painter) const = 0;
};

std::unique_ptr<Tool> make_select_tool(Canvas& canvas);
/// With no part, the select tool.
std::unique_ptr<Tool> make_tool(Canvas& canvas, std::optional<Part> part);

} // namespace islet::ui
