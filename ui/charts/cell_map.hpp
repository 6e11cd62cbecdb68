#pragma once

#include <qcustomplot.h>

namespace islet::ui {

/// A colour map that stays a vector drawing on paper, where the library's becomes a bitmap.
class CellMap : public QCPColorMap {
public:
    CellMap(QCPAxis* across, QCPAxis* up);

protected:
    void draw(QCPPainter* painter) override;
};

} // namespace islet::ui
