#pragma once

#include "teaching/lesson.hpp"

#include <QScrollArea>

class QVBoxLayout;

namespace islet::ui {

/// What the studio shows with no project: new, open, import, lessons, recent projects and the examples.
class StartPage : public QScrollArea {
    Q_OBJECT
public:
    StartPage(QAction* new_project, QAction* open, QAction* import);

    void set_recent(QStringList const& files);

signals:
    /// A resource path.
    void example_picked(QString const& file);
    void file_picked(QString const& file);
    void lesson_picked(islet::Lesson const& lesson);

private:
    QWidget* make_gallery();

    QVBoxLayout* recent_;
};

} // namespace islet::ui
