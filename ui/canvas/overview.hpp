#pragma once

#include "ui/canvas/diagram_painter.hpp"

#include <QTimer>
#include <QWidget>

namespace islet::ui {

class Canvas;

/// A small map in the canvas's corner while part of the drawing is out of sight. Pressing it goes there.
class Overview : public QWidget {
public:
    explicit Overview(Canvas& canvas);

    void allow(bool is_allowed);
    void follow_view();
    void follow_drawing();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    QRectF seen() const;
    void draw_map();

    Canvas& canvas_;
    bool is_allowed_ = true, is_held_ = false;
    /// Null when it is due to be drawn.
    QPixmap map_;
    Viewport viewport_;
    /// The map waits for a pause in the editing.
    QTimer outdate_;
};

} // namespace islet::ui
