#include "studies/cluster_schedule/cluster.hpp"

#include "model/parallel.hpp"
#include "model/text.hpp"
#include "studies/cluster_schedule/chromosome.hpp"
#include "studies/common/time_shares.hpp"

#include <atomic>
#include <mutex>
#include <thread>

namespace islet {
namespace {

struct Run {
    Evolved bred;
    double objective = infinity;
};

Chart convergence_chart(std::vector<Run> const& runs, double default_objective) {
    Chart chart =
        xy_chart("genetic", "Convergence of the genetic algorithm", "Objective", "weighted", "Generation");
    double last = 1;
    for (auto const& run : runs) {
        if (run.bred.history.empty())
            continue;
        Trace& trace = chart.traces.emplace_back(Trace{"Each seed", Tone::generator, TraceStyle::line});
        auto const& history = run.bred.history;
        // The first generations are far off, and would flatten the rest.
        for (std::size_t generation = history.size() / 20; generation < history.size();
             generation += 1 + history.size() / 300) {
            trace.values.push_back(history[generation].second);
            trace.across.push_back(static_cast<double>(generation));
            last = std::max(last, trace.across.back());
        }
    }
    chart.traces.push_back(xy_trace("Cutting planes", Tone::load, TraceStyle::dashed, {0, last},
                                    {default_objective, default_objective}));
    return chart;
}

void report_runs(Cluster const& cluster, std::vector<Run> const& runs, double default_objective,
                 Result& best) {
    Table table = script_table("seeds", "Seeds",
                               {{"Seed", "", 0, "seed"},
                                {"Objective", "", 3, "objective"},
                                {"Above cutting planes", "%", 2, "above_default_percent"}});
    std::vector<double> objectives;
    for (auto const& run : runs) {
        if (std::isinf(run.objective))
            continue;
        objectives.push_back(run.objective);
        table.rows.push_back(
            {cluster.study.seed + static_cast<double>(&run - runs.data()), run.objective,
             default_objective > 0 ? Cell{100 * (run.objective / default_objective - 1)} : Cell{}});
    }
    auto const [least, most] = std::ranges::minmax(objectives);
    double const mean = sum_of(objectives) / static_cast<double>(objectives.size());
    best.metrics.insert({{"genetic_best", least},
                         {"genetic_mean", mean},
                         {"genetic_worst", most},
                         {"default_objective", default_objective}});
    add_note(best.messages,
             "Over {} the genetic algorithm's objective runs from {} to {}, with a "
             "mean of {}. Cutting planes reach {}.",
             counted(objectives.size(), "seed", "seeds"), fixed(least, 2), fixed(most, 2), fixed(mean, 2),
             fixed(default_objective, 2));
    best.page.tables.push_back(std::move(table));
    best.page.charts.push_back(convergence_chart(runs, default_objective));
}

} // namespace

Result plan_genetically(Cluster const& cluster, double default_objective, RunControl const& control) {
    Chromosome const chromosome{cluster};
    RunControl const breeding = with_time_share(control, 0.7);
    std::atomic<bool> is_cut_short = false;
    RunControl const quiet = control.quiet();
    std::vector<Run> runs(static_cast<std::size_t>(cluster.settings.runs));
    Result best{
        .status = Status::no_plan,
        .messages = {{Severity::error,
                      "No run of the genetic algorithm gave a plan. Use cutting planes, which have one."}}};
    std::pair best_rank{infinity, 0};
    std::mutex keeping;
    in_parallel(
        static_cast<int>(runs.size()), core_count(), [&, watcher = std::this_thread::get_id()](int index) {
            if (index > 0 && breeding.is_spent()) {
                is_cut_short = true;
                return;
            }
            if (std::this_thread::get_id() == watcher)
                control.report({"Breeding", index / cluster.settings.runs});
            runs[index].bred =
                breed(chromosome.genome(), [&](Point const& genes) { return chromosome.cost(genes); },
                      {static_cast<int>(cluster.settings.population),
                       static_cast<int>(cluster.settings.generations),
                       static_cast<std::uint64_t>(cluster.study.seed) + index,
                       [&] { return breeding.is_spent(); }});
            if (breeding.is_spent())
                is_cut_short = true;
            Result plan;
            try {
                plan = plan_lower_level(cluster, chromosome.targets(runs[index].bred.best), quiet);
            } catch (Stopped const&) {
                is_cut_short = true;
            }
            if (!plan.has_plan())
                return;
            runs[index].objective = cluster.weighted(cluster.score(plan, cluster.settings.strategy));
            if (std::scoped_lock const lock{keeping}; std::pair{runs[index].objective, index} < best_rank) {
                best_rank = {runs[index].objective, index};
                best = std::move(plan);
            }
        });
    if (!best.has_plan())
        return best;
    report_runs(cluster, runs, default_objective, best);
    if (control.stop.stop_requested())
        best.status = Status::cancelled;
    else if (is_cut_short)
        add_warning(best.messages, "The time limit cut some of the genetic algorithm's runs short.");
    return best;
}

} // namespace islet
