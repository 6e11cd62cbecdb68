#include "studies/restoration/condense.hpp"

#include "devices/terminals.hpp"
#include "network/disjoint_sets.hpp"

#include <ranges>

namespace islet {
namespace {

/// Of each kind: how many of the limits that bind in the plan keep their own place.
constexpr std::size_t most_kept_limits = 6;

/// Where a bus's equipment goes: to `near`, but for a share of its load. -1 where it is left out.
struct Aggregate {
    int near = -1, far = -1;
    double far_share = 0;
};

/// Moves the equipment to the buses that stay, and merges units that differ only in size.
class Aggregator {
public:
    Aggregator(Project const& from, Circuit const& circuit, Outage const& outage,
               std::vector<Aggregate> const& aggregates)
        : from_{from}, circuit_{circuit}, outage_{outage}, aggregates_{aggregates} {}

    /// With `relaxes`, merged loads take the least reactive power of any, and otherwise their sum.
    Project project(bool relaxes) const {
        Project moved = cut_down(from_, [this](std::string& bus) { return move_to_kept(bus); });
        moved.loads = merged_loads(relaxes);
        moved.renewables = merged_renewables(moved.renewables);
        moved.buses = {};
        moved.lines = {};
        moved.transformers = {};
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            if (aggregates_[bus].near == bus)
                moved.buses.push_back(from_.buses[bus]);
        return moved;
    }

    bool move_to_kept(std::string& bus) const {
        int const near = aggregates_[circuit_.bus(bus)].near;
        if (near >= 0)
            bus = from_.buses[near].id;
        return near >= 0;
    }

private:
    /// A unit that fails is known by its id, so it stays by itself.
    std::string own_key(Element const& unit) const {
        return outage_.repairs().contains(unit.id) ? unit.id : "";
    }

    std::vector<Load> merged_loads(bool relaxes) const {
        std::map<std::tuple<int, std::string, std::string, double, std::optional<double>, double, int>, Load>
            merged;
        for (auto const& load : from_.loads) {
            auto const [near, far, far_share] = aggregates_[circuit_.bus(load.bus)];
            int const sign = (load.p_kw > 0 ? 1 : 0) - (load.p_kw < 0 ? 1 : 0);
            for (auto const& [bus, share] : {std::pair{near, 1 - far_share}, {far, far_share}}) {
                if (bus < 0 || share == 0)
                    continue;
                auto const [entry, is_new] =
                    merged.try_emplace({bus, own_key(load), load.profile.profile, load.profile.constant,
                                        load.interruption_cost, load.tariff, sign},
                                       load);
                Load& sum = entry->second;
                double const p_kw = (is_new ? 0 : sum.p_kw) + share * load.p_kw;
                sum.q_kvar = relaxes && sign > 0
                                 ? p_kw * std::min(sum.q_kvar / sum.p_kw, load.q_kvar / load.p_kw)
                                 : (is_new ? 0 : sum.q_kvar) + share * load.q_kvar;
                sum.p_kw = p_kw;
                sum.bus = from_.buses[bus].id;
            }
        }
        return mapped<Load>(merged, [&](auto& each) { return std::move(each.second); });
    }

    std::vector<Renewable> merged_renewables(std::vector<Renewable> const& units) const {
        std::vector<Renewable> merged;
        std::multimap<std::string, std::size_t> by_bus;
        for (auto const& unit : units) {
            auto const [first, end] = by_bus.equal_range(unit.bus);
            auto const like = std::find_if(first, end, [&](auto const& entry) {
                Renewable other = merged[entry.second];
                bool const both_work = own_key(other).empty() && own_key(unit).empty();
                static_cast<Element&>(other) = unit;
                other.rating_kw = unit.rating_kw;
                return both_work && other == unit;
            });
            if (like != end) {
                merged[like->second].rating_kw += unit.rating_kw;
                continue;
            }
            by_bus.emplace(unit.bus, merged.size());
            merged.push_back(unit);
        }
        return merged;
    }

    Project const& from_;
    Circuit const& circuit_;
    Outage const& outage_;
    std::vector<Aggregate> const& aggregates_;
};

void copy_branch(Project const& from, int index, Aggregator const& aggregator, std::optional<Switch> state,
                 Project& to) {
    auto const lines = static_cast<int>(from.lines.size());
    Connection& copy = index < lines ? static_cast<Connection&>(to.lines.emplace_back(from.lines[index]))
                                     : to.transformers.emplace_back(from.transformers[index - lines]);
    aggregator.move_to_kept(copy.from);
    aggregator.move_to_kept(copy.to);
    copy.switch_state = state.value_or(copy.switch_state);
}

class Condenser {
public:
    Condenser(StudyInput const& input, Arrangement const& arrangement, Result const& plan,
              std::set<int> const& free)
        : project_{input.project}, plan_{plan}, circuit_{project_}, outage_{project_, input.study},
          is_kept_(circuit_.bus_count()), fixed_(circuit_.bus_count()), aggregates_(circuit_.bus_count()) {
        for (int index = 0; index < std::ssize(circuit_.branches()); ++index) {
            auto const stages = std::ranges::count_if(arrangement.closed,
                                                      [index](auto const& closed) { return closed[index]; });
            Branch const& branch = circuit_.branches()[index];
            if (free.contains(index) || (stages > 0 && stages < std::ssize(arrangement.closed))) {
                switched_.push_back(index);
                is_kept_[branch.from] = is_kept_[branch.to] = true;
            } else if (stages > 0) {
                fixed_[branch.from].insert(index);
                fixed_[branch.to].insert(index);
            }
        }
    }

    Project run() {
        keep_terminals();
        auto const folded = fold_laterals();
        auto const runs = join_runs();
        for (auto const& [leaf, onto] : folded | std::views::reverse)
            aggregates_[leaf] = aggregates_[onto];

        Aggregator const aggregator{project_, circuit_, outage_, aggregates_};
        Project small = aggregator.project(false);
        for (int const index : switched_)
            copy_branch(project_, index, aggregator, {}, small);
        for (auto const& run : runs)
            add_run(run, aggregator, small);
        allow_for_laterals(folded, small);
        return small;
    }

private:
    int beyond(int index, int bus) const {
        Branch const& branch = circuit_.branches()[index];
        return branch.from == bus ? branch.to : branch.from;
    }

    std::vector<double> const& v_pu(int bus) const { return plan_.series.at(project_.buses[bus], "v_pu"); }

    double lowest_live_pu(int bus) const {
        return std::ranges::min(v_pu(bus), {}, [](double v) { return v > 0 ? v : infinity; });
    }

    void keep_terminals() {
        for (auto const& node : project_.road_nodes)
            if (node.bus)
                is_kept_[circuit_.bus(*node.bus)] = true;
        for (auto const& point : project_.soft_open_points)
            is_kept_[circuit_.bus(point.from)] = is_kept_[circuit_.bus(point.to)] = true;
        DisjointSets feeders{circuit_.bus_count()};
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            for (int const index : fixed_[bus])
                feeders.join(bus, beyond(index, bus));
        std::set<int> involved;
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            if (is_kept_[bus])
                involved.insert(feeders.find(bus));
        auto const keep = [&](int bus) {
            is_kept_[bus] = is_kept_[bus] || involved.contains(feeders.find(bus));
        };
        for (auto const& grid : project_.grids)
            keep(circuit_.bus(grid.bus));

        std::multimap<double, int> by_margin, by_loading;
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            if (double const margin = lowest_live_pu(bus) - project_.buses[bus].v_min_pu;
                std::abs(margin) < least_shown)
                by_margin.emplace(margin, bus);
        for (int index = 0; index < std::ssize(circuit_.branches()); ++index)
            if (ElementRef const& element = circuit_.branches()[index].element;
                auto const* loading = plan_.series.find(element, "loading"))
                if (double const most = std::ranges::max(*loading); most > 0.9)
                    by_loading.emplace(-most, index);
        for (auto const& [margin, bus] : by_margin | std::views::take(most_kept_limits))
            keep(bus);
        for (auto const& [loading, index] : by_loading | std::views::take(most_kept_limits)) {
            keep(circuit_.branches()[index].from);
            keep(circuit_.branches()[index].to);
        }
    }

    /// Each bus that is folded away with the one that it hangs from, from the far ends inward.
    std::vector<std::pair<int, int>> fold_laterals() {
        std::vector<std::pair<int, int>> folded;
        for (int first = 0; first < circuit_.bus_count(); ++first) {
            for (int leaf = first; !is_kept_[leaf] && fixed_[leaf].size() == 1; leaf = folded.back().second) {
                int const index = *fixed_[leaf].begin();
                folded.emplace_back(leaf, beyond(index, leaf));
                fixed_[leaf].clear();
                fixed_[folded.back().second].erase(index);
            }
        }
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            is_kept_[bus] =
                is_kept_[bus] || fixed_[bus].size() > 2 || std::ranges::any_of(fixed_[bus], [&](int index) {
                    return index >= std::ssize(project_.lines);
                });
        return folded;
    }

    struct Run {
        int from, to;
        std::vector<int> branches;
    };

    /// Sharing a load between a run's ends by distance keeps the voltage drop along it.
    std::vector<Run> join_runs() {
        std::vector<Run> runs;
        for (int from = 0; from < circuit_.bus_count(); ++from) {
            if (!is_kept_[from])
                continue;
            aggregates_[from] = {from};
            while (!fixed_[from].empty()) {
                Run& run = runs.emplace_back(Run{from, from});
                std::vector<std::pair<int, double>> passed;
                double length = 1e-30;
                do {
                    int const index = run.branches.emplace_back(*fixed_[run.to].begin());
                    fixed_[run.to].erase(index);
                    run.to = beyond(index, run.to);
                    fixed_[run.to].erase(index);
                    passed.emplace_back(run.to, length += std::abs(circuit_.branches()[index].impedance));
                } while (!is_kept_[run.to]);
                passed.pop_back();
                for (auto const& [bus, distance] : passed)
                    aggregates_[bus] = distance < length / 2 ? Aggregate{from, run.to, distance / length}
                                                             : Aggregate{run.to, from, 1 - distance / length};
            }
        }
        return runs;
    }

    void add_run(Run const& run, Aggregator const& aggregator, Project& small) const {
        copy_branch(project_, run.branches.front(), aggregator, Switch::none, small);
        if (run.branches.size() == 1)
            return;
        Line& joined = small.lines.back();
        joined.from = project_.buses[run.from].id;
        joined.to = project_.buses[run.to].id;
        for (int const index : std::span{run.branches}.subspan(1)) {
            Line const& line = project_.lines[index];
            joined.r_ohm += line.r_ohm;
            joined.x_ohm += line.x_ohm;
            joined.b_us += line.b_us;
            if (line.rating_kva)
                joined.rating_kva = std::min(*line.rating_kva, joined.rating_kva.value_or(infinity));
            if (line.rating_a)
                joined.rating_a = std::min(*line.rating_a, joined.rating_a.value_or(infinity));
        }
    }

    /// A bus must stay as far above its limit as the plan drops along the laterals that it now stands for.
    void allow_for_laterals(std::vector<std::pair<int, int>> const& folded, Project& small) const {
        std::map<std::string, double> floors_pu;
        for (auto const& [leaf, onto] : folded) {
            int const home = aggregates_[leaf].near;
            if (home < 0)
                continue;
            double& floor_pu = floors_pu[project_.buses[home].id];
            floor_pu = std::max(floor_pu, std::min(lowest_live_pu(home), project_.buses[leaf].v_min_pu +
                                                                             lowest_live_pu(home) -
                                                                             lowest_live_pu(leaf)));
        }
        for (auto& bus : small.buses)
            bus.v_min_pu = std::clamp(floors_pu[bus.id], bus.v_min_pu, bus.v_max_pu);
    }

    Project const& project_;
    Result const& plan_;
    Circuit const circuit_;
    Outage const outage_;
    std::vector<bool> is_kept_;
    /// By bus: the branches that are closed throughout, until they are folded or joined.
    std::vector<std::set<int>> fixed_;
    std::vector<int> switched_;
    std::vector<Aggregate> aggregates_;
};

/// For each branch of a condensed project; a run has the name of its first line.
std::vector<int> real_branches(Circuit const& real, Project const& small) {
    std::map<ElementRef, int> numbers;
    for (int index = 0; index < std::ssize(real.branches()); ++index)
        numbers[real.branches()[index].element] = index;
    std::vector<int> branches;
    Circuit const circuit{small};
    for (auto const& branch : circuit.branches())
        branches.push_back(numbers.at(branch.element));
    return branches;
}

} // namespace

Project condensed(StudyInput const& input, Arrangement const& arrangement, Result const& plan,
                  std::set<int> const& free) {
    return Condenser{input, arrangement, plan, free}.run();
}

Choices restricted(Choices choices, Circuit const& real, Project const& small) {
    auto const branches = real_branches(real, small);
    for (auto& topology : choices.topologies) {
        Topology part;
        for (int const branch : branches)
            part.closed.push_back(topology->closed[branch]);
        for (auto const& bus : small.buses)
            part.island_of.push_back(topology->island_of[real.bus(bus.id)]);
        topology = std::make_shared<Topology const>(std::move(part));
    }
    return choices;
}

void extend(Choices const& chosen, Project const& small, Circuit const& real, Outage const& outage,
            Arrangement& arrangement) {
    auto const branches = real_branches(real, small);
    arrangement.routes = chosen.routes;
    for (std::size_t stage = 0; stage < arrangement.closed.size(); ++stage)
        for (std::size_t index = 0; index < branches.size(); ++index)
            arrangement.closed[stage][branches[index]] =
                chosen.topologies[outage.stage_starts()[stage]]->closed[index];
}

Project lumped(Project const& project, Study const& study) {
    Circuit const circuit{project};
    Outage const outage{project, study};
    DisjointSets joined{circuit.bus_count()};
    std::vector<int> repaired;
    for (int index = 0; index < std::ssize(circuit.branches()); ++index) {
        Branch const& branch = circuit.branches()[index];
        auto const stages = std::ranges::count_if(outage.stage_starts(), [&](int period) {
            return outage.given_state(branch.element.id, branch.switch_state, period).value_or(true);
        });
        if (stages > 0 && outage.repairs().contains(branch.element.id))
            repaired.push_back(index);
        else if (stages > 0)
            joined.join(branch.from, branch.to);
    }
    std::vector<Aggregate> aggregates(circuit.bus_count());
    for (int bus = 0; bus < circuit.bus_count(); ++bus)
        aggregates[bus] = {joined.find(bus)};
    Aggregator const aggregator{project, circuit, outage, aggregates};
    Project small = aggregator.project(true);
    small.shunts.clear();
    // What cannot be shed can still be dead, and then asks for nothing.
    for (auto& load : small.loads)
        if (load.p_kw <= 0) {
            load.q_kvar = std::min(load.q_kvar, 0.0);
            load.tariff = std::min(load.tariff, 0.0);
        }

    for (int const index : repaired)
        copy_branch(project, index, aggregator, Switch::none, small);
    return small;
}

} // namespace islet
