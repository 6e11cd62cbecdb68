#include "studies/year/year_planner.hpp"

#include "model/limits.hpp"
#include "model/parallel.hpp"
#include "model/text.hpp"
#include "studies/common/alarm.hpp"
#include "studies/planning/finishing.hpp"
#include "studies/planning/record_notes.hpp"
#include "studies/year/accounts.hpp"

#include <fmt/format.h>

#include <utility>

namespace islet {
namespace {

/// How many times as long as a mean round of the sizing a replay is taken to last, until one is timed.
constexpr double rounds_a_replay = 3;
constexpr int most_tightenings = 4, most_side_changes = 3, most_solvers = 12;

void require_year_fits(Project const& project, Study const& study) {
    int const periods = Horizon::of(project.info, study).periods;
    // The model holds nothing for each bus or load, and at most a few dozen pools of loads.
    Project equipment;
    for_each_device_list([&](auto list) { equipment.*list = project.*list; });
    equipment.loads.clear();
    double const bytes =
        Operation::estimated_bytes(equipment, periods) + NetworkSolution::estimated_bytes(project, periods);
    if (bytes <= limits::memory_bytes)
        return;
    int step_min = static_cast<int>(std::ceil(study.step_min * bytes / limits::memory_bytes / 60)) * 60;
    while (step_min < minutes_a_day && minutes_a_day % step_min != 0)
        step_min += 60;
    throw InputError{"The year of study {} would need about {} GB of memory, and the limit is {} GB. {}",
                     in_quotes(study.id), rounded(bytes / 1e9), fixed(limits::memory_bytes / 1e9, 0),
                     step_min < minutes_a_day
                         ? fmt::format("Take a step of {} minutes, or study one feeder at a time.", step_min)
                         : "Study one feeder at a time."};
}

} // namespace

YearPlanner::YearPlanner(YearSpec spec, RunControl const& control)
    : terms_{std::move(spec)}, control_{control}, sides_{guess_export_sides(terms_)},
      solvers_{std::min(core_count(), most_solvers)} {
    require_year_fits(terms_.spec.project, terms_.spec.study);
    control.report({.stage = "Building the model"});
    sizer_ = std::make_unique<Sizer>(terms_, sides_, solvers_, control_);
}

bool YearPlanner::follow_exports(Sizing const& sizing) {
    Sampler const sampler{terms_.levelled, terms_.horizon};
    double understated = 0;
    for (auto& [id, exports] : sides_) {
        Grid const& grid = *find_by_id(terms_.levelled.grids, id);
        auto const buy = sampler.values(grid.buy_price), sell = sampler.values(grid.sell_price);
        for (int t = 0; t < terms_.horizon.periods; ++t) {
            if (double const p_kw = sizing.grid_kw.at(id)[t]; sell[t] > buy[t] && exports[t] == (p_kw >= 0)) {
                understated += (sell[t] - buy[t]) * std::abs(p_kw) * terms_.horizon.step_h();
                exports[t] = p_kw < 0;
            }
        }
    }
    return understated * terms_.annuity >
           search_options(terms_.spec.study).gap * std::abs(sizing.present_cost);
}

Sizing YearPlanner::size(SizingMargins const& margins, PlanRequest const& request) {
    if (!sizer_)
        throw Stopped{}; // It was cut short while it was built anew.
    SearchOptions options = search_options(terms_.spec.study);
    options.stage = request.stage;
    options.gap /= 2; // The other half is the replay's.
    double const least_left_s = 0.3 * control_.deadline.remaining_s();
    Deadline const clock;
    Deadline round;
    double replay_s = 0;
    auto const has_time = [&](bool is_feasible) {
        double const round_s = std::exchange(round, {}).elapsed_s();
        // Sizes that will do leave time for a second replay, or for the plan that they are compared with.
        return control_.deadline.remaining_s() - round_s >
               (is_feasible ? std::max(least_left_s, 2 * replay_s) : 0);
    };
    auto const after_round = [&](Decomposition::Answer const& answer) {
        replay_s = replay_s_.value_or(rounds_a_replay * clock.elapsed_s() / answer.rounds);
        if (!has_time(answer.is_feasible))
            return false;
        if (request.on_interim && answer.is_feasible && answer.gap > 4 * options.gap &&
            control_.deadline.elapsed_s() > std::max(next_interim_s_, replay_s) &&
            control_.deadline.remaining_s() > 4 * replay_s) {
            show_interim(sizer_->read(answer), margins, request);
            round = {};
        }
        return true;
    };
    for (int change = 0;; ++change) {
        Sizing sizing = sizer_->size(margins, options, after_round);
        if (!sizing.is_feasible || is_cut_short(sizing.ending) || change == most_side_changes ||
            !follow_exports(sizing))
            return sizing;
        try {
            if (has_time(true)) {
                sizer_.reset();
                sizer_ = std::make_unique<Sizer>(terms_, sides_, solvers_, control_);
                continue;
            }
        } catch (Stopped const&) {
            if (!request.is_main)
                throw;
        }
        sizing.ending = control_.stop.stop_requested() ? Ending::stopped : Ending::out_of_time;
        return sizing;
    }
}

void YearPlanner::show_interim(Sizing sizing, SizingMargins margins, PlanRequest const& request) {
    YearPlan plan = try_out(std::move(sizing), margins, {}, control_.quiet());
    if (plan.exists() && (!interim_ || plan.cash.present_cost() < interim_->cash.present_cost()))
        request.on_interim(interim_.emplace(std::move(plan)));
    next_interim_s_ = 4 * control_.deadline.elapsed_s();
}

bool YearPlanner::tighten(Result const& year, SizingMargins& margins) const {
    auto const& metrics = year.metrics;
    double const consumed_kwh = metrics.at("consumed_kwh"), missing_kwh = metrics.at("not_served_kwh");
    bool misses = false;
    for (Budget const budget : terms_.budgets) {
        double const over_kwh =
            budget == Budget::unserved
                ? missing_kwh - terms_.spec.most_unserved_share.value_or(1) * (consumed_kwh + missing_kwh)
                : (terms_.spec.renewable_share.value_or(0) - metrics.at("renewable_share")) * consumed_kwh;
        if (over_kwh > row_tolerance * consumed_kwh) {
            margins.spare_kwh[budget] =
                1.5 * (margins.spare_kwh[budget] + over_kwh) + convergence * consumed_kwh;
            misses = true;
        }
    }
    return misses;
}

YearPlan YearPlanner::try_out(Sizing sizing, SizingMargins& margins, ReplayOptions options,
                              RunControl const& control) {
    YearPlan plan{terms_.spec.finance};
    plan.relaxed_cost = sizing.present_cost;
    plan.sizes = sizing.sizes;
    plan.project = with_sizes(terms_.spec.project, sizing.sizes);
    sizing.spends_spare = margins.spare_kwh.empty();
    Deadline const clock;
    static_cast<Replayed&>(plan) = replay_year(terms_, sizing, options, solvers_, control);
    if (!plan.exists())
        return plan;
    replay_s_ = clock.elapsed_s();
    add_year_metrics(plan.project, plan.year);
    if (tighten(plan.year, margins)) {
        plan.year = {
            .messages = {
                {Severity::error,
                 fmt::format(
                     "With whole generators, {} of the energy is renewable and {} goes unserved, which "
                     "misses the requirements. Ease them, or lower the generators' minimum output.",
                     percent(plan.year.metrics.at("renewable_share")),
                     percent(plan.year.metrics.at("unserved_share")))}}};
        return plan;
    }
    for (auto const& candidate : terms_.spec.candidates)
        candidate.own(plan.sizes.at(candidate.element), plan.cash);
    for (auto const& [heading, amount] : yearly_costs(plan.project, plan.year))
        plan.cash.pay_yearly(heading, amount);
    return plan;
}

YearPlan YearPlanner::plan_until_met(PlanRequest const& request) {
    YearPlan plan{terms_.spec.finance};
    SizingMargins margins{.barred = request.barred};
    Sizing sizing = size(margins, request);
    Ending const first_ending = plan.ending = sizing.ending;
    double const relaxed_cost = plan.relaxed_cost = sizing.present_cost;
    auto const bound = plan.bound = sides_.empty() ? sizer_->bound() : std::nullopt;
    bool const sheds_by_pools = sizing.overlooks_savings;
    if (!sizing.is_feasible) {
        plan.year.messages = sizer_->shortfalls();
        return plan;
    }
    // A replay that is known to outlast the grace is not waited for.
    Alarm const alarm{control_.stop,
                      request.is_main && !(interim_ && replay_s_ > stop_grace_s()) ? stop_grace_s() : 0};
    RunControl const graced{
        .stop = alarm.token(), .on_progress = control_.on_progress, .deadline = control_.deadline};
    bool const persists = request.retries == Retries::until_met;
    std::size_t failures = 0;
    for (int tightenings = 0; sizing.is_feasible; sizing = size(margins, request)) {
        auto const spare_before = margins.spare_kwh;
        plan = try_out(sizing, margins, {persists, request.is_main}, graced);
        if (plan.exists())
            break;
        if (margins.spare_kwh != spare_before ? ++tightenings > most_tightenings
                                              : ++failures == load_margins.size() || !persists)
            break;
        margins.margin = load_margins.at(failures);
    }
    plan.relaxed_cost = relaxed_cost;
    plan.bound = bound;
    plan.sheds_by_pools = sheds_by_pools;
    if (is_cut_short(sizing.ending))
        plan.ending = sizing.ending;
    else
        plan.ending = plan.exists() ? first_ending : Ending::exhausted;
    return plan;
}

YearPlan YearPlanner::plan(PlanRequest const& request) {
    auto const shown_before = [&] {
        YearPlan plan = *std::exchange(interim_, std::nullopt);
        plan.ending = control_.stop.stop_requested() ? Ending::stopped : Ending::out_of_time;
        return plan;
    };
    try {
        YearPlan plan = plan_until_met(request);
        if (is_cut_short(plan.ending) && interim_ &&
            (!plan.exists() || interim_->cash.present_cost() < plan.cash.present_cost()))
            return shown_before();
        if (is_cut_short(plan.ending) && !plan.exists())
            throw Stopped{};
        interim_.reset();
        return plan;
    } catch (Stopped const&) {
        if (!interim_)
            throw;
        return shown_before();
    }
}

std::string cut_short_text(Study const& study, RunControl const& control) {
    return control.stop.stop_requested() ? "The study was stopped"
                                         : fmt::format("The time limit of {:g} s came", study.time_limit_s);
}

void explain_missing_year(YearPlan const& plan, bool has_candidates, Result& result) {
    result.status =
        plan.ending == Ending::infeasible && plan.bound == infinity ? Status::infeasible : Status::no_plan;
    std::string why =
        "Sizes were found, but the year cannot be run on them under all the rules of a schedule.";
    if (plan.sizes.empty())
        why = has_candidates ? "No sizes that the candidates allow meet every limit. With those that come "
                               "nearest, this fails:"
                             : "As drawn, the project cannot meet every limit all year.";
    result.messages = {{Severity::error, why}};
    append(result.messages, plan.year.messages);
}

Messages year_input_notes(Project const& project, Horizon const& horizon) {
    auto used = mapped<Varying>(project.loads, [&](auto const& load) { return load.profile; });
    for (auto const& load : project.flexible_loads)
        used.push_back(load.profile);
    for (auto const& unit : project.renewables)
        used.push_back(unit.wind_speed.value_or(unit.profile));
    for (auto const& grid : project.grids)
        used.insert(used.end(), {grid.buy_price, grid.sell_price});
    Messages notes = record_notes(project, horizon, used);
    for (auto const& unit : project.batteries)
        if (unit.wear_cost != 0)
            add_warning(notes,
                        "The wear cost of battery {} depends on its charge, which a "
                        "year-long study leaves out. Give it a discharge cost instead.",
                        in_quotes(unit.id))
                .at(ref_of(unit));
    return notes;
}

Model YearPlanner::model() {
    if (terms_.spec.study.network != NetworkModel::copper_plate || !sides_.empty() ||
        std::ranges::any_of(terms_.levelled.generators,
                            [](Generator const& unit) { return unit.quadratic_cost != 0; }))
        size({}, {"Sizing"});
    control_.throw_if_stopped();
    return sizer_->whole_model();
}

} // namespace islet
