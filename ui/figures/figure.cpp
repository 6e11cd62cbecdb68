#include "ui/figures/figure.hpp"

#include "io/text_file.hpp"
#include "io/xml.hpp"
#include "model/problem.hpp"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <qcustomplot.h>

namespace islet::ui {
namespace {

constexpr double most_picture_pixels = 40e6;

QByteArray pdf_of(Figure const& figure) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer{&buffer};
    writer.setResolution(paper_dpi);
    writer.setCreator("Islet");
    writer.setPageSize(
        QPageSize{QSizeF{figure.size} * 72 / paper_dpi, QPageSize::Point, {}, QPageSize::ExactMatch});
    writer.setPageMargins({});
    QPainter painter{&writer};
    figure.paint(painter, {{}, figure.size});
    painter.end();
    return buffer.data();
}

} // namespace

Figure Figure::record(QSize size, std::function<void(QCPPainter&)> const& paint) {
    Figure figure{QPicture{}, size};
    QCPPainter painter{&figure.picture};
    painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNoCaching | QCPPainter::pmNonCosmetic);
    paint(painter);
    painter.end();
    return figure;
}

void Figure::paint(QPainter& painter, QRectF const& area) const {
    painter.save();
    painter.translate(area.topLeft());
    // Playing a picture scales it by the device's resolution over the screen's.
    double const undone = static_cast<double>(picture.logicalDpiX()) / painter.device()->logicalDpiX();
    painter.scale(undone * area.width() / size.width(), undone * area.height() / size.height());
    painter.drawPicture(0, 0, picture);
    painter.restore();
}

QImage Figure::image(double scale) const {
    scale = std::min(scale, std::sqrt(most_picture_pixels / size.width() / size.height()));
    QImage made{size * scale, QImage::Format_RGB32};
    made.fill(Qt::white);
    QPainter painter{&made};
    paint(painter, made.rect());
    return made;
}

QByteArray Figure::svg() const {
    QBuffer buffer;
    QSvgGenerator generator;
    generator.setOutputDevice(&buffer);
    generator.setResolution(paper_dpi);
    generator.setSize(size);
    generator.setViewBox(QRect{{}, size});
    generator.setTitle("Islet");
    generator.setDescription(" ");
    QPainter painter{&generator};
    paint(painter, {{}, size});
    painter.end();
    return QByteArray::fromStdString(fit_for_xml(buffer.data().toStdString()));
}

void Figure::save(QString const& file) const {
    Path const path = path_from(file.toStdString());
    QBuffer buffer;
    if (extension_of(path) == ".pdf")
        buffer.setData(pdf_of(*this));
    else if (extension_of(path) == ".svg")
        buffer.setData(svg());
    else if (extension_of(path) != ".png" || !image(2).save(&buffer, "PNG"))
        throw InputError{"Give it a name that ends in .png, .svg or .pdf."};
    write_text_file(path, {buffer.data().constData(), static_cast<std::size_t>(buffer.size())});
}

} // namespace islet::ui
