#include "network/island_flow.hpp"

#include "network/batch_flow.hpp"
#include "network/tree_solver.hpp"

#include <map>

namespace islet {
namespace {

/// Holders with no impedance between them act as one, at the bus nearest the root.
struct HolderGroup {
    int place = 0;
    double w = 1;
    double lowest_kvar = 0, highest_kvar = 0;
    std::vector<int> members;
    /// In this period: the limit at which it has let the voltage go, and what it injects.
    std::optional<double> stuck_kvar;
    double kvar = 0;
};

std::vector<HolderGroup> group_holders(IslandProblem const& problem) {
    RadialTree const& tree = problem.island.tree;
    std::map<int, HolderGroup> by_place;
    for (int index = 0; index < std::ssize(problem.holders); ++index) {
        VoltageHolder const& holder = problem.holders[index];
        int const place = tree.top_of_point(holder.place);
        if (place == 0)
            continue; // The island's source holds that point already.
        HolderGroup& group = by_place[place];
        group.place = place;
        group.w = holder.v_pu * holder.v_pu / problem.island.w_scale[holder.place];
        group.lowest_kvar += holder.lowest_kvar;
        group.highest_kvar += holder.highest_kvar;
        group.members.push_back(index);
    }
    std::vector<HolderGroup> groups;
    groups.reserve(by_place.size());
    for (auto& [place, group] : by_place)
        groups.push_back(std::move(group));
    return groups;
}

class IslandSolver {
public:
    IslandSolver(Circuit const& circuit, IslandProblem const& problem, NetworkSolution& solution)
        : circuit_{circuit}, problem_{problem}, island_{problem.island}, solution_{solution},
          groups_{group_holders(problem)}, newton_{island_.tree, Losses::exact}, kw_(island_.buses.size()),
          kvar_(kw_) {
        outcome_.supply_kw.resize(problem.root_v_pu.size());
        outcome_.supply_kvar = outcome_.supply_kw;
        outcome_.holder_kvar.assign(problem.holders.size(), outcome_.supply_kw);
    }

    IslandOutcome run(RunControl const& control) {
        int const count = static_cast<int>(problem_.root_v_pu.size());
        // Chunks keep a batch in cache and let a stop through.
        int const chunk = std::max(1, 8192 / island_.tree.size()) * SnapshotBatch::lanes;
        for (int first = 0; first < count && !outcome_.divergence; first += chunk) {
            control.throw_if_stopped();
            control.report(
                {.stage = "Solving the power flow", .share_done = static_cast<double>(first) / count});
            int const end = std::min(count, first + chunk);
            if (groups_.empty())
                solve_in_lanes(first, end);
            else
                for (int step = first; step < end && !outcome_.divergence; ++step)
                    solve_with_holders(step);
        }
        return std::move(outcome_);
    }

private:
    double root_w(int step) const { return problem_.root_v_pu[step] * problem_.root_v_pu[step]; }

    void load_demand(int step) {
        for (int k = 0; k < island_.tree.size(); ++k) {
            Complex const demand = problem_.demand.at(island_.buses[k], problem_.first_period + step);
            kw_[k] = demand.real();
            kvar_[k] = demand.imag();
        }
    }

    void record(int step) {
        complete_flows(island_.tree, Losses::exact, kw_, kvar_, state_);
        solution_.record(circuit_, island_, state_, problem_.first_period + step);
        outcome_.supply_kw[step] = state_.p_kw[0];
        outcome_.supply_kvar[step] = state_.q_kvar[0];
    }

    void note_divergence(int step, std::span<HeldVoltage> held) {
        double const share = newton_.solve_largest_share(kw_, kvar_, root_w(step), held);
        Divergence found = locate_divergence(island_, newton_.state(), problem_.first_period + step, share);
        if (found.solvable_share == 0 && !held.empty())
            found.bus = island_.buses[held.front().place];
        outcome_.divergence = found;
    }

    void solve_in_lanes(int first, int end) {
        int const size = island_.tree.size();
        SnapshotBatch batch{size, end - first};
        for (int step = first; step < end; ++step)
            batch.root_w(step - first) = root_w(step);
        for (int k = 0; k < size; ++k) {
            for (int step = first; step < end; ++step) {
                Complex const demand = problem_.demand.at(island_.buses[k], problem_.first_period + step);
                batch.demand_kw(k, step - first) = demand.real();
                batch.demand_kvar(k, step - first) = demand.imag();
            }
        }
        solve_batch(island_.tree, batch, {.tolerance = 1e-11});
        state_.w.resize(size);
        for (int step = first; step < end; ++step) {
            for (int k = 0; k < size; ++k) {
                kw_[k] = batch.demand_kw(k, step - first);
                kvar_[k] = batch.demand_kvar(k, step - first);
                state_.w[k] = batch.w(k, step - first);
            }
            if (!batch.solved(step - first)) {
                note_divergence(step, {});
                return;
            }
            record(step);
        }
    }

    /// Frees a group that could hold its voltage again, or else sticks the one furthest past a limit.
    bool switch_one_group(bool may_free) {
        HolderGroup* worst = nullptr;
        double worst_excess = 1e-6;
        for (auto& group : groups_) {
            double const w_error = newton_.state().w[group.place] - group.w;
            bool const could_hold = group.kvar == group.highest_kvar ? w_error > 1e-9 : w_error < -1e-9;
            if (may_free && group.stuck_kvar && group.lowest_kvar < group.highest_kvar && could_hold) {
                group.stuck_kvar.reset();
                return true;
            }
            double const excess = std::max(group.kvar - group.highest_kvar, group.lowest_kvar - group.kvar);
            if (excess > worst_excess) {
                worst_excess = excess;
                worst = &group;
            }
        }
        if (worst)
            worst->stuck_kvar = std::clamp(worst->kvar, worst->lowest_kvar, worst->highest_kvar);
        return worst != nullptr;
    }

    bool solve_groups(int step) {
        load_demand(step);
        std::vector<HeldVoltage> held;
        for (auto const& group : groups_) {
            kvar_[group.place] -= group.stuck_kvar.value_or(0);
            if (!group.stuck_kvar)
                held.push_back({group.place, group.w});
        }
        if (!newton_.solve(kw_, kvar_, root_w(step), held)) {
            note_divergence(step, held);
            return false;
        }
        auto next = held.begin();
        for (auto& group : groups_)
            group.kvar = group.stuck_kvar ? *group.stuck_kvar : (next++)->injected_kvar;
        return true;
    }

    void solve_with_holders(int step) {
        for (auto& group : groups_)
            group.stuck_kvar.reset();
        for (std::size_t round = 0;; ++round) {
            if (!solve_groups(step))
                return;
            if (!problem_.enforce_reactive_limits || !switch_one_group(round < 4 * groups_.size()))
                break;
        }
        load_demand(step);
        for (auto const& group : groups_) {
            for (int const member : group.members) {
                // Members sit at the same point of their ranges.
                VoltageHolder const& holder = problem_.holders[member];
                double const range = group.highest_kvar - group.lowest_kvar;
                double const share = range > 0 ? (holder.highest_kvar - holder.lowest_kvar) / range
                                               : 1.0 / static_cast<double>(group.members.size());
                outcome_.holder_kvar[member][step] =
                    holder.lowest_kvar + share * (group.kvar - group.lowest_kvar);
                kvar_[holder.place] -= outcome_.holder_kvar[member][step];
            }
        }
        state_.w = newton_.state().w;
        record(step);
    }

    Circuit const& circuit_;
    IslandProblem const& problem_;
    Island const& island_;
    NetworkSolution& solution_;
    std::vector<HolderGroup> groups_;
    TreeSolver newton_;
    std::vector<double> kw_, kvar_;
    TreeState state_;
    IslandOutcome outcome_;
};

} // namespace

Divergence locate_divergence(Island const& island, TreeState const& edge, int period, double solvable_share) {
    Divergence found{period, island.buses[0], 1, solvable_share};
    for (int k = 0; k < island.tree.size(); ++k) {
        double const v_pu = std::sqrt(edge.w[k] * island.w_scale[k]);
        if (std::abs(v_pu - 1) > std::abs(found.v_pu - 1)) {
            found.bus = island.buses[k];
            found.v_pu = v_pu;
        }
    }
    return found;
}

IslandOutcome solve_island(Circuit const& circuit, IslandProblem const& problem, NetworkSolution& solution,
                           RunControl const& control) {
    return IslandSolver{circuit, problem, solution}.run(control);
}

} // namespace islet
