#include "studies/restoration/restore.hpp"

#include "studies/restoration/choices.hpp"
#include "studies/restoration/condense.hpp"
#include "studies/restoration/exact_search.hpp"
#include "studies/restoration/held_plan.hpp"
#include "studies/restoration/quick_search.hpp"
#include "studies/restoration/restoration_metrics.hpp"

#include <ranges>
#include <utility>

namespace islet {
namespace {

/// What the whole model may have.
constexpr std::size_t most_whole_buses = 150, most_whole_switches = 48;
constexpr double most_bus_periods = 5000; // Beyond it, the exact search takes minutes.
/// What is left free in a condensed one.
constexpr std::size_t most_free_switches = 20;
/// The estimate may misjudge two ties by this share of the cost.
constexpr double estimate_error = 5e-3;
constexpr int most_rechecked_ties = 3; // Each takes an exact dispatch.

double bus_periods(Project const& project, Study const& study) {
    return static_cast<double>(project.buses.size()) * Horizon::of(project.info, study).periods;
}

class Restorer {
public:
    Restorer(StudyInput const& input, Result const& blank)
        : input_{input}, options_{search_options(input.study)},
          quick_{input.project, input.study, input.control}, held_{input, blank} {
        options_.leaning_share = 0;
    }

    /// With no plan, the result is as it was given.
    Ending run(Result& result) {
        input_.control.report({.stage = "Closing ties"});
        bool const is_whole = fits_whole_model(input_.project, input_.study);
        quick_.pick_up();
        if (!is_whole && !confirm(quick_.arrangement()) && !held_.exists())
            confirm(isolation(input_.project, input_.study));
        held_.report("Moving open points");
        quick_.improve();
        if (!confirm(quick_.arrangement()) && !held_.exists())
            confirm(isolation(input_.project, input_.study));
        try {
            if (is_whole)
                search_whole();
            else
                search_in_part();
        } catch (Stopped const&) {
            if (!held_.exists())
                throw;
        }
        if (input_.control.is_spent())
            ending_ = input_.control.stop.stop_requested() ? Ending::stopped : Ending::out_of_time;
        if (!held_.exists())
            return ending_ == Ending::proven || ending_ == Ending::stalled || ending_ == Ending::partial
                       ? Ending::exhausted
                       : ending_;

        result = held_.take();
        if (bound_)
            result.bound = std::min(*bound_, *result.objective);
        if (ending_ != Ending::stopped &&
            result.gap().value_or(infinity) <= std::max(options_.gap, 10 * roundoff))
            return Ending::proven;
        if (ending_ == Ending::proven)
            return held_.leans() ? Ending::leaning : Ending::exhausted;
        return ending_ == Ending::infeasible ? Ending::exhausted : ending_;
    }

    Choices likeliest_choices() { return {quick_.estimate().topologies, quick_.arrangement().routes}; }

private:
    /// Dispatches an arrangement exactly, and returns whether that is the best plan so far.
    bool confirm(Arrangement const& arrangement) {
        if (!confirmed_.insert(arrangement).second || (held_.exists() && input_.control.is_spent()))
            return false;
        Choices choices{quick_.estimator().whole(arrangement).topologies, arrangement.routes};
        Offer offer = held_.offer(choices, Effort::first_plan);
        // The estimate can take an island for one that stands, when it cannot.
        if (offer == Offer::invalid && darken_islands(quick_.estimator().circuit, choices))
            offer = held_.offer(choices, Effort::first_plan);
        return offer == Offer::taken;
    }

    void search_whole() {
        for (bool const distrusts_losses : {false, true}) {
            std::optional<Choices> const start =
                held_.exists() ? std::optional{held_.choices()} : std::nullopt;
            ExactChoices const exact =
                search_exactly(input_, {start ? &*start : nullptr, options_, distrusts_losses, true,
                                        [this](auto const& make) { held_.show_if_due(make); }});
            ending_ = exact.ending;
            bound_ = bound_ ? bound_ : exact.bound;
            bool fits = exact.choices.empty();
            // Of two plans that cost the same, the later is taken, so the simplest comes last.
            for (auto const& choices : exact.choices | std::views::reverse)
                fits = held_.offer(choices, Effort::best_plan) != Offer::invalid || fits;
            if (fits || input_.study.network != NetworkModel::ac || input_.control.is_spent())
                break;
        }
        held_.finish();
    }

    void search_in_part() {
        ending_ = Ending::partial;
        int rechecked = 0;
        for (auto const& [cost, arrangement] : quick_.single_ties())
            if (double const best = quick_.estimate().cost;
                rechecked++ < most_rechecked_ties &&
                (!held_.exists() || relative_gap(cost, best) < estimate_error ||
                 relative_gap(held_.objective(), cost) > -estimate_error))
                confirm(arrangement);

        SearchOptions brief = options_;
        brief.reports_cost = false;
        brief.patience_s /= 4;
        brief.gap = std::max(brief.gap, coarse_gap / 2);
        brief.stage = "Finding a bound";
        if (input_.control.is_spent())
            return;
        ExactChoices const relaxed = search_lumped(watched(input_.project, input_.study), brief);
        bound_ = relaxed.bound;
        if (relaxed.ending == Ending::infeasible)
            ending_ = Ending::infeasible;
        if (!held_.exists())
            return;
        held_.set_bound(bound_);
        if (relative_gap(held_.objective(), bound_.value_or(-infinity)) > options_.gap && has_harm())
            search_condensed(brief);
        held_.finish();
        try_without_trips();
    }

    /// A trip that only saves losses gains less than screening can tell, so it must beat a full dispatch at
    /// home.
    void try_without_trips() {
        Arrangement parked = arrangement_of(held_.choices(), quick_.estimator().outage);
        if (Routes const home = isolation(input_.project, input_.study).routes;
            std::exchange(parked.routes, home) != home && !has_harm() && !input_.control.is_spent())
            held_.offer({quick_.estimator().whole(parked).topologies, home}, Effort::best_plan);
    }

    /// Whether a better choice could save more than losses.
    bool has_harm() const {
        auto const& costs = held_.result().costs;
        double const interruption = costs.contains("interruption") ? costs.at("interruption") : 0;
        return std::max(interruption, quick_.estimate().harm) > options_.gap * held_.objective();
    }

    StudyInput watched(Project const& project, Study const& study) const { return {project, study, relay_}; }

    void search_condensed(SearchOptions options) {
        Estimator const& real = quick_.estimator();
        Arrangement arrangement = arrangement_of(held_.choices(), real.outage);
        quick_.adopt(arrangement);
        Project const small =
            condensed(input_, arrangement, held_.result(), quick_.switches_in_question(most_free_switches));
        if (small.buses.empty() || bus_periods(small, input_.study) > most_bus_periods)
            return;
        // Without losses, no switch moves to save them. The least cost stops those that achieve nothing.
        Study lossless = input_.study;
        lossless.network = NetworkModel::linear;
        outage_fields().switch_cost.set(
            lossless, std::max(real.outage.switch_cost(), options.gap * std::abs(held_.objective())));
        Choices const start = restricted(held_.choices(), real.circuit, small);
        options.stage = "Searching near the outage";
        for (auto const& choices :
             search_exactly(watched(small, lossless), {&start, options, false, false}).choices) {
            extend(choices, small, real.circuit, real.outage, arrangement);
            confirm(arrangement);
            // Open points that suit the lossless network can be a step from the best.
            quick_.adopt(arrangement);
            quick_.move_open_points();
            confirm(quick_.arrangement());
        }
    }

    StudyInput const& input_;
    SearchOptions options_;
    QuickSearch quick_;
    HeldPlan held_;
    /// The costs of a smaller model are not the plan's.
    RunControl const relay_ =
        input_.control.relayed([this](Progress const& step) { held_.report(step.stage); });
    std::set<Arrangement> confirmed_;
    Ending ending_ = Ending::exhausted;
    std::optional<double> bound_;
};

Ending restore_without_network(StudyInput const& input, Result& result) {
    Choices const choices = no_switching(input);
    OperatingProblem problem = dispatch_problem(input, choices, true);
    problem.options.gap = search_options(input.study).gap;
    Ending const ending = operate(problem, result);
    if (result.has_plan())
        add_restoration_results(input.project, input.study, choices.topologies, result);
    return ending;
}

} // namespace

bool fits_whole_model(Project const& project, Study const& study) {
    auto const switches = std::ranges::count_if(Circuit{project}.branches(), [](Branch const& branch) {
        return branch.switch_state != Switch::none;
    });
    return project.buses.size() <= most_whole_buses && bus_periods(project, study) <= most_bus_periods &&
           (static_cast<std::size_t>(switches) <= most_whole_switches ||
            !std::get<bool>(outage_fields().use_switching.get(study)));
}

void restore(StudyInput const& input, bool explains, Result& result) {
    std::optional<Restorer> restorer;
    Ending const ending = input.study.network == NetworkModel::copper_plate
                              ? restore_without_network(input, result)
                              : restorer.emplace(input, result).run(result);
    if (result.has_plan()) {
        set_status_of_plan(ending, input.study, result);
        return;
    }
    input.control.throw_if_stopped();
    auto const diagnose = [&] {
        return explains ? diagnose_restoration(input,
                                               restorer ? restorer->likeliest_choices() : no_switching(input))
                        : Messages{};
    };
    explain_missing_plan(input, ending, diagnose, result);
}

Model restoration_model(StudyInput const& input) {
    if (input.study.network == NetworkModel::copper_plate)
        return operating_model(dispatch_problem(input, no_switching(input), true));
    ChoiceModel model{input, {}};
    if (input.study.network == NetworkModel::ac &&
        model.choose(search_options(input.study)).ending == Ending::stopped)
        throw Stopped{};
    std::ranges::for_each(model.operation().refiners(), &Refiner::spell_out);
    return std::move(model.operation().model);
}

} // namespace islet
