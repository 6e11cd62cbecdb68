#include "tests/benchmarks/benchmarks.hpp"

#include "io/overrides.hpp"
#include "io/project_file.hpp"
#include "model/problem.hpp"
#include "tests/support/projects.hpp"

#include <fmt/format.h>

namespace islet::benchmark {
namespace {

/// The cheapest plan that closes at most one tie, each in a study of its own. Ties that would close a loop
/// are refused.
double best_single_tie(Project project) {
    apply_override(project, "main.use_switching=false");
    double best = test::run(project).objective.value_or(HUGE_VAL);
    for (auto const& tie : project.lines) {
        if (tie.switch_state != Switch::open)
            continue;
        Project pinned = project;
        apply_override(pinned, "main.pinned=" + tie.id + ":closed");
        try {
            best = std::min(best, test::run(pinned).objective.value_or(HUGE_VAL));
        } catch (InputError const&) {
            continue;
        }
    }
    return best;
}

} // namespace

void faults() {
    auto const file = test::shared_path("checks/networks/oberrhein-fault.json");
    if (!file) {
        fmt::print("\nThe faults are skipped: ../shared is absent.\n");
        return;
    }
    Project project = open_project(*file).project;
    apply_override(project, "main.switch_cost=10");
    std::vector<double> first_s, whole_s, operations, saving_percent;
    int without_plan = 0, dearer = 0;
    for (auto const& line : project.lines) {
        if (line.switch_state != Switch::closed)
            continue;
        Project faulted = project;
        apply_override(faulted, "main.faults=" + line.id);
        std::optional<double> shown_s;
        Result const result = test::run(faulted, {.on_preview = [&](auto const& preview) {
                                            shown_s = shown_s.value_or(preview->seconds);
                                        }});
        if (!result.objective) {
            ++without_plan;
            continue;
        }
        double const single = best_single_tie(faulted);
        first_s.push_back(shown_s.value_or(result.seconds));
        whole_s.push_back(result.seconds);
        operations.push_back(result.metrics.at("switch_operations"));
        saving_percent.push_back(100 * (single - *result.objective) / single);
        if (saving_percent.back() < -0.01) {
            ++dearer;
            fmt::print("With {} failed, the plan costs {:.2f} and one tie {:.2f}.\n", line.id,
                       *result.objective, single);
        }
    }
    fmt::print("\n| Of {} faults | Least | Median | Most |\n|---|---|---|---|\n",
               first_s.size() + without_plan);
    for (auto const& [name, values] : {std::pair{"First plan, s", first_s},
                                       {"Whole study, s", whole_s},
                                       {"Switch operations", operations},
                                       {"Saving on the best single tie, %", saving_percent}})
        fmt::print("| {} | {:.3f} | {:.3f} | {:.3f} |\n", name, std::ranges::min(values), median(values),
                   std::ranges::max(values));
    fmt::print("\n{} have no plan, and {} are dearer than the best single tie by more than the gap.\n",
               without_plan, dearer);
}

} // namespace islet::benchmark
