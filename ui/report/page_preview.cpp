#include "ui/report/page_preview.hpp"

#include "ui/style/theme.hpp"

#include <QPainter>
#include <QScrollBar>

namespace islet::ui {
namespace {

constexpr double sheet_gap = 14;

} // namespace

PagePreview::PagePreview() {
    setObjectName("report_preview");
    setAccessibleName("Preview");
    setFrameShape(NoFrame);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    verticalScrollBar()->setSingleStep(40);
}

void PagePreview::show_pages(Pages pages, QString note) {
    pages_ = std::move(pages);
    note_ = std::move(note);
    fit_scroll_bar();
    viewport()->update();
}

QSizeF PagePreview::sheet_size() const {
    return pages_.marks.empty() ? QSizeF{}
                                : pages_.size() * std::min(1.25, (viewport()->width() - 2 * sheet_gap) /
                                                                     pages_.size().width());
}

void PagePreview::fit_scroll_bar() {
    double const height =
        sheet_gap + static_cast<double>(pages_.marks.size()) * (sheet_size().height() + sheet_gap);
    verticalScrollBar()->setRange(0, std::max(0, static_cast<int>(height) - viewport()->height()));
    verticalScrollBar()->setPageStep(viewport()->height());
}

void PagePreview::resizeEvent(QResizeEvent* /*event*/) {
    fit_scroll_bar();
}

void PagePreview::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter{viewport()};
    painter.fillRect(viewport()->rect(), theme().border);
    painter.setPen(theme().ink);
    painter.drawText(viewport()->rect().adjusted(40, 0, -40, 0), Qt::AlignCenter | Qt::TextWordWrap, note_);
    QRectF sheet{{(viewport()->width() - sheet_size().width()) / 2, sheet_gap - verticalScrollBar()->value()},
                 sheet_size()};
    for (std::size_t page = 0; page < pages_.marks.size();
         ++page, sheet.translate(0, sheet.height() + sheet_gap)) {
        if (!sheet.intersects(viewport()->rect()))
            continue;
        painter.fillRect(sheet, Qt::white);
        painter.save();
        painter.translate(sheet.topLeft());
        painter.scale(sheet.width() / pages_.size().width(), sheet.width() / pages_.size().width());
        pages_.paint(painter, page);
        painter.restore();
    }
}

} // namespace islet::ui
