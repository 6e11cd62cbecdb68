#pragma once

#include "ui/document/starters.hpp"

#include <QIcon>
#include <QPainter>

// One-line symbols as vectors, centred on the painter's origin.
namespace islet::ui {

QColor colour_of(Part part);

/// `direction` is the way the wire arrives. `level` fills a battery, from 0 to 1.
void draw_symbol(QPainter& painter, Part part, QColor const& colour, QPointF direction = {0, 1},
                 double level = 0.6);

void draw_switch(QPainter& painter, QColor const& colour, bool closed);
void draw_fault(QPainter& painter);

/// A filled arrowhead that points along `direction`.
void draw_arrow(QPainter& painter, QColor const& colour, QPointF direction, double size);

QIcon icon_of(Part part);

} // namespace islet::ui
