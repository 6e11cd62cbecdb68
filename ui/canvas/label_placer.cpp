#include "ui/canvas/label_placer.hpp"

#include <QLineF>

#include <cmath>

namespace islet::ui {
namespace {

constexpr int cell_px = 2;

} // namespace

LabelPlacer::LabelPlacer(QRect const& view)
    : view_{view}, columns_{view.width() / cell_px + 1}, rows_{view.height() / cell_px + 1},
      taken_(static_cast<std::size_t>(columns_) * rows_) {}

QRect LabelPlacer::cells_of(QRectF const& area) const {
    QRectF const inside = area.intersected(view_).translated(-view_.topLeft());
    if (inside.isEmpty())
        return {};
    auto const cell = [](QPointF point) {
        return QPoint{static_cast<int>(point.x()) / cell_px, static_cast<int>(point.y()) / cell_px};
    };
    return {cell(inside.topLeft()), cell(inside.bottomRight())};
}

void LabelPlacer::take(QRectF const& area) {
    QRect const cells = cells_of(area);
    for (int row = cells.top(); row <= cells.bottom(); ++row)
        for (int column = cells.left(); column <= cells.right(); ++column)
            taken_[static_cast<std::size_t>(row) * columns_ + column] = true;
}

void LabelPlacer::take_line(QPointF from, QPointF to) {
    QPointF const half{0.5, 0.5};
    if (from.x() == to.x() || from.y() == to.y()) {
        take(QRectF{from, to}.normalized().adjusted(-0.5, -0.5, 0.5, 0.5));
        return;
    }
    int const steps = static_cast<int>(std::min(2000.0, QLineF{from, to}.length() / cell_px)) + 1;
    for (int step = 0; step <= steps; ++step) {
        QPointF const point = from + (to - from) * step / steps;
        take({point - half, point + half});
    }
}

std::optional<QRectF> LabelPlacer::place(std::span<QRectF const> candidates) {
    for (auto const& candidate : candidates) {
        QRect const cells = cells_of(candidate);
        bool is_free = QRectF{view_}.contains(candidate);
        for (int row = cells.top(); is_free && row <= cells.bottom(); ++row)
            for (int column = cells.left(); is_free && column <= cells.right(); ++column)
                is_free = !taken_[static_cast<std::size_t>(row) * columns_ + column];
        if (is_free) {
            take(candidate.adjusted(-1.5, 0, 1.5, 0));
            return candidate;
        }
    }
    return std::nullopt;
}

} // namespace islet::ui
