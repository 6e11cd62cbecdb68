#include "audit/ledger.hpp"

#include <tuple>
#include <utility>

namespace islet::audit {
namespace {

/// By relaxing every open road until nothing improves. Infinite if there is no way.
double quickest_minutes(Ledger const& ledger, std::string const& from, std::string const& to, int period) {
    std::unordered_map<std::string, double> minutes{{from, 0}};
    auto const known = [&](std::string const& node) {
        return minutes.contains(node) ? minutes[node] : HUGE_VAL;
    };
    for (bool improved = true; std::exchange(improved, false);) {
        for (auto const& road : ledger.project.roads) {
            for (auto const& [near, far] : {std::tie(road.from, road.to), std::tie(road.to, road.from)}) {
                if (double const total = known(near) + road.travel_min;
                    total < known(far) && ledger.outage.works(road.id, period)) {
                    minutes[far] = total;
                    improved = true;
                }
            }
        }
    }
    return known(to);
}

/// The islands of one period, each named by one of its buses.
class Islands {
public:
    std::string of(std::string const& bus) {
        std::string top = bus;
        for (auto next = merged_into_.find(top); next != merged_into_.end(); next = merged_into_.find(top))
            top = next->second;
        if (top != bus)
            merged_into_[bus] = top;
        return top;
    }

    /// False if they were joined already.
    bool join(std::string const& a, std::string const& b) {
        std::string const first = of(a), second = of(b);
        if (first != second)
            merged_into_[second] = first;
        return first != second;
    }

private:
    std::unordered_map<std::string, std::string> merged_into_;
};

template <class Visit>
void for_each_branch(Project const& project, Visit visit) {
    for (auto const& line : project.lines)
        visit(ElementRef{"lines", line.id}, line);
    for (auto const& unit : project.transformers)
        visit(ElementRef{"transformers", unit.id}, unit);
}

void check_sources(Ledger& ledger, Islands& islands, int t) {
    Project const& project = ledger.project;
    std::set<std::string> formed;
    auto const form = [&](std::string const& id, std::string const& bus, bool can) {
        if (can && !bus.empty() && ledger.outage.works(id, t) && !ledger.is_dead(bus, t))
            formed.insert(islands.of(bus));
    };
    for (auto const& grid : project.grids) {
        ledger.need(!ledger.outage.works(grid.id, t) || !formed.contains(islands.of(grid.bus)), ref_of(grid),
                    t, "is joined to another grid");
        form(grid.id, grid.bus, true);
    }
    for (auto const& unit : project.generators)
        form(unit.id, unit.bus, unit.grid_forming && ledger.series(unit, "on")[t] == 1);
    for (auto const& unit : project.renewables)
        form(unit.id, unit.bus, unit.grid_forming && ledger.series(unit, "available_kw")[t] > 0);
    for (auto const& unit : project.batteries)
        form(unit.id, unit.bus, unit.grid_forming);
    for (auto const& truck : project.trucks)
        form(truck.id, ledger.buses_of(truck)[t], truck.grid_forming);
    std::set<std::string> const self_sufficient = formed;
    for (auto const& point : project.soft_open_points) {
        form(point.id, point.to, self_sufficient.contains(islands.of(point.from)));
        form(point.id, point.from, self_sufficient.contains(islands.of(point.to)));
    }
    for (auto const& bus : project.buses)
        ledger.need(ledger.is_dead(bus.id, t) || formed.contains(islands.of(bus.id)), ref_of(bus), t,
                    "is live with nothing to form its island");
}

} // namespace

std::vector<bool> check_route(Ledger& ledger, Truck const& truck) {
    ElementRef const element = ref_of(truck);
    Series const* at = ledger.result.series.find_whole({element.list, element.id, "at"});
    std::vector<bool> driving(ledger.periods);
    std::string last = truck.start;
    for (int t = 0, left = 0; at && t < ledger.periods; ++t) {
        std::string const node = at->label_at(t);
        driving[t] = node.empty();
        ledger.need(!driving[t] || ledger.outage.works(truck.id, t), element, t,
                    "drives although it has failed");
        if (driving[t])
            continue;
        if (node != last)
            ledger.need(60 * ledger.step_h * (t - left) >=
                            quickest_minutes(ledger, last, node, left) - slack_share,
                        element, t, "arrives sooner than the roads allow");
        last = node;
        left = t + 1;
    }
    return driving;
}

void check_topology(Ledger& ledger) {
    Outage const& outage = ledger.outage;
    for_each_branch(ledger.project, [&](ElementRef const& element, Connection const& branch) {
        auto const& closed = ledger.series(element, "closed");
        for (int t = 0; t < ledger.periods; ++t) {
            bool const at_stage_start = closed[outage.stage_starts()[outage.stage_of(t)]] == 1;
            ledger.need((closed[t] == 1) ==
                            outage.given_state(branch.id, branch.switch_state, t).value_or(at_stage_start),
                        element, t, "is in a state that its switch does not allow");
        }
    });
    for (int t = 0; ledger.is_restoration && t < ledger.periods; ++t) {
        Islands islands;
        for_each_branch(ledger.project, [&](ElementRef const& element, Connection const& branch) {
            ledger.need(ledger.series(element, "closed")[t] == 0 || islands.join(branch.from, branch.to),
                        element, t, "closes a loop");
        });
        check_sources(ledger, islands, t);
    }
}

} // namespace islet::audit
