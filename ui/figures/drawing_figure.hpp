#pragma once

#include "results/result.hpp"
#include "ui/figures/figure.hpp"

namespace islet::ui {

/// The one-line diagram on white, coloured by a result's period if there is one.
struct DrawingSubject {
    Project const& project;
    Result const* result = nullptr;
    int period = 0;
    bool shows_bus_map = false;
    bool is_current = true;
};

/// At the size at which every label has room.
Figure whole_drawing(DrawingSubject const& subject);

/// The whole drawing within a page's room, followed by enlarged parts where that is too small to read and
/// a few pages are enough.
std::vector<Figure> drawing_in_pages(DrawingSubject const& subject, QSize room);

} // namespace islet::ui
