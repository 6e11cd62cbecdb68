#include "ui/report/pages.hpp"

#include "model/text.hpp"
#include "ui/figures/figure.hpp"

#include <QApplication>
#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QTextLayout>

namespace islet::ui {

QSizeF Pages::size() const {
    return paper.size(QPageSize::Inch) * paper_dpi;
}

void Pages::paint(QPainter& painter, std::size_t page) const {
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    for (auto const& mark : marks.at(page))
        mark(painter);
}

QByteArray Pages::pdf() const {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer{&buffer};
    writer.setResolution(paper_dpi);
    writer.setPageSize(paper);
    writer.setPageMargins({});
    writer.setTitle(title);
    writer.setCreator("Islet");
    QPainter painter{&writer};
    for (std::size_t page = 0; page < marks.size(); ++page) {
        if (page > 0)
            writer.newPage();
        paint(painter, page);
    }
    painter.end();
    return buffer.data();
}

QFont TextStyle::font() const {
    QFont made = QApplication::font();
    made.setPixelSize(size_px);
    made.setBold(bold);
    // Hinted widths hold at one scale only, and a ligature would spoil a search for its letters.
    made.setHintingPreference(QFont::PreferNoHinting);
    made.setStyleStrategy(QFont::PreferNoShaping);
    made.setKerning(false);
    return made;
}

double TextStyle::width_of(QString const& text) const {
    return QFontMetricsF{font()}.horizontalAdvance(text);
}

QStringList TextStyle::wrap(QString const& text, double width) const {
    QString plain = text;
    for (QChar& letter : plain)
        letter =
            letter == '\n' ? QChar{QChar::LineSeparator} : (letter.unicode() < ' ' ? QChar{' '} : letter);
    if (!plain.contains(QChar::LineSeparator) && width_of(plain) <= width)
        return {plain};
    QTextLayout layout{plain, font()};
    QTextOption option;
    option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
    option.setUseDesignMetrics(true);
    layout.setTextOption(option);
    QStringList lines;
    layout.beginLayout();
    for (QTextLine line = layout.createLine(); line.isValid(); line = layout.createLine()) {
        line.setLineWidth(width);
        lines.push_back(plain.mid(line.textStart(), line.textLength()).trimmed());
    }
    layout.endLayout();
    return lines;
}

Pages::Mark TextStyle::mark(QStringList const& lines, QRectF const& box, Qt::Alignment alignment) const {
    return [style = *this, lines, box, alignment](QPainter& painter) {
        painter.setFont(style.font());
        painter.setPen(style.colour);
        double baseline = box.top() + 1.04 * style.size_px;
        for (auto const& line : lines) {
            painter.drawText(
                QPointF{alignment == Qt::AlignRight ? box.right() - style.width_of(line) : box.left(),
                        baseline},
                line);
            baseline += style.line_height();
        }
    };
}

PageFlow::PageFlow(QPageSize const& paper)
    : pages_{paper, {}, {{}}}, body_{QRectF{{}, pages_.size()}.adjusted(64, 64, -64, -76)}, y_{body_.top()} {}

void PageFlow::new_page() {
    pages_.marks.emplace_back();
    y_ = body_.top();
}

void PageFlow::keep_together(double height) {
    if (height > rest().height() && !is_at_top())
        new_page();
}

void PageFlow::fill(QRectF const& area, QColor const& colour) {
    add([area, colour](QPainter& painter) { painter.fillRect(area, colour); });
}

void PageFlow::write(QString const& text, TextStyle const& style) {
    QStringList const lines = style.wrap(text, body_.width());
    keep_together(static_cast<double>(std::min<qsizetype>(3, lines.size())) * style.line_height());
    for (auto const& line : lines) {
        keep_together(style.line_height());
        add(style.mark({line}, rest()));
        advance(style.line_height());
    }
}

} // namespace islet::ui
