#include "studies/year/year_planner.hpp"

#include "model/parallel.hpp"
#include "model/text.hpp"
#include "studies/planning/record_notes.hpp"
#include "studies/year/accounts.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// The shares by which loads are raised after a replay has failed.
constexpr std::array margins{0.0, 0.002, 0.01, 0.05};
constexpr int most_tightenings = 4, most_side_changes = 3, most_crew = 12;

} // namespace

YearPlanner::YearPlanner(Brief brief, RunControl const& control)
    : terms_{std::move(brief)}, control_{control}, time_{control}, sides_{guess_export_sides(terms_)},
      crew_{std::min(core_count(), most_crew)} {
    control.report({.stage = "Building the model"});
    sizer_ = std::make_unique<Sizer>(terms_, sides_, crew_, control_);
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
           search_options(terms_.brief.study).gap * std::abs(sizing.present_cost);
}

Sizing YearPlanner::size(Strictness const& strictness, std::string const& stage) {
    SearchOptions options = search_options(terms_.brief.study);
    options.stage = stage;
    options.gap /= 2; // The other half is the replay's.
    for (int change = 0;; ++change) {
        options.time_limit_s = 0.7 * time_.remaining_s();
        Sizing sizing = sizer_->size(strictness, options);
        if (!sizing.is_feasible || change == most_side_changes || time_.spent() || !follow_exports(sizing))
            return sizing;
        sizer_.reset();
        sizer_ = std::make_unique<Sizer>(terms_, sides_, crew_, control_);
    }
}

bool YearPlanner::tighten(Result const& year, Strictness& strictness) const {
    auto const& metrics = year.metrics;
    double const consumed_kwh = metrics.at("consumed_kwh"), missing_kwh = metrics.at("not_served_kwh");
    bool misses = false;
    for (Budget const budget : terms_.budgets) {
        double const over_kwh =
            budget == Budget::unserved
                ? missing_kwh - terms_.brief.most_unserved_share.value_or(1) * (consumed_kwh + missing_kwh)
                : (terms_.brief.renewable_share.value_or(0) - metrics.at("renewable_share")) * consumed_kwh;
        if (over_kwh > 1e-7 * consumed_kwh) {
            strictness.spare_kwh[budget] =
                1.5 * (strictness.spare_kwh[budget] + over_kwh) + 1e-5 * consumed_kwh;
            misses = true;
        }
    }
    return misses;
}

YearPlan YearPlanner::plan(std::string const& stage, std::set<std::string> const& barred,
                           Persistence persistence) {
    YearPlan plan{terms_.brief.finance};
    Strictness strictness{.barred = barred};
    Sizing sizing = size(strictness, stage);
    plan.ending = sizing.ending;
    plan.relaxed_cost = sizing.present_cost;
    plan.bound = sides_.empty() ? sizer_->bound() : std::nullopt;
    if (!sizing.is_feasible) {
        plan.year.messages = sizer_->shortfalls();
        return plan;
    }
    std::size_t failures = 0;
    for (int tightenings = 0; sizing.is_feasible; sizing = size(strictness, stage)) {
        plan.rounds += sizing.rounds;
        plan.sizes = sizing.sizes;
        plan.project = with_sizes(terms_.brief.project, sizing.sizes);
        sizing.spends_spare = strictness.spare_kwh.empty();
        static_cast<Replayed&>(plan) =
            replay_year(terms_, sizing, persistence == Persistence::until_met, crew_, control_);
        if (!plan.exists()) {
            if (++failures == margins.size() || persistence == Persistence::first_try)
                break;
            strictness.margin = margins.at(failures);
            continue;
        }
        add_year_metrics(plan.project, plan.year);
        if (!tighten(plan.year, strictness))
            break;

        plan.year = {
            .messages = {
                {Severity::error,
                 fmt::format(
                     "With whole generators, {} of the energy is renewable and {} goes unserved, which "
                     "misses the requirements. Ease them, or lower the generators' minimum output.",
                     percent(plan.year.metrics.at("renewable_share")),
                     percent(plan.year.metrics.at("unserved_share")))}}};
        if (++tightenings > most_tightenings)
            break;
    }
    if (!plan.exists()) {
        plan.ending = Ending::exhausted;
        return plan;
    }
    for (auto const& candidate : terms_.brief.candidates)
        candidate.own(plan.sizes.at(candidate.element), plan.cash);
    for (auto const& [heading, amount] : yearly_costs(plan.project, plan.year))
        plan.cash.pay_yearly(heading, amount);
    return plan;
}

void explain_missing_year(Study const& study, YearPlan const& plan, bool has_candidates, Result& result) {
    result.status =
        plan.ending == Ending::infeasible && plan.bound == infinity ? Status::infeasible : Status::no_plan;
    std::string why =
        "Sizes were found, but the year cannot be run on them under all the rules of a schedule.";
    if (plan.ending == Ending::out_of_time)
        why =
            fmt::format("No plan was found within the time limit of {:g} s. Raise it, or take a longer step.",
                        study.time_limit_s);
    else if (plan.sizes.empty())
        why = has_candidates ? "No sizes that the candidates allow meet every limit. With those that come "
                               "nearest, this fails:"
                             : "As drawn, the project cannot meet every limit all year.";
    result.messages = {{Severity::error, why}};
    if (plan.ending != Ending::out_of_time)
        std::ranges::copy(plan.year.messages, std::back_inserter(result.messages));
}

Messages year_input_notes(Project const& project, Horizon const& horizon) {
    std::vector<Varying> used;
    used.reserve(project.loads.size());
    for (auto const& load : project.loads)
        used.push_back(load.profile);
    for (auto const& unit : project.renewables)
        used.push_back(unit.wind_speed.value_or(unit.profile));
    for (auto const& grid : project.grids)
        used.insert(used.end(), {grid.buy_price, grid.sell_price});
    Messages notes = record_notes(project, horizon, used);
    for (auto const& unit : project.batteries)
        if (unit.wear_cost != 0)
            notes.push_back({Severity::warning,
                             fmt::format("The wear cost of battery {} depends on its charge, which a "
                                         "year-long study leaves out. Give it a discharge cost instead.",
                                         in_quotes(unit.id)),
                             {"batteries", unit.id}});
    return notes;
}

Model YearPlanner::model() {
    if (terms_.brief.study.network != NetworkModel::copper_plate || !sides_.empty() ||
        std::ranges::any_of(terms_.levelled.generators,
                            [](Generator const& unit) { return unit.quadratic_cost != 0; }))
        size({}, "Sizing");
    return sizer_->whole_model();
}

} // namespace islet
