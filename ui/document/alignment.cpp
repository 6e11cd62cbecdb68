#include "ui/document/alignment.hpp"

#include "ui/document/references.hpp"

#include <cmath>

namespace islet::ui {
namespace {

struct Movable {
    Located place;
    QPointF from, to;
};

void spread_evenly(std::vector<Movable>& nodes, bool across, double grid_step) {
    auto const along = [across](QPointF& point) -> double& { return across ? point.rx() : point.ry(); };
    std::ranges::stable_sort(
        nodes, {}, [across](Movable const& node) { return across ? node.from.x() : node.from.y(); });
    double const first = along(nodes.front().from),
                 pitch = (along(nodes.back().from) - first) / static_cast<double>(nodes.size() - 1);
    // Whole steps of the grid keep the lines square.
    for (std::size_t index = 0; index < nodes.size(); ++index)
        along(nodes[index].to) =
            first + static_cast<double>(index) * grid_step * std::round(pitch / grid_step);
}

} // namespace

void shift_nodes(Edit& edit, std::map<ElementRef, QPointF> const& shifts) {
    Project const& project = edit.project();
    auto const shift = [&](Located const& place, QPointF offset) {
        edit.modify(*place.list, place.index, [&](Element& element) {
            element.x = element.x.value_or(0) + offset.x();
            element.y = element.y.value_or(0) + offset.y();
        });
    };
    std::vector<ElementRef> nodes;
    nodes.reserve(shifts.size());
    for (auto const& [node, offset] : shifts)
        nodes.push_back(node);
    for (auto const& place : locate(project, nodes))
        shift(place, shifts.at({place.list->key, place.in(project).id}));
    for (auto const& list : element_lists()) {
        Field const* bus = list.placement == Placement::attached ? find_field(list.fields, "bus") : nullptr;
        for (std::size_t index = 0; bus && index < list.size(project); ++index)
            if (Element const& unit = list.at(project, index); unit.x && unit.y)
                if (auto const found = shifts.find(target_of(*bus, unit).value_or(ElementRef{}));
                    found != shifts.end())
                    shift({&list, index}, found->second);
    }
}

void align(Edit& edit, std::vector<ElementRef> const& elements, Alignment how, double grid_step) {
    Project const& project = edit.project();
    auto const is_free = [](ElementList const& list) {
        return list.placement == Placement::node || list.key == "annotations";
    };
    auto const position = [](Element const& element) {
        return QPointF{element.x.value_or(0), element.y.value_or(0)};
    };
    std::vector<Movable> nodes;
    for (auto const& place : locate(project, elements))
        if (is_free(*place.list))
            nodes.push_back({place, position(place.in(project)), position(place.in(project))});
    bool const spreads = how == Alignment::evenly_across || how == Alignment::evenly_down;
    if (std::size_t const least = spreads ? 3 : (how == Alignment::on_the_grid ? 1 : 2); nodes.size() < least)
        throw InputError{"Select at least " + std::to_string(least) +
                         " of the buses, stations or annotations first."};
    auto const leader = std::ranges::find_if(elements, [&](ElementRef const& each) {
        return is_free(list_of(each.list)) && find_element(project, each);
    });
    QPointF const first = position(*find_element(project, *leader));
    if (spreads)
        spread_evenly(nodes, how == Alignment::evenly_across, grid_step);
    std::map<ElementRef, QPointF> shifts;
    for (auto& [place, from, to] : nodes) {
        if (how == Alignment::on_the_grid)
            to = grid_step * QPointF{std::round(from.x() / grid_step), std::round(from.y() / grid_step)};
        else if (!spreads)
            to = how == Alignment::in_a_row ? QPointF{from.x(), first.y()} : QPointF{first.x(), from.y()};
        shifts[{place.list->key, place.in(project).id}] = to - from;
    }
    shift_nodes(edit, shifts);
}

} // namespace islet::ui
