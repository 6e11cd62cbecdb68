#include "studies/restoration/restore.hpp"

#include "formulation/devices.hpp"
#include "model/text.hpp"
#include "network/disjoint_sets.hpp"
#include "studies/common/operate.hpp"
#include "studies/common/shortfall_report.hpp"
#include "studies/restoration/choice_model.hpp"
#include "studies/restoration/restoration_metrics.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr double seconds_between_previews = 4;
/// Trucks times stations times periods, up to which the whole model is solved straight away.
constexpr int most_plain_routing = 40;

void fix_commitment(Operation& operation, Choices const& choices, bool may_start_more) {
    for (auto const& output : operation.outputs) {
        for (int t = 0; output.key.quantity == "on" && t < operation.periods; ++t) {
            if (output.values[t].is_constant())
                continue;
            Bounds& bounds = operation.model.columns[output.values[t].terms.front().column].bounds;
            bounds.lower = std::min(bounds.upper, choices.running.at(output.key.element)[t]);
            bounds.upper = may_start_more ? bounds.upper : bounds.lower;
        }
    }
}

/// What is left once the choices stand. Routes and commitments that they do not give stay free.
OperatingProblem dispatch_problem(StudyInput const& input, Choices const& choices, bool may_start_more) {
    SearchOptions options = search_options(input.study);
    options.stage = "Dispatching";
    options.dives = choices.routes.empty();
    options.gap /= 4;
    return {input, choices.topologies,
            [&choices, may_start_more](Operation& operation) {
                operation.binds_final_soc = false;
                operation.given_routes = choices.routes;
                formulate_devices(operation);
                if (!choices.running.empty())
                    fix_commitment(operation, choices, may_start_more);
            },
            options};
}

/// No switch moves unless it is pinned, and every source that works energises its island.
Choices no_switching(StudyInput const& input) {
    Circuit const circuit{input.project};
    Outage const outage{input.project, input.study};
    Choices choices;
    for (int t = 0; t < Horizon::of(input.project.info, input.study).periods; ++t) {
        if (t > 0 && outage.stage_of(t) == outage.stage_of(t - 1)) {
            choices.topologies.push_back(choices.topologies.back());
            continue;
        }
        std::vector<bool> closed;
        DisjointSets joined{circuit.bus_count()};
        for (auto const& branch : circuit.branches())
            closed.push_back(outage.given_state(branch.element.id, branch.switch_state, t)
                                 .value_or(branch.switch_state != Switch::open) &&
                             joined.join(branch.from, branch.to));
        auto sources = voltage_sources(input.project, circuit);
        std::erase_if(sources, [&](Source const& source) { return !outage.works(source.element.id, t); });
        choices.topologies.push_back(std::make_shared<Topology const>(
            energise(input.project, circuit, closed, sources,
                     [&](SoftOpenPoint const& point, int) { return outage.works(point.id, t); })));
    }
    return choices;
}

/// Buses that no switching could join to anything able to form an island, when the outage begins.
std::vector<bool> beyond_reach(Operation const& operation) {
    int const period = std::min(operation.outage.first_period(), operation.periods - 1);
    Circuit const& circuit = operation.circuit;
    int const any_source = circuit.bus_count();
    DisjointSets joined{any_source + 1};
    for (auto const& branch : circuit.branches())
        if (operation.outage.given_state(branch.element.id, branch.switch_state, period).value_or(true))
            joined.join(branch.from, branch.to);
    for (auto const& point : operation.project.soft_open_points)
        if (operation.outage.works(point.id, period))
            joined.join(circuit.bus(point.from), circuit.bus(point.to));
    for (auto const& grid : operation.project.grids)
        if (operation.outage.works(grid.id, period))
            joined.join(any_source, circuit.bus(grid.bus));
    for (auto const& former : operation.formers[period])
        joined.join(any_source, former.bus);
    std::vector<bool> unreachable(any_source);
    for (int bus = 0; bus < any_source; ++bus)
        unreachable[bus] = joined.find(bus) != joined.find(any_source);
    return unreachable;
}

Messages diagnose_restoration(StudyInput const& input) {
    Messages messages;
    if (input.study.network != NetworkModel::copper_plate) {
        ChoiceModel diagnosis{input, {.purpose = Purpose::diagnosis}};
        Operation& operation = diagnosis.operation();
        auto const unreachable = beyond_reach(operation);
        for (auto& shortfall : operation.shortfalls)
            if (auto const* load = find_by_id(input.project.loads, shortfall.element.id);
                load && unreachable[operation.circuit.bus(load->bus)])
                shortfall.what = fmt::format("Load {} at bus {} may not be shed, but no source can reach it "
                                             "when the outage begins. It goes short",
                                             in_quotes(load->id), in_quotes(load->bus));
        if (auto const plan = diagnosis.choose(diagnosis_options(input.study)).plan)
            messages = explain_shortfalls(operation, plan->values);
    }
    if (messages.empty())
        messages = diagnose(dispatch_problem(input, no_switching(input), true));
    if (Fix fix = price_firm_loads(input.project); !messages.empty() && !fix.values.empty())
        messages.insert(
            messages.begin(),
            {Severity::error,
             fmt::format("{} no interruption cost, so a plan would have to serve {} in full. With one, the "
                         "study restores what it can.",
                         counted(fix.values.size(), "load has", "loads have"),
                         fix.values.size() == 1 ? "it" : "them all"),
             {},
             -1,
             std::move(fix)});
    return messages;
}

class Restorer {
public:
    Restorer(StudyInput const& input, Result blank)
        : input_{input}, blank_{std::move(blank)}, clock_{input.study.time_limit_s, {}} {}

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
        auto [chooser, found] = choose();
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
        if (best_preview_ && relative_gap(*result.objective, *best_preview_->objective) > options.gap)
            result = *best_preview_;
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

    Attempt attempt(std::unique_ptr<ChoiceModel> model, SearchOptions options, OnChoice const& show) const {
        options.time_limit_s = std::max(0.0, std::min(options.time_limit_s, clock_.remaining_s()));
        options.stop = input_.control.stop;
        if (input_.preview && show)
            options.on_choice = [&](std::vector<double> const& values) {
                if (clock_.elapsed_s() >= next_preview_s_ && has_time())
                    show(model->choices(values));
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

    /// Routing is the hard part, and mostly turns on energy and time and not on voltage. So where there is
    /// much of it, the trucks are first routed on a lumped network, and the switches chosen for those routes.
    /// If that costs no more than the lumped optimum it is proven; if not, it is the start for the whole
    /// model.
    Attempt choose() {
        OnChoice const show = [this](Choices const& choices) { preview(choices); };
        SearchOptions options = remaining_options();
        if (!has_much_routing())
            return attempt(build({}), options, show);

        SearchOptions routing = options;
        routing.stage = "Routing the trucks";
        routing.time_limit_s /= 2;
        routing.gap /= 2;
        routing.reports_cost = false;
        Attempt const lumped = attempt(build({.lumped = true}), routing, [this](Choices const& choices) {
            if (!best_preview_)
                preview(choices);
            else if (Attempt const quick = switch_for(choices, 1); quick.found.plan)
                preview(quick.model->choices(quick.found.plan->values));
        });
        if (!lumped.found.plan)
            return attempt(build({}), options, show);
        if (input_.study.network == NetworkModel::linear)
            options.known_bound = lumped.found.bound.value_or(-infinity);

        lumped_choices_ = lumped.model->choices(lumped.found.plan->values);
        if (!has_time())
            return {nullptr, {.ending = ending_without_time()}};
        Attempt routed = switch_for(*lumped_choices_, 200);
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

    /// What is at hand when time ends before the search has a plan. Choices made on the lumped network are
    /// valid on
    /// the real one, at worst with more load shed.
    Result last_resort() const {
        Result result = lumped_choices_ ? dispatch(*lumped_choices_) : blank_;
        return best_preview_ && *best_preview_->objective < result.objective.value_or(infinity)
                   ? *best_preview_
                   : result;
    }

    void preview(Choices const& choices) {
        Result interim = dispatch(choices);
        if (!interim.objective || (best_preview_ && *best_preview_->objective <= *interim.objective))
            return;
        best_preview_ = interim;
        interim.status = Status::feasible;
        interim.messages.insert(
            interim.messages.begin(),
            {Severity::note, "This is a valid plan while the search goes on. Stop keeps the best so far."});
        input_.control.report({.stage = "Searching", .objective = interim.objective});
        input_.preview(std::move(interim));
        next_preview_s_ = clock_.elapsed_s() + std::min(seconds_between_previews, clock_.elapsed_s() / 2);
    }

    StudyInput const& input_;
    Result const blank_;
    TimeBudget clock_;
    /// For the short steps that turn choices into a plan. They go on for a moment after a stop.
    RunControl const unstoppable_;
    bool distrusts_losses_ = false;
    Ending ending_ = Ending::exhausted;
    std::optional<Choices> lumped_choices_;
    std::optional<Result> best_preview_;
    /// A study that is over sooner needs none.
    double next_preview_s_ = 0.4;
};

} // namespace

Fix price_firm_loads(Project const& project) {
    double ordinary = 2, critical = 10;
    for (auto const& load : project.loads) {
        double& dearest = load.critical ? critical : ordinary;
        dearest = std::max(dearest, load.interruption_cost.value_or(0));
    }
    critical = std::max(critical, 5 * ordinary);
    Fix fix{fmt::format("Set {:g} per kWh, or {:g} if critical", ordinary, critical), "interruption_cost"};
    for (auto const& load : project.loads)
        if (!load.interruption_cost && load.p_kw > 0)
            fix.values.emplace_back(ElementRef{"loads", load.id}, load.critical ? critical : ordinary);
    return fix;
}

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
