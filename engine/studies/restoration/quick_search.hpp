// A local search over switches and routes that always holds a radial arrangement, and judges by the estimate.
// It tries only what an operator would: a switch must pick up load, or relieve a limit that binds.
#pragma once

#include "model/run_control.hpp"
#include "studies/restoration/estimate.hpp"

namespace islet {

class QuickSearch {
public:
    /// Begins with the faults isolated.
    QuickSearch(Project const& project, Study const& study, RunControl const& control);

    Arrangement const& arrangement() const { return best_.arrangement; }
    CostEstimate const& estimate() const { return best_.estimate; }
    Estimator& estimator() { return estimator_; }

    /// Closes ties to the parts that are cut off, and sends each truck on its best single trip.
    void pick_up();
    /// Until no single move helps.
    void move_open_points();
    /// Moves open points and trucks, and then tries pairs of moves.
    void improve();
    /// Carries on from an arrangement that was found in another way.
    void adopt(Arrangement arrangement);

    /// The isolation with one tie closed, for each tie that would pick up load; the cheapest first.
    std::vector<std::pair<double, Arrangement>> single_ties();
    /// The branches that the arrangement operates, and then those of its most promising moves.
    std::set<int> switches_in_question(std::size_t most);

private:
    struct State {
        Arrangement arrangement;
        CostEstimate estimate;
    };
    /// Either branch may be -1.
    struct Move {
        int stage, closes, opens;
        double glanced_cost = 0;
    };
    enum class Reach { ties, all };

    State judged(Arrangement arrangement);
    bool is_spent() const;
    static bool is_better(CostEstimate const& trial, CostEstimate const& held);
    bool take_if_better(State& state, Arrangement trial);
    bool is_operated(State const& state, int stage, int branch) const;
    void add_moves_of_tie(State const& state, int stage, int tie, Reach reach,
                          std::vector<Move>& moves) const;
    std::vector<Move> ranked_moves(State const& state, int stage, Reach reach);
    std::optional<Arrangement> moved(Arrangement arrangement, Move const& move) const;
    void descend(State& state, Reach reach, Move const* kept = nullptr);
    void route_trucks();

    Project const& project_;
    Study const& study_;
    RunControl const& control_;
    Estimator estimator_;
    /// By stage and branch: whether the study may choose its state.
    std::vector<std::vector<bool>> is_free_;
    State isolated_, best_;
    double most_work_ = 0;
};

} // namespace islet
