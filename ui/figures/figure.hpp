#pragma once

#include <QPicture>
#include <functional>

class QCPPainter;
class QWidget;

namespace islet::ui {

/// A vector drawing, in pixels of 96 to the inch.
struct Figure {
    QPicture picture;
    QSize size;

    static Figure record(QSize size, std::function<void(QCPPainter&)> const& paint);

    /// Stretched over `area`.
    void paint(QPainter& painter, QRectF const& area) const;
    QImage image(double scale) const;
    QByteArray svg() const;
    /// As .png, .svg or .pdf, by the extension. Throws an InputError.
    void save(QString const& file) const;
};

inline constexpr int paper_dpi = 96;
inline constexpr char const* figure_filters = "Picture (*.png);;Vector drawing (*.svg);;PDF (*.pdf)";

} // namespace islet::ui
