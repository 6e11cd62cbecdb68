#include "ui/canvas/overview.hpp"

#include "ui/canvas/canvas.hpp"
#include "ui/style/theme.hpp"

#include <QMouseEvent>
#include <QPainter>

namespace islet::ui {

Overview::Overview(Canvas& canvas) : QWidget{&canvas}, canvas_{canvas} {
    setObjectName("overview");
    setAccessibleName("Overview map");
    setAttribute(Qt::WA_OpaquePaintEvent);
    setCursor(Qt::PointingHandCursor);
    resize(168, 126);
    hide();
    outdate_.setSingleShot(true);
    outdate_.setInterval(300);
    connect(&outdate_, &QTimer::timeout, this, [this] {
        map_ = {};
        update();
    });
}

void Overview::allow(bool is_allowed) {
    is_allowed_ = is_allowed;
    follow_view();
}

QRectF Overview::seen() const {
    return {canvas_.viewport().to_drawing({}),
            canvas_.viewport().to_drawing(QRectF{canvas_.rect()}.bottomRight())};
}

void Overview::follow_view() {
    QRectF const& whole = canvas_.diagram().bounds();
    move(canvas_.width() - width() - 10, canvas_.height() - height() - 10);
    setVisible(is_allowed_ && (is_held_ || (!whole.isEmpty() && !seen().contains(whole))));
    update();
}

void Overview::follow_drawing() {
    if (isVisible())
        outdate_.start();
    else
        map_ = {};
    follow_view();
}

void Overview::changeEvent(QEvent* /*event*/) {
    map_ = {};
}

void Overview::draw_map() {
    viewport_ = Viewport::fitting(canvas_.diagram().bounds(), rect().adjusted(8, 8, -8, -8), 1);
    map_ = QPixmap{size() * devicePixelRatioF()};
    map_.setDevicePixelRatio(devicePixelRatioF());
    map_.fill(theme().window);
    QList<QLineF> strokes;
    for (auto const& shape : canvas_.diagram().shapes()) {
        for (qsizetype i = 1; shape.is_link() && i < shape.route.size(); ++i)
            strokes.emplace_back(viewport_.to_view(shape.route[i - 1]), viewport_.to_view(shape.route[i]));
        if (QPointF const half{0, bar_half_height}; shape.part == Part::bus)
            strokes.emplace_back(viewport_.to_view(shape.centre - half),
                                 viewport_.to_view(shape.centre + half));
    }
    QPainter painter{&map_};
    painter.setPen({theme().muted, 0});
    painter.drawLines(strokes);
}

void Overview::paintEvent(QPaintEvent* /*event*/) {
    if (map_.isNull())
        draw_map();
    QPainter painter{this};
    painter.drawPixmap(0, 0, map_);
    QColor tint = theme().accent;
    tint.setAlpha(45);
    painter.setPen(theme().accent);
    painter.setBrush(tint);
    painter.drawRect(
        QRectF{viewport_.to_view(seen().topLeft()), viewport_.to_view(seen().bottomRight())}.adjusted(-1, -1,
                                                                                                      1, 1) &
        QRectF{rect()});
    painter.setPen(theme().border);
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(rect().adjusted(0, 0, -1, -1));
}

void Overview::mousePressEvent(QMouseEvent* event) {
    is_held_ = true;
    mouseMoveEvent(event);
}

void Overview::mouseMoveEvent(QMouseEvent* event) {
    if (is_held_)
        canvas_.pan_by(QRectF{canvas_.rect()}.center() -
                       canvas_.viewport().to_view(viewport_.to_drawing(event->position())));
}

void Overview::mouseReleaseEvent(QMouseEvent* /*event*/) {
    is_held_ = false;
    follow_view();
}

} // namespace islet::ui
