#include "io/roads/into_project.hpp"
#include "ui/canvas/bend_drag.hpp"
#include "ui/canvas/canvas.hpp"
#include "ui/document/operations.hpp"

#include <QContextMenuEvent>
#include <QMenu>

namespace islet::ui {

void Canvas::contextMenuEvent(QContextMenuEvent* event) {
    if (part_) {
        use_tool(std::nullopt);
        return;
    }
    auto const* under =
        event->reason() == QContextMenuEvent::Keyboard ? selected_shape() : shape_under(event->pos());
    QPoint const at = under && event->reason() == QContextMenuEvent::Keyboard
                          ? viewport_.to_view(under->centre).toPoint()
                          : event->pos();
    QMenu menu{this};
    if (under) {
        add_element_entries(menu, Shape{*under});
    } else {
        menu.addAction("Add an annotation here", this, [this, at] { annotate(at); });
        menu.addAction("Fit to window", this, &Canvas::fit);
        menu.addAction("Arrange automatically", this, &Canvas::arrange);
    }
    menu.addSeparator();
    emit menu_closing(&menu, under != nullptr);
    menu.exec(mapToGlobal(at));
}

void Canvas::add_element_entries(QMenu& menu, Shape const& shape) {
    if (std::ranges::count(document_.selection(), shape.element) == 0)
        document_.select({shape.element});
    menu.addAction("Properties", this, &Canvas::properties_requested);
    auto const offer = [&](QString const& what, char const* key, Value const& value) {
        menu.addAction(what, this, [=, this, element = shape.element] {
            document_.edit(what, [&](Edit& edit) { set_field(edit, element, key, value); });
        });
    };
    if (BendDrag::can_bend(shape)) {
        bool const is_open = shape.switch_state == Switch::open;
        offer(is_open ? "Make normally closed" : "Make normally open", "switch", is_open ? "closed" : "open");
        if (static_cast<Connection const*>(find_element(document_.project(), shape.element))->bends)
            offer("Remove the bends", "bends", {});
    }
    if (shape.part == Part::bus && !document_.project().roads.empty() &&
        std::ranges::count(document_.project().road_nodes, shape.bus, &RoadNode::bus) == 0) {
        menu.addAction("Add a station on the nearest road", this, [this, bus = shape.bus] {
            Project changed = document_.project();
            ElementRef const station = add_station_on_nearest_road(changed, bus);
            document_.edit("Add station", [&](Edit& edit) {
                edit.become(changed);
                document_.select_after_edit({station});
            });
            show_layer(Layer::roads, true);
        });
    }
    if (shape.part != Part::annotation)
        emit menu_opening(&menu, shape.element);
}

void Canvas::annotate(QPointF view_point) {
    QPointF const spot = in_project(snapped(view_point));
    show_layer(Layer::annotations, true);
    document_.edit("Add annotation", [&](Edit& edit) {
        document_.select_after_edit({edit.append(
            "annotations",
            Annotation{{fresh_id(edit.project(), "annotations", "note"), spot.x(), spot.y()}, "Note"})});
    });
    emit properties_requested();
}

} // namespace islet::ui
