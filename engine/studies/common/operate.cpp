#include "studies/common/operate.hpp"

#include "formulation/branch_flow.hpp"
#include "formulation/copper_plate.hpp"
#include "model/areas.hpp"
#include "model/limits.hpp"
#include "model/text.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/replay.hpp"
#include "studies/common/shortfall_report.hpp"
#include "studies/common/truck_trips.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

void formulate_devices_of(OperatingProblem const& problem, Operation& operation) {
    if (operation.network != NetworkModel::copper_plate)
        operation.live = [&problem](int bus, int period) {
            return Expr{problem.topologies[period]->is_live(bus) ? 1.0 : 0.0};
        };
    problem.formulate(operation);
}

void store_prices(Formulated const& formulated, Plan const& plan, Result& result) {
    Operation const& operation = formulated.operation;
    // Weighted costs have no price in money.
    if (plan.pricing.outcome != Outcome::optimal || operation.outage.weights().normal != 1 ||
        operation.outage.weights().outage != 1)
        return;
    PerElement prices;
    if (formulated.network)
        prices = formulated.network->marginal_prices(plan.values, plan.pricing);
    for (int const plate : formulated.network ? std::vector<int>{} : plates_of(operation.project)) {
        auto& at_bus = prices.emplace_back();
        for (RowId const row : formulated.plate_balances[plate])
            at_bus.push_back(plan.pricing.dual(row) / operation.step_h);
    }
    for (std::size_t bus = 0; bus < prices.size(); ++bus)
        result.series.set(operation.project.buses[bus], "marginal_price", std::move(prices[bus]));
}

void store_costs(Operation const& operation, std::vector<double> const& values, Result& result) {
    auto const total = [&](Weights weights, std::map<std::string, double>& amounts) {
        double sum = 0;
        for (auto const& [heading, cost] : operation.costs(weights))
            if (heading != Operation::steering)
                sum += amounts[heading] = cost.at(values);
        return sum;
    };
    result.objective = total(operation.outage.weights(), result.costs);
    if (std::map<std::string, double> unused; operation.outage.is_joint()) {
        result.metrics["normal_cost"] = total({1, 0}, unused);
        result.metrics["outage_cost"] = total({0, 1}, unused);
    }
}

} // namespace

Formulated::Formulated(OperatingProblem const& problem, Purpose purpose)
    : operation{problem.input.project, problem.input.study, purpose, problem.input.control} {
    formulate_devices_of(problem, operation);
    if (operation.network == NetworkModel::copper_plate)
        plate_balances = formulate_copper_plate(operation);
    else
        network = &operation.add_refiner(std::make_unique<RadialNetwork>(operation, problem.topologies));
    // A part of the day that weighs nothing still breaks ties.
    constexpr double least_weight = 1e-4;
    Weights const weights = operation.outage.weights();
    operation.finish({std::max(least_weight, weights.normal), std::max(least_weight, weights.outage)});
}

SearchResult Formulated::search(SearchOptions const& options) {
    return islet::search(operation.model, operation.refiners(), options, operation.control);
}

void store_outputs(Operation const& operation, std::vector<double> const& values, SeriesSet& series) {
    for (auto const& output : operation.outputs)
        for (double& value :
             series.set(output.key, values_at(output.values, values), output.kind, output.labels))
            value =
                output.kind != SeriesKind::number || std::abs(value) < roundoff ? std::round(value) : value;
}

void store_plan(OperatingProblem const& problem, Formulated const& formulated, Plan const& plan,
                Result& result) {
    Operation const& operation = formulated.operation;
    store_outputs(operation, plan.values, result.series);
    store_costs(operation, plan.values, result);
    store_trips(operation.project, operation.outage, result);

    std::optional<NetworkSolution> flows;
    if (formulated.network)
        flows = formulated.network->solve(plan.values, result.series);
    store_flows(problem.input, operation.circuit, problem.topologies, std::move(flows), result);
    store_prices(formulated, plan, result);
}

void store_flows(StudyInput const& input, Circuit const& circuit, TopologySchedule const& topologies,
                 std::optional<NetworkSolution> flows, Result& result) {
    auto const is_closed = [&](int branch, int period) -> bool { return topologies[period]->closed[branch]; };
    bool const has_flows = flows.has_value();
    if (has_flows)
        store_network(input.project, circuit, std::move(*flows), is_closed, result);
    if (input.study.network == NetworkModel::ac)
        return;
    auto exact = replay_exactly(input, circuit, topologies, result);
    if (exact && !has_flows)
        store_network(input.project, circuit, std::move(*exact), is_closed, result);
    else if (exact)
        store_replay(input.project, circuit, std::move(*exact), result);
}

void set_status_of_plan(Ending ending, Study const& study, Result& result) {
    result.status = ending == Ending::proven
                        ? Status::optimal
                        : (ending == Ending::stopped ? Status::cancelled : Status::feasible);
    if (ending == Ending::proven)
        return;
    std::string why = "The plan is valid but not proven the cheapest";
    if (ending == Ending::stopped)
        why = "Stopped early. This is the best plan found so far, and it is valid";
    else if (ending == Ending::out_of_time)
        why = fmt::format("The time limit of {:g} s ended the search. The plan is valid", study.time_limit_s);
    else if (ending == Ending::stalled)
        why += ": the search had stopped gaining, so it ended. A longer time limit makes it more patient";
    else if (ending == Ending::partial)
        why += ": the network is large, so only the switches near the outage were searched";
    else if (ending == Ending::leaning)
        why = "The plan keeps its islands near their nominal voltage, where another would save a little loss";
    else if (study.network == NetworkModel::ac)
        why += ": the AC equations are not convex where it operates (wasted power, an upper or held voltage, "
               "or reverse flow), so it was found by local steps";
    auto const gap = result.gap();
    lead_with(result.messages,
              {Severity::note,
               why + (gap && *gap < 0.99 ? fmt::format(". No plan is more than {} cheaper.", percent(*gap))
                                         : ".")});
}

SearchOptions diagnosis_options(Study const& study) {
    SearchOptions options = search_options(study);
    options.stage = "Finding which limit fails";
    options.gap = coarse_gap;
    options.time_limit_s = std::min(options.time_limit_s, 20.0);
    options.reports_cost = false;
    return options;
}

Messages diagnose(OperatingProblem const& problem) {
    Formulated diagnosis{problem, Purpose::diagnosis};
    SearchResult const found = diagnosis.search(diagnosis_options(problem.input.study));
    Messages messages;
    if (found.plan) {
        messages = explain_shortfalls(diagnosis.operation, found.plan->values);
        for (auto const& message :
             diagnosis.network ? diagnosis.network->broken_limits(found.plan->values) : Messages{})
            messages.push_back(message);
    }
    if (auto const divergence =
            diagnosis.network && messages.empty() ? diagnosis.network->divergence() : std::nullopt) {
        messages.push_back(
            divergence_message(problem.input.project, *divergence, diagnosis.operation.sampler.horizon()));
    }
    return messages;
}

std::string out_of_time_text(Study const& study) {
    return fmt::format(
        "No plan was found within the time limit of {:g} s. Raise it, study fewer hours, or take "
        "a longer step.",
        study.time_limit_s);
}

void explain_missing_plan(StudyInput const& input, Ending ending, std::function<Messages()> const& diagnose,
                          Result& result) {
    if (ending == Ending::stopped)
        throw Stopped{};
    result.status = ending == Ending::infeasible ? Status::infeasible : Status::no_plan;
    if (ending == Ending::out_of_time) {
        result.messages.push_back({Severity::error, out_of_time_text(input.study)});
        return;
    }
    result.messages = diagnose();
    input.control.throw_if_stopped();
    if (result.messages.empty())
        add_error(result.messages,
                  "No single limit could be blamed. Run a power flow to see where voltages or "
                  "loadings are far off, and try the copper plate to rule the network out.");
    if (ending == Ending::exhausted)
        add_note(result.messages,
                 "The AC equations are not convex here, so this is what a local search found, "
                 "and not a proof that no plan exists.");
}

TopologySchedule normal_topologies(Project const& project, Study const& study) {
    Circuit const circuit{project};
    TopologySchedule topologies(Horizon::of(project.info, study).periods,
                                std::make_shared<Topology const>(normal_topology(project, circuit)));
    return topologies;
}

SearchOptions search_options(Study const& study) {
    constexpr double least_patience_s = 4, real_saving_share = 2e-3;
    return {.gap = study.gap.value_or(study.hours >= 8760 ? coarse_gap : fine_gap),
            .time_limit_s = study.time_limit_s,
            .seed = static_cast<int>(study.seed),
            .patience_s = std::max(least_patience_s, study.time_limit_s / 75),
            .leaning_share = std::min(real_saving_share, study.gap.value_or(infinity) / 4)};
}

double dearest_energy(Project const& project, Study const& study) {
    Sampler const sampler{project, Horizon::of(project.info, study)};
    double dearest = 0;
    for (auto const& grid : project.grids)
        for (auto const& price : {grid.buy_price, grid.sell_price})
            for (double const value : sampler.values(price))
                dearest = std::max(dearest, std::abs(value));
    for (auto const& unit : project.generators)
        dearest = std::max(dearest, unit.energy_cost + unit.maintenance_cost +
                                        2 * unit.quadratic_cost * unit.p_max_kw);
    return dearest > 0 ? dearest : 1;
}

void require_model_fits(Project const& project, Study const& study) {
    limits::require_memory(Operation::estimated_bytes(project, Horizon::of(project.info, study).periods),
                           "The model of study " + in_quotes(study.id));
}

Ending operate(OperatingProblem const& problem, Result& result) {
    problem.input.control.report({.stage = "Building the model"});
    Formulated formulated{problem, Purpose::plan};
    SearchResult const found = problem.heuristic ? problem.heuristic(formulated.operation, problem.options)
                                                 : formulated.search(problem.options);
    if (found.plan) {
        store_plan(problem, formulated, *found.plan, result);
        if (found.bound)
            result.bound = std::min(*found.bound, result.objective.value_or(0));
    }
    return found.ending;
}

Ending operate_or_explain(OperatingProblem const& problem, Result& result) {
    Ending const ending = operate(problem, result);
    auto const reasons = [&] { return diagnose(problem); };
    if (!result.has_plan())
        explain_missing_plan(problem.input, ending, reasons, result);
    return ending;
}

void require_no_faults(Messages const& faults) {
    if (!faults.empty())
        throw std::runtime_error{"A plan failed Islet's independent check and is withheld. This is a fault "
                                 "in Islet; please report it with the project. " +
                                 faults.front().text};
}

Model operating_model(OperatingProblem const& problem) {
    auto const spelled_out = [](Operation& operation) {
        std::ranges::for_each(operation.refiners(), &Refiner::spell_out);
        return std::move(operation.model);
    };
    if (problem.input.study.network == NetworkModel::linear && !problem.grows_rows) {
        Operation operation{problem.input.project, problem.input.study, Purpose::plan, problem.input.control};
        formulate_devices_of(problem, operation);
        auto const closed = [&](int branch, int period) {
            return Expr{problem.topologies[period]->closed[branch] ? 1.0 : 0.0};
        };
        operation.add_refiner(std::make_unique<BranchFlow>(operation, BranchFlow::Options{closed}));
        operation.finish();
        return spelled_out(operation);
    }
    Formulated formulated{problem, Purpose::plan};
    if ((formulated.network || problem.grows_rows) &&
        formulated.search(problem.options).ending == Ending::stopped)
        throw Stopped{};
    return spelled_out(formulated.operation);
}

} // namespace islet
