#include "studies/common/commitment_swarm.hpp"

#include "optimise/swarm.hpp"
#include "studies/common/time_shares.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

using Commitment = std::vector<bool>;

/// Above the cost of any plan; a commitment with no plan costs this, and more the further it is from one.
constexpr double hopeless = 1e15;
/// Of the time. The rest makes an exact plan of the best commitment.
constexpr double flying_share = 0.8;

class CommitmentSwarm {
public:
    CommitmentSwarm(Operation& operation, SearchOptions const& options)
        : operation_{operation}, model_{operation.model}, options_{options},
          time_{with_time_share(operation.control, flying_share), options.time_limit_s}, solver_{model_} {
        for (auto const& output : operation.outputs)
            for (auto const& on : output.values)
                if (output.key.quantity == "on" && !on.is_constant() &&
                    model_.columns[on.terms[0].column].bounds.upper > 0)
                    columns_.push_back(on.terms[0].column);
    }

    SearchResult run(SwarmSettings const& settings, SwarmHistory& history) {
        if (Solution const relaxed = solve_refined(); relaxed.outcome == Outcome::infeasible)
            return search(model_, operation_.refiners(), options_, operation_.control);
        auto const should_stop = [&](int done) {
            operation_.control.report(
                {"Flying the swarm", done / settings.iterations,
                 ranked_.empty() ? std::nullopt : std::optional{ranked_.begin()->first}});
            return time_.spent();
        };
        Evolved const flown = fly_swarm(
            [this](Point const& place) { return cost_of(place); },
            {static_cast<int>(columns_.size()), static_cast<int>(settings.particles),
             static_cast<int>(settings.iterations), static_cast<std::uint64_t>(options_.seed), should_stop});
        history.clear();
        for (auto const& [evaluations, cost] : flown.history)
            history.push_back(cost < hopeless ? cost : infinity);
        return settle_best();
    }

private:
    Solution solve() {
        return solver_.solve_linear([this] { return time_.grace_spent(); });
    }

    /// Adds the cuts that this solution calls for, which then serve every later particle.
    Solution solve_refined() {
        ShouldAbandon const never = [] { return false; };
        for (int round = 0;; ++round) {
            Solution solution = solve();
            if (solution.outcome != Outcome::optimal || round == 20)
                return solution;
            Misfit misfit;
            for (auto* refiner : operation_.refiners())
                misfit += refiner->refine({solution, false, 0, 0, never});
            if (misfit.close && misfit.cost <= least_shown * std::max(1.0, std::abs(solution.objective)))
                return solution;
        }
    }

    void fix(Commitment const& commitment) {
        for (std::size_t i = 0; i < columns_.size(); ++i)
            model_.columns[columns_[i]].bounds = commitment[i] ? Bounds{1, 1} : Bounds{0, 0};
    }

    double cost_of(Commitment const& commitment) {
        auto const [known, is_new] = costs_.try_emplace(commitment);
        if (!is_new)
            return known->second;
        fix(commitment);
        double cost = solve().objective;
        if (std::isfinite(cost) && (ranked_.empty() || cost < ranked_.begin()->first) &&
            !operation_.refiners().empty())
            cost = solve_refined().objective;
        if (std::isfinite(cost))
            ranked_.emplace(cost, commitment);
        return known->second = cost;
    }

    /// The nearest commitment that the relaxation allows, rounded up, and how far away it is.
    std::pair<Commitment, double> repair(Commitment wish) {
        double const pull = 1e5 * solver_.typical_cost();
        for (std::size_t i = 0; i < columns_.size(); ++i) {
            model_.columns[columns_[i]].bounds = {0, 1};
            model_.columns[columns_[i]].cost += wish[i] ? -pull : pull;
        }
        Solution const nearest = solve();
        double distance = 0;
        for (std::size_t i = 0; i < columns_.size(); ++i) {
            model_.columns[columns_[i]].cost -= wish[i] ? -pull : pull;
            distance += std::abs(nearest[{columns_[i]}] - (wish[i] ? 1 : 0));
            wish[i] = nearest[{columns_[i]}] > (wish[i] ? 1 - solver_tolerance : solver_tolerance);
        }
        return {std::move(wish), distance};
    }

    double cost_of(Point const& place) {
        Commitment wish(place.size());
        for (std::size_t i = 0; i < place.size(); ++i)
            wish[i] = place[i] > 0.5;
        auto const [known, is_new] = wishes_.try_emplace(wish, 2 * hopeless);
        if (!is_new || time_.spent())
            return known->second;
        double cost = cost_of(wish), distance = 0;
        for (int attempt = 0; attempt < 3 && std::isinf(cost); ++attempt) {
            auto [repaired, moved] = repair(wish);
            wish = std::move(repaired);
            distance += moved;
            cost = cost_of(wish);
        }
        return known->second = std::isinf(cost) ? hopeless * (1 + distance / (1 + distance)) : cost;
    }

    /// The estimates rest on cuts, so the best may turn out to have no exact plan.
    SearchResult settle_best() {
        SearchResult found;
        int tries = 5;
        for (auto best = ranked_.begin(); best != ranked_.end() && !found.plan && tries-- > 0; ++best) {
            fix(best->second);
            found = search(model_, operation_.refiners(), options_, operation_.control);
        }
        found.bound.reset();
        found.ending =
            time_.stopped() ? Ending::stopped : (time_.spent() ? Ending::out_of_time : Ending::exhausted);
        return found;
    }

    Operation& operation_;
    Model& model_;
    SearchOptions const& options_;
    TimeBudget time_;
    Solver solver_;
    std::vector<int> columns_;
    std::unordered_map<Commitment, double> costs_, wishes_;
    std::multimap<double, Commitment> ranked_;
};

} // namespace

void add_swarm_fields(tables::Table& table) {
    table.group("Method");
    table.add(&SwarmSettings::method, "method", "Commitment", "",
              "How the generators that run are chosen. The swarm is slower and proves nothing.", tables::any,
              {{"exact", "Exact"}, {"particle_swarm", "Particle swarm"}});
    table.group("Method",
                [](Element const& settings) { return static_cast<SwarmSettings const&>(settings).swarms(); });
    table.count(&SwarmSettings::particles, "particles", "Particles", "", "The size of the swarm.", {2, 1000});
    table.count(&SwarmSettings::iterations, "iterations", "Iterations", "", "How often each particle moves.",
                {1, 1e4});
}

void use_swarm(OperatingProblem& problem, SwarmSettings const& settings, SwarmHistory& history) {
    problem.heuristic = [settings, &history](Operation& operation, SearchOptions const& options) {
        return CommitmentSwarm{operation, options}.run(settings, history);
    };
}

void report_swarm(SwarmHistory const& history, Ending ending, std::optional<double> exact_cost,
                  Result& result) {
    Chart chart = xy_chart("swarm", "Convergence of the swarm", "Cost", result.currency, "Iteration",
                           {{"Particle swarm", Tone::generator, TraceStyle::line}});
    for (std::size_t iteration = 0; iteration < history.size(); ++iteration) {
        if (std::isfinite(history[iteration])) {
            chart.traces[0].values.push_back(history[iteration]);
            chart.traces[0].across.push_back(static_cast<double>(iteration + 1));
        }
    }
    std::string text =
        fmt::format("The particle swarm's plan costs {}. It is valid, but not proven the cheapest",
                    result.money(result.objective.value_or(0)));
    if (exact_cost) {
        chart.traces.push_back(xy_trace("Exact method", Tone::load, TraceStyle::dashed,
                                        {1, static_cast<double>(history.size())},
                                        {*exact_cost, *exact_cost}));
        result.metrics["exact_cost"] = *exact_cost;
        text += "; the exact method's costs " + result.money(*exact_cost);
    }
    if (!chart.traces[0].values.empty())
        result.page.charts.push_back(std::move(chart));
    lead_with(result.messages, {Severity::note, text + "."});
    result.status = ending == Ending::stopped ? Status::cancelled : Status::feasible;
    if (ending == Ending::out_of_time)
        add_warning(result.messages, "The time limit ended the swarm's flight early.");
}

} // namespace islet
