#pragma once

#include "network/flow_terms.hpp"
#include "network/network_solution.hpp"

#include <array>
#include <span>

// Takes the demand at each place of an island, and gives its voltages, flows and broken limits. Studies reach
// the solvers only through it. Its arguments must outlive it.
namespace islet {

class Evaluator;
class TreeSolver;

/// A limit that a power flow passes.
struct Breach {
    enum class Kind { none, low_voltage, high_voltage, overload, import_limit, export_limit, collapse };
    Kind kind = Kind::none;
    /// As a share: of nominal voltage, or of a rating.
    double excess = 0;
    int place = 0;
    /// In p.u. or kW; of an overload, the voltage at that end.
    double value = 0;
    /// The excess in kW, kVA or thousandths of squared voltage, which are of like size.
    double amount = 0;
    /// Of an overload of the octagon.
    RatingSide side;

    explicit operator bool() const { return kind != Kind::none; }
    bool is_of_voltage() const { return kind == Kind::low_voltage || kind == Kind::high_voltage; }
};

/// How branches are held to their ratings: in full, to the octagon of a plan, to the circle within that, or
/// not.
enum class Ratings { full, octagon, inner_circle, ignored };

/// One period's power flow of an island. It lasts until its evaluator solves the next.
class IslandFlow {
public:
    std::vector<double> const& w() const;
    double v_pu(int place) const;
    double supply_kw() const;
    /// What arrives at a place through its branch; at the root, what the source supplies.
    Complex arriving_kva(int place) const;
    /// Of the branch that feeds a place: the end toward the root, and then the far end.
    std::array<BranchEnd, 2> ends(int place) const;
    double value_of(std::span<StateWeight const> function) const;

    /// Those of the buses, then of the branches, then of the island's grid.
    std::vector<Breach> breaches(Ratings ratings) const;
    /// For a voltage or the octagon: the linear function that exceeds its limit by the breach's amount.
    std::vector<StateWeight> function_of(Breach const& breach) const;
    void record(NetworkSolution& solution, int period) const;

private:
    friend class Evaluator;
    IslandFlow(Evaluator const& network, TreeState const& state) : network_{&network}, state_{&state} {}
    TreeState const& with_flows() const;

    Evaluator const* network_;
    TreeState const* state_;
    /// A batch finds the voltages alone, since most of its users need no more.
    mutable std::function<void()> const* complete_ = nullptr;
};

/// The limit that a flow passes furthest, with ratings in full. With no flow, that is a collapse.
Breach worst_breach(IslandFlow const* flow);

/// A period with no solution.
struct Divergence {
    int period = 0;
    /// Where the voltage is furthest from nominal at the edge of what can be solved.
    int bus = 0;
    double v_pu = 0;
    /// The share of the period's demand at that edge.
    double solvable_share = 0;
};

class Evaluator {
public:
    Evaluator(Project const& project, Circuit const& circuit, Island const& evaluated,
              Losses losses = Losses::exact);
    ~Evaluator();

    Island const& island;

    /// False if there is no solution. The root is at the source's own voltage unless one is given.
    bool solve(std::span<double const> kw, std::span<double const> kvar, std::optional<double> root_w = {});
    /// These are of the last `solve`.
    IslandFlow flow() const;
    Sensitivity sensitivity(std::span<StateWeight const> function) const;
    /// For a demand that has no solution: where and at what share of it the network gives way.
    Divergence divergence(std::span<double const> kw, std::span<double const> kvar, double root_w,
                          int period);

    /// Adds a snapshot's demand to zeros.
    using Fill = std::function<void(int, std::span<double> kw, std::span<double> kvar)>;
    /// The flow is null where there is no solution.
    using Visit = std::function<void(int, IslandFlow const*)>;
    /// Solves many snapshots exactly and at once. Threads may share the evaluator for this. A search's batch
    /// keeps to the caller's thread. One that gives each snapshot's `root_v_pu` is a result's: finer, and on
    /// every core.
    void solve_batch(int count, Fill const& fill, Visit const& visit,
                     std::span<double const> root_v_pu = {}) const;

    /// The lowest and the highest `w` that a place may have.
    std::pair<double, double> w_limits(int place) const { return w_limits_[place]; }
    Bus const& bus_at(int place) const { return project_.buses[island.buses[place]]; }
    /// The one that feeds a place other than the root.
    Branch const& branch_at(int place) const { return circuit_.branches()[island.branches[place]]; }

private:
    friend class IslandFlow;

    Project const& project_;
    Circuit const& circuit_;
    /// Null if the source is none.
    Grid const* grid_;
    std::unique_ptr<TreeSolver> solver_;
    std::vector<std::pair<double, double>> w_limits_;
    /// The places whose branch has a rating.
    std::vector<int> rated_;
};

} // namespace islet
