#include "ui/panels/palette.hpp"

#include "ui/canvas/symbols.hpp"
#include "ui/style/icons.hpp"

#include <QApplication>
#include <QDrag>
#include <QGridLayout>
#include <QMimeData>
#include <QMouseEvent>
#include <QToolButton>

namespace islet::ui {
namespace {

class PartButton : public QToolButton {
public:
    PartButton(std::optional<Part> part, std::function<void()> before_drag)
        : part_{part}, before_drag_{std::move(before_drag)} {}

protected:
    void mousePressEvent(QMouseEvent* event) override {
        pressed_at_ = event->pos();
        QToolButton::mousePressEvent(event);
    }

    void mouseMoveEvent(QMouseEvent* event) override {
        if (!part_ || !event->buttons().testFlag(Qt::LeftButton) ||
            (event->pos() - pressed_at_).manhattanLength() < QApplication::startDragDistance()) {
            QToolButton::mouseMoveEvent(event);
            return;
        }
        setDown(false);
        before_drag_();
        auto* payload = new QMimeData;
        payload->setData(part_mime_type, QByteArray::number(static_cast<int>(*part_)));
        auto* drag = new QDrag{this};
        drag->setMimeData(payload);
        drag->exec(Qt::CopyAction);
    }

private:
    std::optional<Part> part_;
    std::function<void()> before_drag_;
    QPoint pressed_at_;
};

} // namespace

Palette::Palette(Canvas& canvas) {
    constexpr int columns = 3;
    auto* grid = new QGridLayout{this};
    grid->setContentsMargins(4, 0, 4, 4);
    grid->setSpacing(1);
    QFont small = font();
    small.setPointSizeF(small.pointSizeF() * 0.88);
    int index = 0;
    std::vector<std::tuple<std::optional<Part>, int, char const*>> entries{
        {std::nullopt, 'V', "Select, move and pan"}};
    for (auto const& info : part_table())
        if (info.purpose)
            entries.emplace_back(info.part, info.key, info.purpose);
    for (auto const& [part, key, purpose] : entries) {
        auto* button = new PartButton{part, [this] { emit engaged(); }};
        QString const name = part ? name_of(*part) : "Select";
        button->setObjectName("tool_" + name.toLower().replace(' ', '_'));
        button->setProperty("role", "tool");
        button->setText(part == Part::soft_open_point ? "Soft point"
                                                      : (part == Part::flexible_load ? "Flexible" : name));
        button->setFont(small);
        button->setIcon(part ? icon_of(*part) : icon("select"));
        button->setIconSize({20, 20});
        button->setToolTip(QString{"%1 (%2)"}.arg(purpose, QKeySequence{key}.toString()));
        button->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        button->setMinimumWidth(QFontMetrics{small}.horizontalAdvance("Transformer") + 6);
        button->setCheckable(true);
        button->setAutoExclusive(true);
        button->setChecked(!part);
        grid->addWidget(button, index / columns, index % columns);
        ++index;

        connect(button, &QToolButton::clicked, this, [this, &canvas, part = part] {
            emit engaged();
            canvas.use_tool(part);
            canvas.setFocus();
        });
        connect(&canvas, &Canvas::tool_changed, button, [button, part = part](std::optional<Part> current) {
            if (current == part)
                button->setChecked(true);
        });
        canvas.addAction(name, QKeySequence{key}, button, &QToolButton::click)
            ->setShortcutContext(Qt::WidgetShortcut);
    }
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
}

} // namespace islet::ui
