#pragma once

#include "teaching/lesson.hpp"
#include "ui/document/document.hpp"

#include <QScrollArea>

class QLabel;
class QVBoxLayout;

namespace islet::ui {

/// A lesson's steps, each with a button that does it, and its questions, answered from the current runs.
class LessonPanel : public QScrollArea {
    Q_OBJECT
public:
    explicit LessonPanel(Document& document);

    void show_lesson(Lesson const& lesson);

signals:
    void step_requested(islet::LessonStep const& step);
    void next_requested(islet::Lesson const& lesson);

private:
    void add_step(QVBoxLayout& column, LessonStep const& step, int number);
    void add_question(QVBoxLayout& column, LessonQuestion const& question, int number);
    /// With no figure typed, shows the answer.
    void judge(LessonQuestion const& question, std::optional<QString> const& typed, QLabel& feedback) const;

    Document& document_;
};

} // namespace islet::ui
