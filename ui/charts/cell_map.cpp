#include "ui/charts/cell_map.hpp"

namespace islet::ui {

CellMap::CellMap(QCPAxis* across, QCPAxis* up) : QCPColorMap{across, up} {
    removeFromLegend();
    setInterpolate(false);
}

void CellMap::draw(QCPPainter* painter) {
    if (!painter->modes().testFlag(QCPPainter::pmVectorized)) {
        QCPColorMap::draw(painter);
        return;
    }
    int const columns = mMapData->keySize(), rows = mMapData->valueSize();
    auto const corner = [&](int column, int row) {
        return coordsToPixels(mMapData->keyRange().lower +
                                  (column - 0.5) * mMapData->keyRange().size() / std::max(1, columns - 1),
                              mMapData->valueRange().lower +
                                  (row - 0.5) * mMapData->valueRange().size() / std::max(1, rows - 1));
    };
    // Few enough shades that neighbours merge, and more than the eye tells apart.
    QCPColorGradient shades = mGradient;
    shades.setLevelCount(49);
    std::map<QRgb, QPainterPath> areas;
    std::vector<double> values(columns);
    std::vector<QRgb> colours(columns);
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < columns; ++column)
            values[column] = mMapData->cell(column, row);
        shades.colorize(values.data(), mDataRange, colours.data(), columns);
        for (int first = 0, end = 0; first < columns; first = end) {
            while (end < columns && colours[end] == colours[first])
                ++end;
            // The overlap keeps a viewer from showing seams.
            QRectF const cell = QRectF{corner(first, row), corner(end, row + 1)}.normalized().adjusted(
                                    -0.15, -0.15, 0.15, 0.15) &
                                QRectF{clipRect()};
            if (!cell.isEmpty())
                areas[colours[first]].addRect(cell);
        }
    }
    for (auto& [colour, area] : areas) {
        area.setFillRule(Qt::WindingFill);
        painter->fillPath(area, QColor{colour});
    }
}

} // namespace islet::ui
