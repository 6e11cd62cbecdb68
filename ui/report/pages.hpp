#pragma once

#include <QColor>
#include <QFont>
#include <QPageSize>
#include <QRectF>
#include <functional>

class QPainter;

namespace islet::ui {

/// Typeset pages, which paint the same on the screen and into a PDF. Lengths are pixels of 96 to the inch.
struct Pages {
    using Mark = std::function<void(QPainter&)>;

    QPageSize paper;
    QString title;
    std::vector<std::vector<Mark>> marks;

    QSizeF size() const;
    void paint(QPainter& painter, std::size_t page) const;
    QByteArray pdf() const;
};

struct TextStyle {
    int size_px = 13;
    bool bold = false;
    QColor colour;

    QFont font() const;
    double line_height() const { return 1.38 * size_px; }
    double width_of(QString const& text) const;
    /// Broken between words, or within one that is too long. Never taken as markup.
    QStringList wrap(QString const& text, double width) const;
    /// Lines from the top of `box` down.
    Pages::Mark mark(QStringList const& lines, QRectF const& box,
                     Qt::Alignment alignment = Qt::AlignLeft) const;
};

/// Fills pages from top to bottom.
class PageFlow {
public:
    explicit PageFlow(QPageSize const& paper);

    Pages& pages() { return pages_; }
    QRectF const& body() const { return body_; }
    /// What is left of the page.
    QRectF rest() const { return body_.adjusted(0, y_ - body_.top(), 0, 0); }
    bool is_at_top() const { return y_ <= body_.top(); }
    std::size_t page() const { return pages_.marks.size() - 1; }

    void new_page();
    /// Turns the page unless this much is left, or it is still empty.
    void keep_together(double height);
    void advance(double height) { y_ += height; }
    /// Nothing at the top of a page.
    void space(double height) { y_ += is_at_top() ? 0 : height; }
    void add(Pages::Mark mark) { pages_.marks.back().push_back(std::move(mark)); }
    void fill(QRectF const& area, QColor const& colour);
    /// Across pages if need be.
    void write(QString const& text, TextStyle const& style);

private:
    Pages pages_;
    QRectF body_;
    double y_;
};

} // namespace islet::ui
