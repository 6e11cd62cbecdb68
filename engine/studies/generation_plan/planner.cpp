#include "studies/generation_plan/planner.hpp"

#include "model/text.hpp"
#include "studies/common/alarm.hpp"
#include "studies/planning/finishing.hpp"

#include <fmt/format.h>

#include <future>
#include <numeric>

namespace islet {
namespace {

/// Cost is concave in a price, so prices cannot be part of a set. Each part takes the means of its own hours.
GenerationPlan::Part part_of(Portfolio const& portfolio, double weight, std::vector<int> const& periods) {
    GenerationPlan::Part part{weight};
    for (int const period : periods) {
        part.buy_price += portfolio.buy_price[period] / static_cast<double>(periods.size());
        part.sell_price += portfolio.sell_price[period] / static_cast<double>(periods.size());
    }
    if (part.sell_price > part.buy_price + 1e-12)
        throw InputError{
            {{Severity::error,
              {"grids", portfolio.feeder.grid().id},
              "sell_price",
              fmt::format("Over {} of the hours it averages {}, which is above the buy price of {}. A "
                          "generation plan needs it no higher; lower it, or give both the same profile.",
                          percent(weight), rounded(part.sell_price), rounded(part.buy_price))}}};
    part.sell_price = std::min(part.sell_price, part.buy_price);
    return part;
}

GenerationPlan with_sets(StudyInput const& input, Portfolio const& portfolio,
                         GenerationSettings const& settings) {
    GenerationPlan plan{settings.set};
    if (settings.set == SetKind::mixture) {
        input.control.report({"Fitting the mixture"});
        Mixture const mixture = fit_mixture(portfolio.record,
                                            {.weight_threshold = settings.weight_threshold,
                                             .seed = static_cast<std::uint64_t>(input.study.seed)},
                                            input.control);
        plan.variance_kept = mixture.variance_kept;
        for (auto const& component : mixture.components) {
            plan.sets.push_back(component_set(component, settings.confidence, portfolio.record));
            plan.parts.push_back(part_of(portfolio, component.weight, component.members));
        }
        return plan;
    }
    auto const size = static_cast<double>(portfolio.record.size());
    double const budget =
        settings.set == SetKind::box ? size : settings.budget.value_or(std::ceil(std::sqrt(size)));
    std::vector<int> all(portfolio.periods());
    std::iota(all.begin(), all.end(), 0);
    plan.sets = {budget_set(portfolio.record, settings.confidence, static_cast<int>(budget))};
    plan.parts = {part_of(portfolio, 1, all)};
    return plan;
}

RobustProblem problem_of(GenerationPlan const& plan, GenerationModel const& model,
                         GenerationSettings const& settings) {
    RobustProblem problem = model.problem();
    bool const is_one_group = settings.worst_case == WorstCase::single_hour;
    double kept = 0;
    for (auto const& part : plan.parts)
        kept += part.weight;
    problem.group_weights.resize(is_one_group ? 1 : plan.parts.size());
    for (int index = 0; index < std::ssize(plan.parts); ++index) {
        auto const& [weight, buy_price, sell_price] = plan.parts[index];
        problem.cases.push_back(
            {plan.sets[index], model.terms(buy_price, sell_price), is_one_group ? 0 : index});
        problem.group_weights[problem.cases.back().group] += 8760 * settings.annuity() * weight / kept;
    }
    return problem;
}

/// The worst period of each limit that is broken, for the few worst limits.
std::vector<int> worst_periods(std::vector<ReplayedHour> const& hours) {
    std::map<std::pair<Breach::Kind, int>, int> by_limit;
    for (int period = 0; period < std::ssize(hours); ++period) {
        if (Breach const& breach = hours[period].breach) {
            int& worst = by_limit.try_emplace({breach.kind, breach.place}, period).first->second;
            worst = breach.excess > hours[worst].breach.excess ? period : worst;
        }
    }
    std::vector<int> periods;
    periods.reserve(by_limit.size());
    for (auto const& [limit, period] : by_limit)
        periods.push_back(period);
    std::ranges::sort(periods, {}, [&](int period) { return -hours[period].breach.excess; });
    periods.resize(std::min<std::size_t>(periods.size(), 4));
    return periods;
}

} // namespace

int GenerationPlan::broken_periods() const {
    return static_cast<int>(std::ranges::count_if(
        hours, [](ReplayedHour const& hour) { return static_cast<bool>(hour.breach); }));
}

GenerationPlan plan_generation(StudyInput const& input, Portfolio const& portfolio,
                               GenerationModel const& model, GenerationSettings const& settings,
                               TimeBudget& budget) {
    GenerationPlan plan = with_sets(input, portfolio, settings);
    auto inside = std::async(std::launch::async, [&] { return share_inside(plan.sets, portfolio.record); });
    RobustProblem problem = problem_of(plan, model, settings);
    auto const solve = [&] {
        return solve_robust(problem, input.study.gap.value_or(1e-4), static_cast<int>(input.study.seed),
                            budget, input.control);
    };
    auto const has_plan = [](RobustSolution const& solution) {
        return solution.outcome != Outcome::infeasible && !solution.choice.empty();
    };
    plan.solution = solve();
    if (has_plan(plan.solution)) {
        // The plan in hand at a stop is still replayed, since it is not shown otherwise.
        Alarm const alarm{input.control.stop, stop_grace_s()};
        plan.hours = replay_hours(portfolio, model, plan.solution.choice,
                                  {.stop = alarm.token(),
                                   .on_progress = input.control.on_progress,
                                   .deadline = input.control.deadline});
    }

    constexpr int most_rounds = 12;
    double const free_bound = plan.solution.bound;
    for (int round = 0;
         settings.hold_every_hour && round < most_rounds && plan.broken_periods() > 0 && !budget.spent();
         ++round) {
        std::vector<int> const periods = worst_periods(plan.hours);
        for (int const period : periods)
            problem.cases.push_back(
                case_for_hour(portfolio, model, plan.solution.choice, period, plan.hours[period]));
        RobustSolution tighter = solve();
        plan.cannot_hold = tighter.outcome == Outcome::infeasible;
        if (!has_plan(tighter) || tighter.choice == plan.solution.choice)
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
