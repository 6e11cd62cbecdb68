#pragma once

#include "model/elements.hpp"
#include "results/page.hpp"

#include <QString>

namespace islet::ui {

/// What the palette offers, and what a symbol on the drawing can be.
enum class Part {
    bus,
    line,
    transformer,
    grid,
    load,
    flexible_load,
    dump_load,
    generator,
    pv,
    wind,
    battery,
    site,
    compensator,
    shunt,
    soft_open_point,
    converter,
    annotation,
    road_node,
    road,
    truck
};

enum class Stance {
    /// It is a node or a link, or it is not on a bus.
    apart,
    /// Sources stand above their bus, and consumers hang below.
    above,
    below,
    /// Below, and read in kvar.
    reactive
};

struct PartInfo {
    Part part;
    char const *list, *name;
    /// Its shortcut in the palette, and what the palette says of it; none if it is not there.
    char key;
    char const* purpose;
    Stance stance = Stance::apart;
    Tone tone = Tone::neutral;
};

/// In the palette's order.
std::vector<PartInfo> const& part_table();
PartInfo const& info_of(Part part);
QString name_of(Part part);
Part part_of(ElementRef const& reference, Element const& element);

} // namespace islet::ui
