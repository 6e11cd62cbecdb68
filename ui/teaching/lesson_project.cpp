#include "ui/teaching/lesson_project.hpp"

#include "io/project_json.hpp"
#include "ui/style/qt_text.hpp"

#include <QFile>

namespace islet::ui {

Project project_of(Lesson const& lesson) {
    QFile file{":/examples/lessons/" + qs(lesson.key) + ".json"};
    file.open(QIODevice::ReadOnly);
    return read_project_json(file.readAll().toStdString());
}

} // namespace islet::ui
