#include "studies/restoration/held_plan.hpp"

#include "studies/restoration/restoration_metrics.hpp"

namespace islet {
namespace {

/// A fifth of it may be lost in the dispatch, which is enough to rank plans and takes a quarter of the
/// rounds.
constexpr double screening_gap = 5e-4;

} // namespace

HeldPlan::HeldPlan(StudyInput const& input, Result blank) : input_{input}, blank_{std::move(blank)} {}

std::optional<HeldPlan::Dispatched> HeldPlan::dispatch(Choices choices, Effort effort) const {
    // A dispatch is short, so it goes on for a moment after a stop.
    RunControl const unstoppable{.deadline = input_.control.deadline};
    Result result = blank_;
    Ending ending = Ending::exhausted;
    for (bool const may_start_more : {false, true}) {
        OperatingProblem problem =
            dispatch_problem({input_.project, input_.study, unstoppable}, choices, may_start_more);
        problem.options.stop = input_.control.stop;
        problem.options.first_plan_suffices = effort == Effort::first_plan;
        if (effort == Effort::first_plan)
            problem.options.gap = std::max(problem.options.gap, screening_gap);
        problem.options.patience_s /= effort == Effort::first_plan ? 4 : 2;
        try {
            ending = operate(problem, result);
        } catch (Stopped const&) {
            return std::nullopt;
        }
        if (result.has_plan() || input_.control.is_spent() || choices.running.empty())
            break;
    }
    if (!result.has_plan())
        return std::nullopt;
    result.bound.reset();
    add_restoration_results(input_.project, input_.study, choices.topologies, result);
    for (auto const& unit : input_.project.generators)
        choices.running[unit.id] = result.series.at(unit, "on");
    return Dispatched{std::move(result), std::move(choices), effort, ending == Ending::leaning};
}

Offer HeldPlan::offer(Choices const& choices, Effort effort) {
    auto plan = dispatch(choices, effort);
    if (!plan)
        return Offer::invalid;
    if (best_) {
        double const gap = search_options(input_.study).gap,
                     dearer = relative_gap(*plan->result.objective, objective());
        bool const is_simpler =
            plan->result.metrics.at("switch_operations") < result().metrics.at("switch_operations");
        if (dearer > (effort == Effort::best_plan || is_simpler ? gap / 2 : -gap / 10))
            return Offer::dearer;
    }
    best_ = std::move(plan);
    show(*best_);
    return Offer::taken;
}

void HeldPlan::show_if_due(std::function<std::optional<Choices>()> const& make) {
    constexpr double most_between_s = 2;
    if (!input_.preview || clock_.elapsed_s() < next_glimpse_s_ || input_.control.is_spent())
        return;
    auto const choices = make();
    auto plan = choices ? dispatch(*choices, Effort::first_plan) : std::nullopt;
    next_glimpse_s_ = clock_.elapsed_s() + std::min(most_between_s, clock_.elapsed_s() / 2);
    if (plan && *plan->result.objective < shown_objective_)
        show(glimpsed_.emplace(std::move(*plan)));
}

void HeldPlan::show(Dispatched const& plan) {
    if (!input_.preview || *plan.result.objective >= shown_objective_)
        return;
    shown_objective_ = *plan.result.objective;
    Result interim = plan.result;
    interim.status = Status::feasible;
    lead_with(interim.messages,
              {Severity::note, "This is a valid plan while the search goes on. Stop keeps the best so far."});
    input_.control.report({.stage = "Searching", .objective = interim.objective});
    input_.preview(std::move(interim));
}

void HeldPlan::finish() {
    if (!best_ || best_->effort == Effort::best_plan || input_.control.is_spent())
        return;
    report("Dispatching");
    offer({best_->choices.topologies, best_->choices.routes}, Effort::best_plan);
}

Result HeldPlan::take() {
    bool const is_cut_short = input_.control.is_spent() && glimpsed_;
    return std::move(is_cut_short && *glimpsed_->result.objective < objective() ? glimpsed_->result
                                                                                : best_->result);
}

void HeldPlan::report(std::string const& stage) const {
    Progress progress{stage};
    if (best_)
        progress.objective = objective();
    if (best_ && bound_)
        progress.gap = std::max(0.0, relative_gap(objective(), *bound_));
    input_.control.report(progress);
}

} // namespace islet
