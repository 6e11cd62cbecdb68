#pragma once

#include "ui/canvas/diagram.hpp"

namespace islet::ui {

struct BuiltShapes {
    std::vector<Shape> shapes, ghosts;
};

/// Places every symbol and routes every wire. The arguments are those of a Diagram.
BuiltShapes build_shapes(Project const& project, double scale, Displacement const& displacement,
                         Layers layers, Project const& proposed);

/// From a road node to the truck in this place beside it.
QPointF parking_offset(int place);

} // namespace islet::ui
