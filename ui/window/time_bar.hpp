#pragma once

#include "ui/document/result_cursor.hpp"

#include <QFrame>
#include <QTimer>

class QLabel;
class QSlider;
class QToolButton;

namespace islet::ui {

/// The slider that moves through a result's periods, and plays them.
class TimeBar : public QFrame {
    Q_OBJECT
public:
    explicit TimeBar(ResultCursor& cursor);

    void toggle_playing();

signals:
    void explanation_requested();

private:
    void set_playing(bool playing);
    void follow_result();

    ResultCursor& cursor_;
    QToolButton* play_;
    QSlider* slider_;
    QLabel* time_;
    QTimer player_;
};

} // namespace islet::ui
