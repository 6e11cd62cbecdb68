#include "studies/restoration/restore.hpp"

#include "studies/common/operate.hpp"
#include "studies/restoration/choice_model.hpp"
#include "studies/restoration/diagnosis.hpp"
#include "studies/restoration/dispatch.hpp"
#include "studies/restoration/first_routes.hpp"
#include "studies/restoration/restoration_metrics.hpp"

namespace islet {
namespace {

constexpr double seconds_between_previews = 4;
/// Trucks times stations times periods, up to which the whole model is solved straight away.
constexpr int most_plain_routing = 40;

class Restorer {
public:
    Restorer(StudyInput const& input, Result blank)
        : input_{input}, blank_{std::move(blank)}, clock_{input.control} {}

    Ending ending() const { return ending_; }

    Result without_network() {
        Result result = blank_;
        Choices const choices = no_switching(input_);
        OperatingProblem problem = dispatch_problem(input_, choices, true);
        problem.options.gap = search_options(input_.study).gap;
        ending_ = operate(problem, result);
        return finished(std::move(result), choices);
    }

    /// Nothing if choices were found that no exact dispatch fits.
    std::optional<Result> on_network(bool distrusts_losses) {
        distrusts_losses_ = distrusts_losses;
        auto [chooser, found] = choose_until_stopped();
        ending_ = found.ending;
        if (!found.plan)
            return has_time() ? blank_ : last_resort();

        ChoiceModel& model = *chooser;
        SearchOptions const options = remaining_options();
        std::vector<double> values = found.plan->values;
        if (has_time())
            values = model.break_weight_tie(values, remaining_options());
        std::vector<double> const simpler = has_time() ? model.simplify(values, remaining_options()) : values;
        Result result = dispatch(model.choices(simpler));
        // Choices that are equal on paper can differ in their losses.
        if (model.effort(simpler) < model.effort(values) - 0.5 &&
            (!result.has_plan() || input_.study.network == NetworkModel::ac)) {
            Result other = dispatch(model.choices(values));
            if (other.objective &&
                (!result.objective || relative_gap(*result.objective, *other.objective) > options.gap))
                result = std::move(other);
        }
        if (!result.objective)
            return has_time() ? std::nullopt : std::optional{last_resort()};
        // Previews depend on timing, so a search that ran its course does not draw on them.
        if (Result kept = has_time() ? blank_ : last_resort();
            kept.objective.value_or(infinity) < *result.objective)
            result = std::move(kept);
        if (found.bound)
            result.bound = std::min(*found.bound, *result.objective);
        if (result.gap().value_or(infinity) <= std::max(options.gap, 1e-8))
            ending_ = Ending::proven;
        else if (ending_ == Ending::proven)
            ending_ = Ending::exhausted;
        return result;
    }

private:
    bool has_time() const { return !input_.control.stop.stop_requested() && clock_.remaining_s() > 0; }

    Ending ending_without_time() const {
        return input_.control.stop.stop_requested() ? Ending::stopped : Ending::out_of_time;
    }

    SearchOptions remaining_options() const {
        SearchOptions options = search_options(input_.study);
        options.time_limit_s = clock_.remaining_s();
        return options;
    }

    struct Attempt {
        std::unique_ptr<ChoiceModel> model;
        SearchResult found;
    };

    using OnChoice = std::function<void(Choices const&)>;

    std::unique_ptr<ChoiceModel> build(ChoiceModel::Setup setup, bool stoppable = true) const {
        setup.distrusts_losses = distrusts_losses_;
        return std::make_unique<ChoiceModel>(
            StudyInput{input_.project, input_.study, stoppable ? input_.control : unstoppable_},
            std::move(setup));
    }

    Attempt attempt(std::unique_ptr<ChoiceModel> model, SearchOptions options,
                    OnChoice const& on_choice) const {
        options.time_limit_s = std::max(0.0, std::min(options.time_limit_s, clock_.remaining_s()));
        options.stop = input_.control.stop;
        if (on_choice)
            options.on_choice = [&](std::vector<double> const& values) {
                if (has_time())
                    on_choice(model->choices(values));
            };
        SearchResult found = model->choose(std::move(options));
        return {std::move(model), std::move(found)};
    }

    Attempt switch_for(Choices const& routed, int most_nodes) const {
        SearchOptions options = remaining_options();
        options.most_nodes = most_nodes;
        return attempt(build({.routes = routed.routes}, false), options, {});
    }

    bool has_much_routing() const {
        auto const stations = std::ranges::count_if(
            input_.project.road_nodes, [](RoadNode const& node) { return node.bus.has_value(); });
        return std::get<bool>(outage_fields().use_trucks.get(input_.study)) &&
               std::ssize(input_.project.trucks) * stations * blank_.horizon.periods > most_plain_routing;
    }

    /// With its routes given the model solves in a moment, so trying simple ones gives an early plan.
    Attempt route_simply(double time_limit_s) {
        Attempt best;
        try_single_trips(input_.project, input_.study, [&](Routes const& routes) {
            if (!has_time() || (best.found.plan && clock_.elapsed_s() > time_limit_s))
                return false;
            SearchOptions options = remaining_options();
            options.stage = "Trying simple routes";
            options.reports_cost = false;
            options.most_nodes = 1;
            Attempt trial = attempt(build({.lumped = true, .routes = routes}), options, {});
            if (!trial.found.plan ||
                (best.found.plan && trial.found.plan->objective >= best.found.plan->objective))
                return false;
            best = std::move(trial);
            kept_choices_ = best.model->choices(best.found.plan->values);
            return true;
        });
        return best;
    }

    /// A lumped model's switch states mean little, so routes are kept with switches chosen for them.
    void keep_routes(Choices const& choices) {
        Attempt const quick = switch_for(choices, 1);
        if (!quick.found.plan || quick.found.plan->objective >= kept_objective_)
            return;
        kept_objective_ = quick.found.plan->objective;
        kept_choices_ = quick.model->choices(quick.found.plan->values);
        if (input_.preview)
            preview(*kept_choices_);
    }

    Attempt choose_until_stopped() {
        try {
            return choose();
        } catch (Stopped const&) {
            return {nullptr, {.ending = Ending::stopped}};
        }
    }

    /// Routing is the hard part, and mostly turns on energy and time and not on voltage. So where there is
    /// much of it, the trucks are first routed on a lumped network, and the switches chosen for those routes.
    /// If that costs no more than the lumped optimum it is proven; if not, it is the start for the whole
    /// model.
    Attempt choose() {
        OnChoice const show = [this](Choices const& choices) {
            if (input_.preview && clock_.elapsed_s() >= next_preview_s_)
                preview(choices);
        };
        SearchOptions options = remaining_options();
        if (!has_much_routing())
            return attempt(build({}), options, show);

        SearchOptions routing = options;
        routing.stage = "Routing the trucks";
        routing.time_limit_s /= 2;
        routing.gap /= 2;
        routing.reports_cost = false;
        Attempt const simple = route_simply(routing.time_limit_s / 2);
        if (kept_choices_ && has_time())
            keep_routes(Choices{*kept_choices_});
        auto free_routes = build({.lumped = true});
        if (simple.found.plan)
            routing.start = free_routes->start_from(*simple.model, simple.found.plan->values);
        Attempt const lumped = attempt(std::move(free_routes), routing,
                                       [this](Choices const& choices) { keep_routes(choices); });
        if (!has_time())
            return {nullptr, {.ending = ending_without_time()}};
        if (!lumped.found.plan)
            return attempt(build({}), options, show);
        if (input_.study.network == NetworkModel::linear)
            options.known_bound = lumped.found.bound.value_or(-infinity);

        Attempt routed = switch_for(lumped.model->choices(lumped.found.plan->values), 200);
        routed.found.bound =
            std::isfinite(options.known_bound) ? std::optional{options.known_bound} : std::nullopt;
        bool const is_proven = routed.found.plan &&
                               relative_gap(routed.found.plan->objective, options.known_bound) <= options.gap;
        routed.found.ending = is_proven ? Ending::proven : ending_without_time();
        // Ties are broken over the routes too, which takes the whole model.
        Weights const weights = routed.model->operation().outage.weights();
        bool const has_ties = weights.normal * weights.outage == 0 ||
                              std::ranges::count(input_.project.trucks, 0.0, &Truck::travel_cost_per_h) > 0;
        if ((is_proven && !has_ties) || !has_time())
            return routed;

        auto whole = build({});
        if (routed.found.plan)
            options.start = whole->start_from(*routed.model, routed.found.plan->values);
        Attempt last = attempt(std::move(whole), options, show);
        if (!last.found.plan && routed.found.plan) {
            routed.found.ending =
                last.found.ending == Ending::infeasible ? Ending::exhausted : last.found.ending;
            return routed;
        }
        return last;
    }

    Result finished(Result result, Choices const& choices) const {
        if (result.has_plan())
            add_restoration_results(input_.project, input_.study, choices.topologies, result);
        return result;
    }

    Result dispatch(Choices const& choices) const {

        Result result = blank_;
        for (bool const may_start_more : {false, true}) {
            OperatingProblem problem =
                dispatch_problem({input_.project, input_.study, unstoppable_}, choices, may_start_more);
            problem.options.stop = input_.control.stop;
            operate(problem, result);
            if (result.has_plan() || !has_time() || choices.running.empty())
                break;
        }
        result.bound.reset();
        return finished(std::move(result), choices);
    }

    /// The best at hand when time ends before the search does.
    Result last_resort() const {
        Result result = kept_choices_ ? dispatch(*kept_choices_) : blank_;
        return best_preview_ && *best_preview_->objective < result.objective.value_or(infinity)
                   ? *best_preview_
                   : result;
    }

    void preview(Choices const& choices) {
        Result interim = dispatch(choices);
        next_preview_s_ = clock_.elapsed_s() + std::min(seconds_between_previews, clock_.elapsed_s() / 2);
        if (!interim.objective || (best_preview_ && *best_preview_->objective <= *interim.objective))
            return;
        best_preview_ = interim;
        interim.status = Status::feasible;
        interim.messages.insert(
            interim.messages.begin(),
            {Severity::note, "This is a valid plan while the search goes on. Stop keeps the best so far."});
        input_.control.report({.stage = "Searching", .objective = interim.objective});
        input_.preview(std::move(interim));
    }

    StudyInput const& input_;
    Result const blank_;
    TimeBudget clock_;
    /// For the short steps that turn choices into a plan. They go on for a moment after a stop.
    RunControl const unstoppable_;
    bool distrusts_losses_ = false;
    Ending ending_ = Ending::exhausted;
    std::optional<Choices> kept_choices_;
    double kept_objective_ = infinity;
    std::optional<Result> best_preview_;
    /// A study that is over sooner needs none.
    double next_preview_s_ = 0.4;
};

} // namespace

void restore(StudyInput const& input, bool explains, Result& result) {
    input.control.report({.stage = "Building the model"});
    Restorer restorer{input, result};
    std::optional<Result> found = input.study.network == NetworkModel::copper_plate
                                      ? restorer.without_network()
                                      : restorer.on_network(false);
    if (!found && input.study.network == NetworkModel::ac)
        found = restorer.on_network(true);
    if (found && found->has_plan()) {
        result = std::move(*found);
        set_status_of_plan(restorer.ending(), input.study, result);
        return;
    }
    input.control.throw_if_stopped();
    Ending const ending =
        found && restorer.ending() != Ending::proven ? restorer.ending() : Ending::exhausted;
    explain_missing_plan(
        input, ending, [&] { return explains ? diagnose_restoration(input) : Messages{}; }, result);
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
