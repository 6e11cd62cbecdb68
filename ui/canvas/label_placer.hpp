#pragma once

#include <QRect>

#include <optional>
#include <span>
#include <vector>

namespace islet::ui {

/// Keeps track of which parts of the view are taken, so that labels cover neither each other nor the drawing.
class LabelPlacer {
public:
    explicit LabelPlacer(QRect const& view);

    void take(QRectF const& area);
    void take_line(QPointF from, QPointF to);
    /// Takes and returns the first candidate that is free.
    std::optional<QRectF> place(std::span<QRectF const> candidates);

private:
    QRect cells_of(QRectF const& area) const;

    QRect view_;
    int columns_, rows_;
    std::vector<bool> taken_;
};

} // namespace islet::ui
