#pragma once

#include <QString>

class QWidget;

namespace islet::ui {

/// Asks where to write. `name` has no extension, and each of the `filters` has one: "Picture (*.png)". The
/// answer ends in one of those, and is empty if the user backs out.
QString ask_for_output(QWidget* parent, QString const& title, QString const& name, QString const& filters);

} // namespace islet::ui
