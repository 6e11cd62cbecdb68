#include "studies/generation_plan/planner.hpp"

#include "studies/common/alarm.hpp"
#include "studies/planning/finishing.hpp"

#include <future>
#include <numeric>
#include <utility>

namespace islet {
namespace {

bool has_choice(RobustSolution const& solution) {
    return solution.outcome != Outcome::infeasible && !solution.choice.empty();
}

RobustProblem problem_of(GenerationSets const& sets, GenerationModel const& model,
                         GenerationSettings const& settings) {
    RobustProblem problem = model.problem();
    bool const is_one_group = settings.prices_one_hour();
    problem.group_weights.resize(is_one_group ? 1 : sets.parts.size());
    for (int index = 0; index < std::ssize(sets.parts); ++index) {
        auto const& part = sets.parts[index];
        problem.cases.push_back(
            {part.set, model.terms(part.buy_price, part.sell_price), is_one_group ? 0 : index});
        problem.group_weights[problem.cases.back().group] +=
            8760 * settings.annuity() * part.weight / sets.weight_kept();
    }
    return problem;
}

/// The drivers that something of the project or of this choice follows.
std::vector<bool> drivers_used(Portfolio const& portfolio, Point const& choice) {
    std::vector<bool> is_used;
    is_used.reserve(portfolio.drivers.size());
    for (auto const& driver : portfolio.drivers)
        is_used.push_back(!driver.weather || driver.load_kw != 0 || driver.supply_kw != 0);
    for (auto const& plant : portfolio.plants)
        if (plant.driver >= 0 && plant.units(choice) > 0)
            is_used[plant.driver] = true;
    return is_used;
}

/// The worst period of each limit that is broken, for the few worst limits. The very worst `spared` periods
/// are left as they are.
std::vector<int> worst_periods(std::vector<ReplayedHour> const& hours, int spared) {
    std::vector<int> ranked(hours.size());
    std::iota(ranked.begin(), ranked.end(), 0);
    std::ranges::stable_sort(ranked, {}, [&](int period) { return -hours[period].breach.excess; });
    std::map<std::pair<Breach::Kind, int>, int> by_limit;
    for (int const period : std::span{ranked}.subspan(spared))
        if (Breach const& breach = hours[period].breach)
            by_limit.try_emplace({breach.kind, breach.place}, period);
    auto periods = mapped<int>(by_limit, [&](auto const& each) { return each.second; });
    std::ranges::sort(periods, {}, [&](int period) { return -hours[period].breach.excess; });
    periods.resize(std::min<std::size_t>(periods.size(), 4));
    return periods;
}

} // namespace

int GenerationPlan::broken_periods() const {
    return static_cast<int>(std::ranges::count_if(
        hours, [](ReplayedHour const& hour) { return static_cast<bool>(hour.breach); }));
}

int periods_allowed(GenerationSettings const& settings, int periods) {
    return static_cast<int>((1 - settings.confidence) * periods + roundoff);
}

GenerationPlan plan_generation(StudyInput const& input, Portfolio const& portfolio,
                               GenerationModel const& model, GenerationSettings const& settings,
                               TimeBudget& budget) {
    auto const solve = [&](RobustProblem const& problem) {
        return solve_robust(problem, input.study.gap.value_or(fine_gap), seed_of(settings, input.study),
                            budget, input.control);
    };
    std::vector<bool> heeded(portfolio.drivers.size(), true);
    GenerationPlan plan{generation_sets(input, portfolio, settings, heeded), settings.set};
    RobustProblem problem = problem_of(plan, model, settings);
    plan.solution = solve(problem);
    // Weather that nothing is built for must not shape the sets, or a site left empty would change the plan.
    try {
        while (settings.is_correlated() && plan.solution.outcome == Outcome::optimal) {
            auto const used = drivers_used(portfolio, plan.solution.choice);
            if (used == std::exchange(heeded, used))
                break;
            GenerationPlan narrower{generation_sets(input, portfolio, settings, used), settings.set};
            RobustProblem smaller = problem_of(narrower, model, settings);
            for (auto const& plant : portfolio.plants)
                if (plant.driver >= 0 && !used[plant.driver])
                    smaller.first_stage.columns[plant.choice].bounds.upper = 0;
            narrower.solution = solve(smaller);
            if (narrower.solution.outcome != Outcome::optimal)
                break;
            plan = std::move(narrower);
            problem = std::move(smaller);
        }
    } catch (Stopped const&) {
        plan.solution.outcome = Outcome::abandoned;
    }
    auto inside =
        std::async(std::launch::async, [&] { return share_inside(plan.fitted_sets, plan.fitted_record); });
    if (has_choice(plan.solution)) {
        // The plan in hand at a stop is still replayed, since it is not shown otherwise.
        Alarm const alarm{input.control.stop, stop_grace_s()};
        plan.hours = replay_hours(portfolio, model, plan.solution.choice,
                                  {.stop = alarm.token(),
                                   .on_progress = input.control.on_progress,
                                   .deadline = input.control.deadline});
    }

    constexpr int most_rounds = 12; // Each solves the plan again and replays the year.
    double const free_bound = plan.solution.bound;
    int const spared = settings.hold_every_hour ? 0 : periods_allowed(settings, portfolio.periods());
    bool const repairs = settings.hold_every_hour || settings.is_correlated();
    for (int round = 0; repairs && round < most_rounds && plan.broken_periods() > spared && !budget.spent();
         ++round) {
        std::vector<int> const periods = worst_periods(plan.hours, spared);
        for (int const period : periods)
            problem.cases.push_back(
                case_for_hour(portfolio, model, plan.solution.choice, period, plan.hours[period]));
        RobustSolution tighter = solve(problem);
        plan.cannot_hold = tighter.outcome == Outcome::infeasible;
        if (!has_choice(tighter) || tighter.choice == plan.solution.choice)
            break;
        try {
            plan.hours = replay_hours(portfolio, model, tighter.choice, input.control);
        } catch (Stopped const&) {
            break;
        }
        tighter.iterations.insert(tighter.iterations.begin(), plan.solution.iterations.begin(),
                                  plan.solution.iterations.end());
        plan.solution = std::move(tighter);
        // The margins are estimates, so only the first bound is proven.
        plan.solution.bound = free_bound;
        plan.held_periods.insert(plan.held_periods.end(), periods.begin(), periods.end());
    }
    plan.share_inside = inside.get();
    return plan;
}

} // namespace islet
