#include "ui/canvas/auto_layout.hpp"

#include <array>
#include <cmath>
#include <ranges>
#include <span>
#include <unordered_map>
#include <utility>

namespace islet::ui {
namespace {

constexpr int lone_buses_a_row = 10;
constexpr double tallest_plain_tree = 20 * row_pitch;

struct Node {
    std::vector<int> neighbours, children;
    bool reached = false;
    /// Buses on the longest path from here, this one included.
    int length = 1;
    int column = 0, row = 0;
    /// Columns from its parent.
    int step = 1;
    /// Of the first bus of a chain: about how much room the chain takes with all its laterals.
    int width = 1, height = 1;
};

class Layout {
public:
    explicit Layout(Project const& project) : nodes_(project.buses.size()) {
        for (int index = 0; index < std::ssize(project.buses); ++index) {
            nodes_[index].reached = project.buses[index].x && project.buses[index].y;
            if (!nodes_[index].reached)
                numbers_.emplace(project.buses[index].id, index);
        }
        link(project.lines);
        link(project.transformers);
        for (auto const& converter : project.converters)
            link(std::vector{Connection{converter, converter.from, converter.to}});
        place_from(project.grids);
        place_from(project.generators);
        for (int index = 0; index < std::ssize(nodes_); ++index)
            place_tree(index);
    }

    Node const& node(std::size_t bus) const { return nodes_[bus]; }

private:
    template <class C>
    void link(std::vector<C> const& connections) {
        for (auto const& each : connections) {
            auto const from = numbers_.find(each.from), to = numbers_.find(each.to);
            if (each.switch_state != Switch::open && from != numbers_.end() && to != numbers_.end()) {
                nodes_[from->second].neighbours.push_back(to->second);
                nodes_[to->second].neighbours.push_back(from->second);
            }
        }
    }

    template <class E>
    void place_from(std::vector<E> const& sources) {
        for (auto const& source : sources)
            if (auto const bus = numbers_.find(source.bus); bus != numbers_.end())
                place_tree(bus->second);
    }

    /// Returns its buses, each with its longest child first.
    std::vector<int> grow_tree(int root) {
        std::vector<int> order{root};
        nodes_[root].reached = true;
        for (std::size_t next = 0; next < order.size(); ++next) {
            Node& node = nodes_[order[next]];
            for (int const other : node.neighbours) {
                if (!std::exchange(nodes_[other].reached, true)) {

                    node.children.push_back(other);
                    order.push_back(other);
                }
            }
        }
        for (int const bus : order | std::views::reverse) {
            Node& node = nodes_[bus];
            std::ranges::stable_sort(node.children, std::greater{},
                                     [&](int child) { return nodes_[child].length; });
            node.length = node.children.empty() ? 1 : nodes_[node.children.front()].length + 1;
        }
        return order;
    }

    void place_tree(int root) {
        if (nodes_[root].reached)
            return;
        std::vector<int> const buses = grow_tree(root);
        if (buses.size() == 1 && lone_buses_ % lone_buses_a_row != 0) {
            nodes_[root].column = 2 * (lone_buses_++ % lone_buses_a_row);
            nodes_[root].row = next_row_ - 1;
            return;
        }
        lone_buses_ = buses.size() == 1 ? 1 : 0;
        // A bushy tree comes out as a tall strip, so its laterals are then tried side by side too.
        int best_budget = std::numeric_limits<int>::max();
        double least_size = arrange(buses, best_budget);
        for (int budget = least_size > tallest_plain_tree ? static_cast<int>(buses.size()) / 2 : 0;
             budget >= 4; budget = budget * 2 / 3) {
            if (double const size = arrange(buses, budget); size < 0.9 * least_size) {
                least_size = size;
                best_budget = budget;
            }
        }
        arrange(buses, best_budget);
        auto const [top, bottom] = rows_of(buses);
        for (int const bus : buses)
            nodes_[bus].row += next_row_ - top;
        next_row_ += bottom - top + 1;
    }

    std::pair<int, int> rows_of(std::vector<int> const& buses) const {
        auto const [top, bottom] = std::ranges::minmax(buses, {}, [&](int bus) { return nodes_[bus].row; });
        return {nodes_[top].row, nodes_[bottom].row};
    }

    /// Stretches a chain wherever its laterals would stack up more than `budget` rows.
    void stretch_chain(int first, int budget) {
        int column = 0, reach = 0, stacked = 0, tallest = 0;
        for (int bus = first;; bus = nodes_[bus].children.front(), ++column) {
            Node& node = nodes_[bus];
            int rows = 0, columns = 0;
            for (std::size_t index = 1; index < node.children.size(); ++index) {
                rows += nodes_[node.children[index]].height;
                columns = std::max(columns, nodes_[node.children[index]].width);
            }
            node.step = 1;
            if (rows > 0 && stacked > 0 && rows > budget - stacked) {
                node.step += std::max(0, reach - column);
                column += node.step - 1;
                stacked = 0;
            }
            tallest = std::max(tallest, stacked += rows);
            reach = std::max(reach, column + 1 + columns);
            if (node.children.empty())
                break;
        }
        nodes_[first].width = reach;
        nodes_[first].height = tallest + 1;
    }

    /// Places a tree, and returns the height of the landscape view that holds it.
    double arrange(std::vector<int> const& buses, int budget) {
        for (int const bus : buses | std::views::reverse)
            for (std::size_t index = 1; index < nodes_[bus].children.size(); ++index)
                stretch_chain(nodes_[bus].children[index], budget);
        stretch_chain(buses.front(), budget);
        for (int const bus : buses)
            for (int const child : nodes_[bus].children)
                nodes_[child].column = nodes_[bus].column + nodes_[child].step;
        place_chains(buses.front());
        auto const [top, bottom] = rows_of(buses);
        return std::max((bottom - top) * row_pitch, nodes_[buses.front()].width * column_pitch / 1.6);
    }

    /// Laterals are taken from the far end first, so the drop to each one passes only empty space.
    void place_chains(int root) {
        enum Side { below, above, trunk, either };
        std::array<std::vector<int>, 2> skyline;
        skyline.fill(std::vector<int>(nodes_[root].width));
        for (std::vector<std::pair<int, Side>> waiting{{root, trunk}}; !waiting.empty();) {
            auto [bus, side] = waiting.back();
            waiting.pop_back();
            int last = bus;
            while (!nodes_[last].children.empty())
                last = nodes_[last].children.front();
            auto const columns = [&, first = nodes_[bus].column](Side of) {
                return std::span{skyline.at(of)}.subspan(first, nodes_[last].column + 1 - first);
            };
            if (side == either)
                side = std::ranges::max(columns(above)) < std::ranges::max(columns(below)) ? above : below;
            int const distance = side == trunk ? 0 : std::ranges::max(columns(side)) + 1;
            if (side != trunk)
                std::ranges::fill(columns(side), distance);
            for (;; bus = nodes_[bus].children.front()) {
                nodes_[bus].row = side == above ? -distance : distance;
                if (nodes_[bus].children.empty())
                    break;
                for (int const lateral : std::span{nodes_[bus].children}.subspan(1))
                    waiting.emplace_back(lateral, side == trunk ? either : side);
            }
        }
    }

    std::vector<Node> nodes_;
    std::unordered_map<std::string_view, int> numbers_;
    int next_row_ = 0;
    int lone_buses_ = 0;
};

bool is_placed(Element const& element) {
    return element.x && element.y;
}

/// Stations go beside their buses, and each junction settles between the places that its roads lead to.
void lay_out_roads(Project& project) {
    double bottom = 0;
    for (auto const& bus : project.buses)
        bottom = std::max(bottom, bus.y.value_or(0));
    std::unordered_map<std::string_view, RoadNode*> nodes;
    std::unordered_map<std::string_view, int> stations_at;
    std::vector<RoadNode*> loose;
    for (auto& node : project.road_nodes) {
        nodes[node.id] = &node;
        if (is_placed(node))
            continue;
        auto const* bus = node.bus ? find_by_id(project.buses, *node.bus) : nullptr;
        node.x = bus ? bus->x.value_or(0) + station_dx : column_pitch * static_cast<double>(loose.size());
        node.y = bus ? bus->y.value_or(0) + station_dy + 30 * stations_at[bus->id]++ : bottom + row_pitch;
        if (!bus)
            loose.push_back(&node);
    }
    std::unordered_map<RoadNode const*, std::vector<RoadNode const*>> neighbours;
    for (auto const& road : project.roads) {
        if (nodes.contains(road.from) && nodes.contains(road.to)) {
            neighbours[nodes[road.from]].push_back(nodes[road.to]);
            neighbours[nodes[road.to]].push_back(nodes[road.from]);
        }
    }
    // Each keeps a pull toward its own first place beneath the network, so that dead ends do not collapse.
    for (int round = 0; round < 30; ++round) {
        for (std::size_t index = 0; index < loose.size(); ++index) {
            constexpr double pull_x = 0.2, pull_y = 3;
            double x = pull_x * column_pitch * static_cast<double>(index), y = pull_y * (bottom + row_pitch);
            auto const& around = neighbours[loose[index]];
            for (auto const* other : around) {
                x += other->x.value_or(0);
                y += other->y.value_or(0);
            }
            loose[index]->x = 10 * std::round(x / (pull_x + static_cast<double>(around.size())) / 10);
            loose[index]->y = 10 * std::round(y / (pull_y + static_cast<double>(around.size())) / 10);
        }
    }
}

} // namespace

void lay_out(Project& project) {
    std::optional<double> left, bottom;
    for (auto const& bus : project.buses) {
        if (bus.x && bus.y) {
            left = std::min(left.value_or(*bus.x), *bus.x);
            bottom = std::max(bottom.value_or(*bus.y), *bus.y);
        }
    }
    double const top = bottom ? *bottom + row_pitch : 0;
    Layout const layout{project};
    for (std::size_t index = 0; index < project.buses.size(); ++index) {
        if (Bus& bus = project.buses[index]; !bus.x || !bus.y) {
            bus.x = left.value_or(0) + layout.node(index).column * column_pitch;
            bus.y = top + layout.node(index).row * row_pitch;
        }
    }
    lay_out_roads(project);
}

void place_new_nodes(Edit& edit) {
    if (std::ranges::all_of(edit.project().buses, is_placed) &&
        std::ranges::all_of(edit.project().road_nodes, is_placed))
        return;
    Project placed = edit.project();
    lay_out(placed);
    edit.become(placed);
}

} // namespace islet::ui
