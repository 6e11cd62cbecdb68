#pragma once

#include "model/problem.hpp"

#include <QIcon>

#include <functional>

namespace islet::ui {

struct Theme;

/// An icon that is drawn afresh at each size, in the theme of the moment, on a 24 by 24 square.
QIcon painted_icon(std::function<void(QPainter&)> paint);

/// One of resources/icons, in a colour of the theme; by default that of text.
QIcon icon(char const* name, QColor Theme::*colour = nullptr);

QIcon icon_of(Severity severity);

} // namespace islet::ui
