#pragma once

#include <QString>

#include <functional>

class QWidget;

namespace islet::ui {

/// Runs file work in a thread while the window keeps painting but takes no input, and rethrows what it
/// throws.
void wait_in_background(QWidget* window, QString const& what, std::function<void()> const& work);

} // namespace islet::ui
