#pragma once

#include "ui/canvas/canvas.hpp"

#include <QPainter>

// What selecting, connecting and placing share.
namespace islet::ui {

QString action_name(Part part);
void mark_target(QPainter& painter, Canvas const& canvas, Shape const& bus);
void draw_rubber_line(QPainter& painter, QPointF from, QPointF to);
/// Links two buses or road nodes, and asks before it closes a loop.
void join(Canvas& canvas, Part part, std::string const& from, std::string const& to);

} // namespace islet::ui
