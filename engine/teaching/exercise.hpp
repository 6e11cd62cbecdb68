#pragma once

#include "results/result.hpp"

#include <memory>
#include <set>

namespace islet {

/// Active power by unit and period, with the signs of a result's `p_kw`.
using Dispatch = std::vector<std::vector<double>>;

/// How a dispatch fares in the independent check.
struct Marking {
    /// Nothing where the power flow has no solution.
    std::optional<double> cost;
    /// One for each rule that an element breaks, with all of its periods.
    Messages violations;
    std::set<std::pair<ElementRef, int>> faulty_cells;
    /// By period: what the grid supplies, or in an island what the largest running unit has to add.
    std::vector<double> balance_kw;
    std::string verdict;
    /// The dispatch as the check saw it.
    Result result;
};

/// A schedule that has been solved, for a student to dispatch by hand.
class Exercise {
public:
    struct Unit {
        ElementRef element;
        std::string bus;
    };

    /// Why this study makes no exercise, if so.
    static std::optional<std::string> obstacle(Project const& project, Study const& study);

    /// The project as it was run, with no obstacle, and a result with a plan.
    Exercise(Project const& project, std::shared_ptr<Result const> optimum);

    /// Generators, batteries, renewables, loads that may be shed, and grids that do not balance.
    std::vector<Unit> const& units() const { return units_; }
    Result const& optimum() const { return *optimum_; }
    Project const& project() const { return project_; }
    bool has_losses() const { return study_.network != NetworkModel::copper_plate; }

    /// All load served and all renewables used, storage idle, and the rest from a grid or else in merit
    /// order.
    Dispatch simple_dispatch() const;
    Dispatch optimal_dispatch() const;
    Marking mark(Dispatch const& dispatch) const;

private:
    void set_outputs(Dispatch const& dispatch, Result& trial) const;

    std::shared_ptr<Result const> optimum_;
    Project project_;
    Study study_;
    std::vector<Unit> units_;
};

} // namespace islet
