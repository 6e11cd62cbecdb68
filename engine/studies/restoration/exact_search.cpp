#include "studies/restoration/exact_search.hpp"

#include "studies/restoration/condense.hpp"

namespace islet {
namespace {

/// Trucks times stations times periods, up to which the whole model is solved straight away.
constexpr int most_plain_routing = 40;

class ExactSearch {
public:
    ExactSearch(StudyInput const& input, ExactSetup const& setup)
        : input_{input}, setup_{setup}, clock_{input.control, setup.options.time_limit_s} {}

    ExactChoices run() {
        auto [model, found] = choose();
        ExactChoices made{found.ending, found.bound};
        if (!found.plan)
            return made;
        std::vector<double> values = std::move(found.plan->values);
        if (setup_.breaks_ties && !clock_.spent()) {
            values = model->break_weight_tie(values, remaining_options());
            if (auto const simpler = model->simplify(values, remaining_options());
                model->effort(simpler) < model->effort(values) - 0.5)
                made.choices.push_back(model->choices(simpler));
        }
        made.choices.push_back(model->choices(values));
        return made;
    }

private:
    struct Attempt {
        std::unique_ptr<ChoiceModel> model;
        SearchResult found;

        Choices choices() const { return model->choices(found.plan->values); }
    };

    SearchOptions remaining_options() const {
        SearchOptions options = setup_.options;
        options.time_limit_s = std::max(0.0, clock_.remaining_s());
        return options;
    }

    Ending ending_without_time() { return clock_.stopped() ? Ending::stopped : Ending::out_of_time; }

    Attempt attempt(ChoiceModel::Setup setup, SearchOptions options, Choices const* start, bool is_shown) {
        setup.distrusts_losses = setup_.distrusts_losses;
        bool const is_lumped = setup.lumped.has_value();
        auto model = std::make_unique<ChoiceModel>(input_, std::move(setup));
        if (start)
            options.start = model->start_at(*start);
        if (is_shown && setup_.on_choice)
            options.on_choice = [&](std::vector<double> const& values) {
                // A lumped model's switch states mean little, so its routes get switches of their own.
                setup_.on_choice([&]() -> std::optional<Choices> {
                    if (!is_lumped)
                        return model->choices(values);
                    Attempt const quick = switch_for(model->choices(values).routes, 1);
                    return quick.found.plan ? std::optional{quick.choices()} : std::nullopt;
                });
            };
        SearchResult found = model->choose(std::move(options));
        return {std::move(model), std::move(found)};
    }

    Attempt switch_for(Routes const& routes, int most_nodes) {
        SearchOptions options = remaining_options();
        options.most_nodes = most_nodes;
        return attempt({.routes = routes}, options,
                       setup_.start && setup_.start->routes == routes ? setup_.start : nullptr, false);
    }

    bool has_much_routing() const {
        auto const stations = std::ranges::count_if(
            input_.project.road_nodes, [](RoadNode const& node) { return node.bus.has_value(); });
        return std::get<bool>(outage_fields().use_trucks.get(input_.study)) &&
               std::ssize(input_.project.trucks) * stations *
                       Horizon::of(input_.project.info, input_.study).periods >
                   most_plain_routing;
    }

    /// Routing is the hard part, and mostly turns on energy and time and not on voltage. So where there is
    /// much of it, the trucks are first routed on a lumped network, and the switches chosen for those routes.
    /// If that costs no more than the lumped optimum it is proven; if not, it is the start for the whole
    /// model.
    Attempt choose() {
        if (!has_much_routing())
            return attempt({}, remaining_options(), setup_.start, true);
        SearchOptions routing = remaining_options();
        routing.stage = "Routing the trucks";
        routing.time_limit_s /= 2;
        routing.gap /= 2;
        routing.reports_cost = false;
        Attempt const lumped = attempt({.lumped = NetworkUptake::lossless(Circuit{input_.project})}, routing,
                                       setup_.start, true);
        if (clock_.spent())
            return {nullptr, {.ending = ending_without_time()}};
        if (!lumped.found.plan)
            return attempt({}, remaining_options(), setup_.start, true);

        double const bound =
            input_.study.network == NetworkModel::linear ? lumped.found.bound.value_or(-infinity) : -infinity;
        Attempt routed = switch_for(lumped.choices().routes, 200);
        routed.found.bound = std::isfinite(bound) ? std::optional{bound} : std::nullopt;
        bool const is_proven =
            routed.found.plan && relative_gap(routed.found.plan->objective, bound) <= setup_.options.gap;
        routed.found.ending = is_proven ? Ending::proven : ending_without_time();
        // Ties are broken over the routes too, which takes the whole model.
        Weights const weights = routed.model->operation().outage.weights();
        bool const has_ties = weights.normal * weights.outage == 0 ||
                              std::ranges::count(input_.project.trucks, 0.0, &Truck::travel_cost_per_h) > 0;
        if ((is_proven && !(has_ties && setup_.breaks_ties)) || clock_.spent())
            return routed;

        SearchOptions options = remaining_options();
        options.known_bound = bound;
        std::optional<Choices> const start =
            routed.found.plan ? std::optional{routed.choices()} : std::nullopt;
        Attempt last = attempt({}, options, start ? &*start : setup_.start, true);
        if (last.found.plan || !routed.found.plan)
            return last;
        routed.found.ending = last.found.ending == Ending::infeasible ? Ending::exhausted : last.found.ending;
        return routed;
    }

    StudyInput const& input_;
    ExactSetup const& setup_;
    TimeBudget clock_;
};

} // namespace

ExactChoices search_exactly(StudyInput const& input, ExactSetup const& setup) {
    return ExactSearch{input, setup}.run();
}

ExactChoices search_lumped(StudyInput const& input, SearchOptions options) {
    Project const small = lumped(input.project, input.study);
    ChoiceModel model{{small, input.study, input.control},
                      {.lumped = NetworkUptake::with_losses(Circuit{input.project})}};
    SearchResult const found = model.choose(std::move(options));
    ExactChoices made{found.ending, found.bound};
    if (found.plan)
        made.choices.push_back({.routes = model.choices(found.plan->values).routes});
    return made;
}

} // namespace islet
