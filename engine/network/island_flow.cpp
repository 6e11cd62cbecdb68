#include "network/island_flow.hpp"

#include "network/radial/tree_limits.hpp"
#include "network/radial/tree_solver.hpp"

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

    std::map<int, HolderGroup> by_place;
    for (int index = 0; index < std::ssize(problem.holders); ++index) {
        VoltageHolder const& holder = problem.holders[index];
        int const place = problem.island.top_of_point(holder.place);
        if (place == 0)
            continue; // The island's source holds that point already.
        HolderGroup& group = by_place[place];
        group.place = place;
        group.w = holder.v_pu * holder.v_pu / problem.island.tree->w_scale[holder.place];
        group.lowest_kvar += holder.lowest_kvar;
        group.highest_kvar += holder.highest_kvar;
        group.members.push_back(index);
    }
    return mapped<HolderGroup>(by_place, [&](auto& each) { return std::move(each.second); });
}

class IslandSolver {
public:
    IslandSolver(Project const& project, Circuit const& circuit, IslandProblem const& problem,
                 NetworkSolution& solution)
        : network_{project, circuit, problem.island}, circuit_{circuit}, problem_{problem},
          island_{problem.island}, solution_{solution}, groups_{group_holders(problem)},
          newton_{*island_.tree, Losses::exact}, kw_(island_.buses.size()), kvar_(kw_) {
        outcome_.supply_kw.resize(problem.root_v_pu.size());
        outcome_.supply_kvar = outcome_.supply_kw;
        outcome_.holder_kvar.assign(problem.holders.size(), outcome_.supply_kw);
    }

    IslandOutcome run(RunControl const& control) {
        int const count = static_cast<int>(problem_.root_v_pu.size());
        auto const is_due = [&](int step) {
            constexpr int steps_between_reports = 256;
            control.throw_if_stopped();
            if (step % steps_between_reports == 0)
                control.report(
                    {.stage = "Solving the power flow", .share_done = static_cast<double>(step) / count});
            return !outcome_.divergence;
        };
        for (int step = 0; !groups_.empty() && step < count && is_due(step); ++step)
            solve_with_holders(step);
        auto const fill = [&](int step, std::span<double> kw, std::span<double> kvar) {
            if (is_due(step))
                load_demand(step, kw, kvar);
        };
        if (groups_.empty())
            network_.solve_batch(
                count, fill, [&](int step, IslandFlow const* flow) { take(step, flow); }, problem_.root_v_pu);
        return std::move(outcome_);
    }

private:
    double root_w(int step) const { return problem_.root_v_pu[step] * problem_.root_v_pu[step]; }

    void load_demand(int step, std::span<double> kw, std::span<double> kvar) const {
        for (int k = 0; k < island_.size(); ++k) {
            Complex const demand = problem_.demand.at(island_.buses[k], problem_.first_period + step);
            kw[k] = demand.real();
            kvar[k] = demand.imag();
        }
    }

    void record(int step) {
        complete_flows(*island_.tree, Losses::exact, kw_, kvar_, state_);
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

    void take(int step, IslandFlow const* flow) {
        if (outcome_.divergence)
            return;
        if (!flow) {
            load_demand(step, kw_, kvar_);
            note_divergence(step, {});
            return;
        }
        flow->record(solution_, problem_.first_period + step);
        outcome_.supply_kw[step] = flow->arriving_kva(0).real();
        outcome_.supply_kvar[step] = flow->arriving_kva(0).imag();
    }

    /// Frees a group that could hold its voltage again, or else sticks the one furthest past a limit.
    bool switch_one_group(bool may_free) {
        HolderGroup* worst = nullptr;
        double worst_excess = solver_tolerance;
        for (auto& group : groups_) {
            double const w_error = newton_.state().w[group.place] - group.w;
            bool const could_hold =
                group.kvar == group.highest_kvar ? w_error > roundoff : w_error < -roundoff;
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
        load_demand(step, kw_, kvar_);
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
        load_demand(step, kw_, kvar_);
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

    Evaluator const network_;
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

IslandOutcome solve_island(Project const& project, Circuit const& circuit, IslandProblem const& problem,
                           NetworkSolution& solution, RunControl const& control) {
    return IslandSolver{project, circuit, problem, solution}.run(control);
}

NetworkOutcome solve_network(Project const& project, Circuit const& circuit,
                             TopologySchedule const& topologies, BusDemand const& demand,
                             std::function<std::vector<double> const*(Bus const&)> const& planned_v_pu) {
    int const periods = static_cast<int>(topologies.size());
    NetworkOutcome whole{{circuit, periods}};
    for (int first = 0, end = 0; first < periods; first = end) {
        while (end < periods && topologies[end] == topologies[first])
            ++end;
        for (auto const& island : topologies[first]->islands) {
            IslandProblem problem{island, demand, first, std::vector(end - first, island.source.v_pu)};
            if (auto const* v_pu = planned_v_pu ? planned_v_pu(project.buses[island.buses[0]]) : nullptr)
                problem.root_v_pu.assign(v_pu->begin() + first, v_pu->begin() + end);
            IslandOutcome const part = solve_island(project, circuit, problem, whole.solution, {});
            whole.divergence = part.divergence;
            if (whole.divergence)
                return whole;
            for (auto const supply : {&IslandOutcome::supply_kw, &IslandOutcome::supply_kvar}) {
                auto& values = whole.supplies[island.source.element].*supply;
                values.resize(periods);
                std::ranges::copy(part.*supply, values.begin() + first);
            }
        }
    }
    return whole;
}

} // namespace islet
