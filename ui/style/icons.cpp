#include "ui/style/icons.hpp"

#include "ui/style/theme.hpp"

#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QSvgRenderer>

namespace islet::ui {
namespace {

constexpr double design_size = 24;

class PaintedIcon : public QIconEngine {
public:
    explicit PaintedIcon(std::function<void(QPainter&)> draw) : draw_{std::move(draw)} {}

    QIconEngine* clone() const override { return new PaintedIcon{draw_}; }

    void paint(QPainter* painter, QRect const& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        double const side = std::min(rect.width(), rect.height());
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->setOpacity(mode == QIcon::Disabled ? 0.3 : 1);
        painter->translate(QRectF{rect}.center() - QPointF{side / 2, side / 2});
        painter->scale(side / design_size, side / design_size);
        draw_(*painter);
        painter->restore();
    }

    QPixmap pixmap(QSize const& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap picture{size};
        picture.fill(Qt::transparent);
        QPainter painter{&picture};
        paint(&painter, picture.rect(), mode, state);
        return picture;
    }

private:
    std::function<void(QPainter&)> draw_;
};

} // namespace

QIcon painted_icon(std::function<void(QPainter&)> paint) {
    return QIcon{new PaintedIcon{std::move(paint)}};
}

QIcon icon(char const* name, QColor Theme::*colour) {
    QFile file{QString{":/icons/%1.svg"}.arg(name)};
    file.open(QIODevice::ReadOnly);
    return painted_icon([source = file.readAll(), colour](QPainter& painter) {
        QByteArray coloured = source;
        QSvgRenderer{
            coloured.replace("currentColor", (colour ? theme().*colour : theme().ink).name().toLatin1())}
            .render(&painter, {0, 0, design_size, design_size});
    });
}

QIcon icon_of(Severity severity) {
    if (severity == Severity::note)
        return icon("note", &Theme::accent);
    return severity == Severity::error ? icon("error", &Theme::danger) : icon("warning", &Theme::caution);
}

} // namespace islet::ui
