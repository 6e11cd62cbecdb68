#include "studies/restoration/quick_search.hpp"

namespace islet {
namespace {

/// In buses times power flows, of which a core does about eight million a second.
constexpr double work_for_first_plan = 4e6, work_for_improving = 2e7;
constexpr int most_failed_moves = 5;        // Moves are ranked, so later ones seldom help.
constexpr std::size_t most_first_moves = 4; // Each begins a whole descent.
/// Of the whole cost: what an operation must save if it restores no load.
constexpr double worth_an_operation = 2e-3;

} // namespace

QuickSearch::QuickSearch(Project const& project, Study const& study, RunControl const& control)
    : project_{project}, study_{study}, control_{control}, estimator_{project, study},
      isolated_{judged(isolation(project, study))}, best_{isolated_} {
    for (int const period : estimator_.outage.stage_starts()) {
        auto& is_free = is_free_.emplace_back();
        for (auto const& branch : estimator_.circuit.branches())
            is_free.push_back(!estimator_.outage.given_state(branch.element.id, branch.switch_state, period));
    }
}

QuickSearch::State QuickSearch::judged(Arrangement arrangement) {
    CostEstimate estimate = estimator_.whole(arrangement);
    return {std::move(arrangement), std::move(estimate)};
}

bool QuickSearch::is_spent() const {
    return estimator_.work() > most_work_ || control_.is_spent();
}

bool QuickSearch::is_better(CostEstimate const& trial, CostEstimate const& held) {
    double const noise = solver_tolerance * (std::abs(held.cost) + 1), saving = held.cost - trial.cost;
    int const more_operations = trial.operations - held.operations;
    bool const restores = trial.harm<held.harm - 10 * noise, sheds = trial.harm> held.harm + 10 * noise;
    if (restores || sheds || more_operations == 0)
        return saving > noise;
    return saving > more_operations * (noise + worth_an_operation * std::abs(held.cost));
}

bool QuickSearch::take_if_better(State& state, Arrangement trial) {
    State tried = judged(std::move(trial));
    if (!is_better(tried.estimate, state.estimate))
        return false;
    state = std::move(tried);
    return true;
}

bool QuickSearch::is_operated(State const& state, int stage, int branch) const {
    return state.arrangement.closed[stage][branch] != isolated_.arrangement.closed[stage][branch];
}

void QuickSearch::add_moves_of_tie(State const& state, int stage, int tie, Reach reach,
                                   std::vector<Move>& moves) const {
    Topology const& topology = *state.estimate.topologies[state.estimate.worst_periods[stage]];
    Branch const& branch = estimator_.circuit.branches()[tie];
    auto const has_grid = [&](int bus) {
        return topology.is_live(bus) && topology.islands[topology.island_of[bus]].source.is_grid();
    };
    if (topology.island_of[branch.from] != topology.island_of[branch.to] &&
        !(has_grid(branch.from) && has_grid(branch.to))) {
        moves.push_back({stage, tie, -1});
        return;
    }
    if (reach == Reach::ties)
        return;
    if (!topology.is_live(branch.from)) {
        moves.push_back({stage, tie, -1}); // One of two dead parts may hold a source that the other needs.
        return;
    }
    // The loop is what the two ends' ways to their sources do not share.
    std::map<int, int> feeding;
    for (int const end : {branch.from, branch.to}) {
        Island const& island = topology.islands[topology.island_of[end]];
        for (int place = topology.place_of[end]; place >= 0; place = island.parents()[place])
            if (!feeding.emplace(island.buses[place], island.branches[place]).second)
                feeding.erase(island.buses[place]);
    }
    bool const relieves = std::ranges::any_of(
        feeding, [&](auto const& fed) { return state.estimate.strained[stage][fed.first]; });
    for (auto const& [bus, on_loop] : feeding)
        if (on_loop >= 0 && is_free_[stage][on_loop] &&
            (relieves || is_operated(state, stage, tie) || is_operated(state, stage, on_loop)))
            moves.push_back({stage, tie, on_loop});
}

std::vector<QuickSearch::Move> QuickSearch::ranked_moves(State const& state, int stage, Reach reach) {
    auto const& branches = estimator_.circuit.branches();
    auto const& closed = state.arrangement.closed[stage];
    int const period = state.estimate.worst_periods[stage];
    // An island that cannot stand whole may stand in part, so those with a source can be split.
    Topology const possible =
        energise(project_, estimator_.circuit, closed, voltage_sources(project_, estimator_.circuit));
    auto const may_split = [&](int bus) {
        return (possible.is_live(bus) && !state.estimate.topologies[period]->is_live(bus)) ||
               (!state.estimate.holds && state.estimate.strained[stage][bus]);
    };
    std::vector<Move> moves;
    for (int index = 0; index < std::ssize(branches); ++index) {
        if (!is_free_[stage][index])
            continue;
        if (!closed[index])
            add_moves_of_tie(state, stage, index, reach, moves);
        else if (reach == Reach::all && (is_operated(state, stage, index) || may_split(branches[index].from)))
            moves.push_back({stage, -1, index});
    }
    for (auto& move : moves) {
        auto const trial = is_spent() ? std::nullopt : moved(state.arrangement, move);
        move.glanced_cost = trial ? estimator_.glance(*trial, period) : infinity;
    }
    std::erase_if(moves, [](Move const& move) { return move.glanced_cost == infinity; });
    std::ranges::stable_sort(moves, {}, &Move::glanced_cost);
    return moves;
}

/// Nothing if the move would close a loop, or an earlier one has overtaken it.
std::optional<Arrangement> QuickSearch::moved(Arrangement arrangement, Move const& move) const {
    auto& closed = arrangement.closed[move.stage];
    if ((move.closes >= 0 && closed[move.closes]) || (move.opens >= 0 && !closed[move.opens]))
        return std::nullopt;
    if (move.closes >= 0)
        closed[move.closes] = true;
    if (move.opens >= 0)
        closed[move.opens] = false;
    if (closed != radial_states(project_, estimator_.circuit, estimator_.outage,
                                estimator_.outage.stage_starts()[move.stage], closed))
        return std::nullopt;
    return arrangement;
}

/// `kept` is a move that is not to be undone.
void QuickSearch::descend(State& state, Reach reach, Move const* kept) {
    auto const& starts = estimator_.outage.stage_starts();
    for (int stage = kept ? kept->stage : 0; stage < (kept ? kept->stage + 1 : std::ssize(starts)); ++stage) {
        if (stage > 0 && !kept) {
            Arrangement left_alone = state.arrangement;
            std::vector<bool> handles = isolated_.arrangement.closed[stage];
            for (int index = 0; index < std::ssize(handles); ++index)
                if (is_operated(state, stage - 1, index))
                    handles[index] = state.arrangement.closed[stage - 1][index];
            left_alone.closed[stage] =
                radial_states(project_, estimator_.circuit, estimator_.outage, starts[stage], handles);
            take_if_better(state, std::move(left_alone));
        }
        for (bool improved = true; std::exchange(improved, false) && !is_spent();) {
            int failures = 0;
            for (auto const& move : ranked_moves(state, stage, reach)) {
                auto trial = moved(state.arrangement, move);
                if (!trial || (kept && (move.opens == kept->closes || move.closes == kept->opens)))
                    continue;
                if (take_if_better(state, std::move(*trial)))
                    improved = true;
                else if (++failures == most_failed_moves || is_spent())
                    break;
            }
        }
    }
}

void QuickSearch::route_trucks() {
    if (project_.trucks.empty())
        return;
    std::optional<State> routed;
    try_single_trips(project_, study_, [&](Routes const& routes) {
        if (routed)
            return !is_spent() && take_if_better(*routed, {best_.arrangement.closed, routes});
        routed = judged({best_.arrangement.closed, routes});
        return true;
    });
    if (is_better(routed->estimate, best_.estimate))
        best_ = std::move(*routed);
}

void QuickSearch::pick_up() {
    most_work_ = estimator_.work() + work_for_first_plan;
    descend(best_, Reach::ties);
    route_trucks();
}

void QuickSearch::move_open_points() {
    most_work_ = estimator_.work() + work_for_improving;
    descend(best_, Reach::all);
}

void QuickSearch::improve() {
    move_open_points();
    route_trucks();
    descend(best_, Reach::all);
    // A feeder may have room for more load only once it has passed some of its own on.
    for (int stage = 0; stage < std::ssize(is_free_); ++stage) {
        for (bool improved = true; std::exchange(improved, false) &&
                                   best_.estimate.harm > solver_tolerance * best_.estimate.cost;) {
            auto const moves = ranked_moves(best_, stage, Reach::all);
            std::set<int> tried_ties;
            for (auto const& move : moves) {
                if (improved || is_spent() || tried_ties.size() == most_first_moves)
                    break;
                if (move.closes < 0 || !tried_ties.insert(move.closes).second)
                    continue;
                State trial = judged(*moved(best_.arrangement, move));
                descend(trial, Reach::all, &move);
                improved = is_better(trial.estimate, best_.estimate);
                if (improved)
                    best_ = std::move(trial);
            }
        }
    }
    descend(best_, Reach::all);
}

void QuickSearch::adopt(Arrangement arrangement) {
    best_ = judged(std::move(arrangement));
}

std::vector<std::pair<double, Arrangement>> QuickSearch::single_ties() {
    most_work_ = estimator_.work() + work_for_first_plan;
    std::vector<std::pair<double, Arrangement>> found;
    for (auto const& move :
         ranked_moves(isolated_, estimator_.outage.stage_of(estimator_.outage.first_period()), Reach::ties)) {
        if (is_spent())
            break;
        State tried = judged(*moved(isolated_.arrangement, move));
        found.emplace_back(tried.estimate.cost, std::move(tried.arrangement));
    }
    std::ranges::sort(found);
    return found;
}

std::set<int> QuickSearch::switches_in_question(std::size_t most) {
    most_work_ = estimator_.work() + work_for_first_plan;
    std::set<int> switches;
    for (int stage = 0; stage < std::ssize(is_free_); ++stage)
        for (int index = 0; index < std::ssize(is_free_[stage]); ++index)
            if (is_operated(best_, stage, index))
                switches.insert(index);
    int const stage = estimator_.outage.stage_of(estimator_.outage.first_period());
    for (auto const& move : ranked_moves(best_, stage, Reach::all))
        if (switches.size() < most)
            switches.insert({move.closes, move.opens});
    switches.erase(-1);
    return switches;
}

} // namespace islet
