#include "ui/window/time_bar.hpp"

#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QHBoxLayout>
#include <QProxyStyle>
#include <QSlider>
#include <QToolButton>

namespace islet::ui {
namespace {

/// A click on the groove goes straight to that time.
class JumpingStyle : public QProxyStyle {
public:
    JumpingStyle() : QProxyStyle{"Fusion"} {}
    int styleHint(StyleHint hint, QStyleOption const* option, QWidget const* widget,
                  QStyleHintReturn* data) const override {
        return hint == SH_Slider_AbsoluteSetButtons ? static_cast<int>(Qt::LeftButton)
                                                    : QProxyStyle::styleHint(hint, option, widget, data);
    }
};

} // namespace

TimeBar::TimeBar(ResultCursor& cursor)
    : cursor_{cursor}, play_{icon_button("play", "Play or pause (Ctrl+Space)")},
      slider_{new QSlider{Qt::Horizontal}}, time_{plain_label({})} {
    setProperty("role", "bar");
    play_->setObjectName("play");
    slider_->setObjectName("time_slider");
    slider_->setAccessibleName("Time");
    auto* style = new JumpingStyle;
    style->setParent(this);
    slider_->setStyle(style);
    enlarge(time_, 1, true);
    time_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    auto* row = new QHBoxLayout{this};
    row->setContentsMargins(8, 3, 12, 3);
    row->addWidget(play_);
    row->addWidget(slider_, 1);
    row->addWidget(time_);
    auto* why = new QToolButton;
    why->setObjectName("why");
    why->setText("Why?");
    why->setToolTip("Why this hour? Its price, what sets it, and the limits that bind (F2)");
    row->addWidget(why);
    connect(why, &QToolButton::clicked, this, &TimeBar::explanation_requested);

    connect(play_, &QToolButton::clicked, this, &TimeBar::toggle_playing);
    connect(slider_, &QSlider::valueChanged, &cursor, &ResultCursor::move_to);
    connect(&cursor, &ResultCursor::result_changed, this, &TimeBar::follow_result);
    connect(&cursor, &ResultCursor::moved, this, [this] {
        slider_->setValue(cursor_.period());
        time_->setText(cursor_.result() ? qs(cursor_.result()->horizon.label(cursor_.period())) : "");
    });
    connect(&player_, &QTimer::timeout, this, [this] {
        cursor_.move_to(cursor_.period() + 1);
        if (cursor_.period() >= slider_->maximum())
            set_playing(false);
    });
    hide();
}

void TimeBar::follow_result() {
    set_playing(false);
    int const periods = cursor_.result() ? cursor_.result()->horizon.periods : 1;
    setVisible(periods > 1);
    QSignalBlocker const quiet{slider_};
    slider_->setRange(0, periods - 1);
    slider_->setPageStep(std::max(1, periods / 12));
    player_.setInterval(std::clamp(9000 / periods, 40, 700));
    if (cursor_.result())
        time_->setMinimumWidth(time_->fontMetrics().horizontalAdvance(
            cursor_.result()->horizon.label(0).size() > 5 ? "28 May 00:00 " : "00:00 "));
}

void TimeBar::set_playing(bool playing) {
    play_->setIcon(icon(playing ? "pause" : "play"));
    if (playing)
        player_.start();
    else
        player_.stop();
}

void TimeBar::toggle_playing() {
    if (!player_.isActive() && cursor_.period() == slider_->maximum())
        cursor_.move_to(0);
    set_playing(!player_.isActive() && isVisible());
}

} // namespace islet::ui
