#include "network/topology.hpp"

#include "model/text.hpp"
#include "network/disjoint_sets.hpp"
#include "network/radial/radial_tree.hpp"
#include <map>
#include <ranges>

namespace islet {
namespace {

std::vector<std::vector<int>> branches_by_bus(Circuit const& circuit, std::vector<bool> const& closed) {
    std::vector<std::vector<int>> attached(circuit.bus_count());
    for (int index = 0; index < std::ssize(closed); ++index) {
        if (closed[index]) {
            attached[circuit.branches()[index].from].push_back(index);
            attached[circuit.branches()[index].to].push_back(index);
        }
    }
    return attached;
}

int far_end(Branch const& branch, int bus) {
    return branch.from == bus ? branch.to : branch.from;
}

struct Visit {
    int bus;
    int parent_place;
    int branch;
};

void append_bus(Island& island, RadialTree& tree, Circuit const& circuit, Visit const& visit) {
    double scale = 1;
    Complex impedance;
    Complex end_shunt;
    if (visit.branch >= 0) {
        Branch const& branch = circuit.branches()[visit.branch];
        double const parent_scale = tree.w_scale[visit.parent_place];
        double const ratio2 = branch.ratio * branch.ratio;
        scale = branch.to == visit.bus ? parent_scale / ratio2 : parent_scale * ratio2;
        double const section_scale = branch.to == visit.bus ? scale : parent_scale;
        impedance = branch.impedance / section_scale;
        end_shunt = branch.end_shunt_kva * section_scale;
        tree.shunt_kw[visit.parent_place] += end_shunt.real();
        tree.shunt_kvar[visit.parent_place] += end_shunt.imag();
    }
    Complex const shunt = circuit.shunt_kva(visit.bus) * scale + end_shunt;
    island.buses.push_back(visit.bus);
    island.branches.push_back(visit.branch);
    tree.w_scale.push_back(scale);
    tree.parent.push_back(visit.parent_place);
    tree.r.push_back(impedance.real());
    tree.x.push_back(impedance.imag());
    tree.shunt_kw.push_back(shunt.real());
    tree.shunt_kvar.push_back(shunt.imag());
}

template <class E>
std::vector<E const*> forming_by_size(std::vector<E> const& units, double E::*size_kw) {
    std::vector<E const*> forming;
    for (auto const& unit : units)
        if (unit.grid_forming && unit.*size_kw > 0)
            forming.push_back(&unit);
    std::ranges::stable_sort(forming, [&](E const* a, E const* b) { return a->*size_kw > b->*size_kw; });
    return forming;
}

/// Puts after each source the converters through which it forms further islands, so that those go before
/// any lesser source. Grids stay first.
std::vector<Source> with_converters(Project const& project, Circuit const& circuit,
                                    std::vector<bool> const& closed, std::vector<Source> const& sources) {
    if (project.converters.empty())
        return sources;
    DisjointSets joined{circuit.bus_count()};
    for (std::size_t index = 0; index < closed.size(); ++index)
        if (closed[index])
            joined.join(circuit.branches()[index].from, circuit.branches()[index].to);
    std::multimap<int, Source> beyond;
    for (auto const& converter : project.converters) {
        int const from = circuit.bus(converter.from), to = circuit.bus(converter.to);
        if (converter.grid_forming) {
            beyond.emplace(joined.find(from), Source{ref_of(converter), to});
            beyond.emplace(joined.find(to), Source{ref_of(converter), from});
        }
    }
    std::vector<Source> ordered;
    std::vector<bool> is_formed(circuit.bus_count());
    auto const take = [&](Source const& source) {
        if (int const part = joined.find(source.bus); !is_formed[part]) {
            is_formed[part] = true;
            ordered.push_back(source);
        }
    };
    std::size_t next = 0;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        take(sources[index]);
        for (; next < ordered.size() && (index + 1 == sources.size() || !sources[index + 1].is_grid());
             ++next)
            for (auto [link, end] = beyond.equal_range(joined.find(ordered[next].bus)); link != end; ++link)
                take(link->second);
    }
    return ordered;
}

} // namespace

std::vector<int> const& Island::parents() const {
    return tree->parent;
}

std::vector<double> Island::path_resistances() const {
    std::vector<double> resistances(buses.size());
    for (int place = 1; place < size(); ++place)
        resistances[place] = resistances[tree->parent[place]] + tree->r[place];
    return resistances;
}

std::vector<double> const& Island::w_scale() const {
    return tree->w_scale;
}

int Island::top_of_point(int place) const {
    while (place > 0 && tree->r[place] == 0 && tree->x[place] == 0)
        place = tree->parent[place];
    return place;
}

std::vector<Source> voltage_sources(Project const& project, Circuit const& circuit) {
    auto sources = mapped<Source>(project.grids, [&](auto const& grid) {
        return Source{ref_of(grid), circuit.bus(grid.bus), grid.v_pu};
    });
    for (auto const* unit : forming_by_size(project.generators, &Generator::p_max_kw))
        sources.push_back({{"generators", unit->id}, circuit.bus(unit->bus), unit->v_set_pu.value_or(1)});
    for (auto const* unit : forming_by_size<Battery>(project.batteries, &Battery::discharge_kw))
        sources.push_back({{"batteries", unit->id}, circuit.bus(unit->bus)});
    for (auto const* unit : forming_by_size(project.renewables, &Renewable::rating_kw))
        sources.push_back({{"renewables", unit->id}, circuit.bus(unit->bus)});
    return sources;
}

Topology find_islands(Circuit const& circuit, std::vector<bool> closed, std::vector<Source> const& sources) {
    auto const attached = branches_by_bus(circuit, closed);
    Topology topology{.closed = std::move(closed)};
    topology.island_of.assign(circuit.bus_count(), Topology::dead);
    topology.place_of.assign(circuit.bus_count(), 0);
    for (auto const& source : sources) {
        if (topology.is_live(source.bus))
            continue;
        auto const tree = std::make_shared<RadialTree>();
        Island island{.source = source, .tree = tree};
        for (std::vector<Visit> waiting{{source.bus, -1, -1}}; !waiting.empty();) {
            Visit const visit = waiting.back();
            waiting.pop_back();
            if (topology.is_live(visit.bus))
                continue;
            int const place = island.size();
            topology.island_of[visit.bus] = static_cast<int>(topology.islands.size());
            topology.place_of[visit.bus] = place;
            append_bus(island, *tree, circuit, visit);
            for (int const branch : attached[visit.bus] | std::views::reverse)
                if (branch != visit.branch)
                    waiting.push_back({far_end(circuit.branches()[branch], visit.bus), place, branch});
        }
        topology.islands.push_back(std::move(island));
    }
    return topology;
}

Topology energise(Project const& project, Circuit const& circuit, std::vector<bool> const& closed,
                  std::vector<Source> sources,
                  std::function<bool(SoftOpenPoint const&, int)> const& may_feed) {
    sources = with_converters(project, circuit, closed, sources);
    Topology primary = find_islands(circuit, closed, sources);
    std::size_t const primary_sources = sources.size();
    for (auto const& point : project.soft_open_points) {
        int const from = circuit.bus(point.from), to = circuit.bus(point.to);
        int const fed = primary.is_live(from) ? to : from;
        if (primary.is_live(from) != primary.is_live(to) && point.rating_kva > 0 &&
            (!may_feed || may_feed(point, fed)))
            sources.push_back({ref_of(point), fed});
    }
    return sources.size() == primary_sources
               ? std::move(primary)
               : find_islands(circuit, closed, with_converters(project, circuit, closed, sources));
}

Topology normal_topology(Project const& project, Circuit const& circuit) {
    return energise(project, circuit, circuit.normally_closed(), voltage_sources(project, circuit));
}

std::string branch_names(Circuit const& circuit, std::vector<int> const& branches) {
    auto names = mapped<std::string>(branches,
                                     [&](int const branch) { return circuit.branches()[branch].element.id; });
    return listed(names, 40);
}

std::optional<std::vector<int>> find_path(Circuit const& circuit, std::vector<bool> const& closed, int from,
                                          int to) {
    constexpr int unreached = -2;
    auto const attached = branches_by_bus(circuit, closed);
    std::vector<int> reached_by(circuit.bus_count(), unreached);
    reached_by[to] = -1;
    std::vector<int> queue{to};
    for (std::size_t next = 0; next < queue.size(); ++next) {
        for (int const branch : attached[queue[next]]) {
            int const other = far_end(circuit.branches()[branch], queue[next]);
            if (reached_by[other] == unreached) {
                reached_by[other] = branch;
                queue.push_back(other);
            }
        }
    }
    if (reached_by[from] == unreached)
        return std::nullopt;
    std::vector<int> path;
    for (int bus = from; bus != to; bus = far_end(circuit.branches()[path.back()], bus))
        path.push_back(reached_by[bus]);
    return path;
}

std::vector<std::vector<int>> find_loops(Circuit const& circuit, std::vector<bool> const& closed,
                                         std::size_t most) {
    DisjointSets joined{circuit.bus_count()};
    std::vector<bool> forest(closed.size());
    std::vector<std::vector<int>> loops;
    // Switched branches go last, so that a loop is blamed on a switch wherever it has one.
    for (bool const switched : {false, true}) {
        for (int index = 0; index < std::ssize(closed) && loops.size() < most; ++index) {
            Branch const& branch = circuit.branches()[index];
            if (!closed[index] || (branch.switch_state != Switch::none) != switched)
                continue;
            forest[index] = joined.join(branch.from, branch.to);
            if (forest[index])
                continue;
            auto& loop = loops.emplace_back(
                find_path(circuit, forest, branch.to, branch.from).value_or(std::vector<int>{}));
            loop.insert(loop.begin(), index);
        }
    }
    return loops;
}

} // namespace islet
