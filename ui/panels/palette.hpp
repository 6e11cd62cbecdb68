#pragma once

#include "ui/canvas/canvas.hpp"

namespace islet::ui {

/// The tools of the canvas. Click one and then the drawing, or drag it there.
class Palette : public QWidget {
    Q_OBJECT
public:
    explicit Palette(Canvas& canvas);

signals:
    /// The drawing is wanted.
    void engaged();
};

} // namespace islet::ui
