#pragma once

#include "model/calendar.hpp"

#include <QString>

class QCPAxis;
class QCPColorGradient;
class QCPColorMap;
class QCPRange;
class QCustomPlot;

namespace islet::ui {

/// The theme's colours and fonts, and numbers that do not depend on the locale.
void style_plot(QCustomPlot& plot);
void style_axis(QCPAxis& axis);

/// Labels an axis that counts hours from the horizon's start with times and dates.
void tick_as_time(QCPAxis& axis, Horizon const& horizon);

/// Labels an axis that counts from 0 with as many of these names as there is room for.
void tick_with_names(QCPAxis& axis, std::vector<std::string> const& names);

void add_colour_scale(QCPColorMap& map, QCPColorGradient const& gradient, QCPRange const& range,
                      QString const& label);

/// From zero, or below, to a little above the highest value.
void fit_heights(QCPAxis& axis, std::vector<double> const& values);

} // namespace islet::ui
